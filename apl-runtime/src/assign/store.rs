//! Writing items into an array, widening its storage when they need it.

use crate::array::{Draft, Kind, Shape, SliceMut, deeper};
use crate::{Array, Context, Error, Function, Result};

/// A position in the ravel at each level of nesting.
pub(super) type Path = Shape;

/// Lets `change` write to the items of `target`, stored as `kind`.
fn edit<R>(target: &mut Array, kind: Kind, change: impl FnOnce(SliceMut<'_>) -> R) -> Result<R> {
    // The target keeps its value if there is no room for a copy.
    let mut draft = Draft::taken_from(target, kind)?;
    let result = change(draft.data());
    *target = draft.finish();
    Ok(result)
}

/// Takes a base, and the offsets from it at which runs of items begin.
type Visit<'a> = &'a mut dyn FnMut(usize, &[usize]);

/// Writes the items of `value`, or its only item again and again, to the runs of length `run` that `rows` lists.
pub(super) fn scatter(target: &mut Array, value: &Array, run: usize, rows: impl FnOnce(Visit<'_>)) -> Result<()> {
    let (values, mut next) = (value.data(), 0);
    edit(target, target.common_kind(value), |mut items| {
        rows(&mut |base, starts| {
            for start in starts.iter().map(|start| base + start) {
                match (values.len(), run) {
                    (1, _) => items.fill(start..start + run, &values.item(0)),
                    (_, 1) => items.set(start, values.item(next)),
                    _ => items.write(start, values, next..next + run),
                }
                next += run;
            }
        })
    })
}

/// Makes `item` the item at `position` of the ravel.
pub(super) fn replace_item(target: &mut Array, position: usize, item: Array) -> Result<()> {
    let kind = match item.as_scalar() {
        Some(_) if let Some(value) = item.integer().filter(|_| target.kind().is_integer()) => {
            target.kind().max(Kind::of_integer(value))
        }
        Some(_) => target.common_kind(&item),
        None => Kind::Nested,
    };
    if kind == target.kind()
        && kind != Kind::Nested
        && let Some(mut items) = target.data_mut()
    {
        items.set(position, item);
        return Ok(());
    }
    edit(target, kind, |mut items| items.set(position, item))
}

/// Puts each item at its path, in order. Every path must be valid in `target` as it is now.
pub(super) fn replace_at(target: &mut Array, updates: Vec<(Path, Array)>) -> Result<()> {
    // Where depths differ, one update can remove the place of a later one, so the original has to be kept.
    let uneven = updates.windows(2).any(|pair| pair[0].0.len() != pair[1].0.len());
    let original = uneven.then(|| target.clone());
    let outcome = updates.into_iter().try_for_each(|(path, item)| replace_nested(target, &path, item));
    if let (Err(_), Some(original)) = (&outcome, original) {
        *target = original;
    }
    outcome
}

fn replace_nested(target: &mut Array, path: &[usize], item: Array) -> Result<()> {
    match *path {
        [] => {
            *target = item;
            Ok(())
        }
        [position, ..] if position >= target.len() => Err(Error::index("an earlier item replaced the place to assign")),
        [position] => replace_item(target, position, item),
        [position, ref rest @ ..] => edit(target, Kind::Nested, |data| match data {
            SliceMut::Nested(items) => deeper(|| replace_nested(&mut items[position], rest, item)),
            _ => Ok(()),
        })?,
    }
}

/// The item at the end of `path`, if there is one.
pub(super) fn item_at(target: &Array, path: &[usize]) -> Option<Array> {
    path.iter().try_fold(target.clone(), |node, &position| (position < node.len()).then(|| node.item(position)))
}

/// Replaces the item at each path with `item f operand`, in order. Nothing is written until every call has succeeded.
pub(super) fn modify_at(cx: &Context, target: &mut Array, f: &dyn Function, updates: Vec<(Path, Array)>) -> Result<()> {
    let mut latest = foldhash::HashMap::<Path, Array>::default();
    for (path, operand) in updates {
        if let Some(old) = latest.remove(&path).or_else(|| item_at(target, &path)) {
            latest.insert(path, f.dyadic(cx, old, operand)?);
        }
    }
    replace_at(target, latest.into_iter().collect())
}
