//! Writing items into an array, widening its storage when they need it.

use crate::array::{Data, Element, Kind, Scalar, Shape, Slice, deeper, each_type};
use crate::prim::mixed::{stored_as, widened_kind};
use crate::{Array, Context, Error, Function, Result};

/// A position in the ravel at each level of nesting.
pub(super) type Path = Shape;

/// Lets `change` write to the items of `target`, stored as `kind`.
fn edit<R>(target: &mut Array, kind: Kind, change: impl FnOnce(&mut Data) -> R) -> Result<R> {
    if let Some(data) = target.data_mut().filter(|data| kind != Kind::Nested && data.as_slice().kind() == kind) {
        return Ok(change(data));
    }
    // The target keeps its value if there is no room for a copy.
    let shape = Shape::from_slice(target.shape());
    let mut data = match target.data_mut().filter(|data| data.as_slice().kind() == kind) {
        Some(data) => std::mem::replace(data, Data::Bool(Vec::new())),
        None => target.data().to_kind(kind)?,
    };
    let result = change(&mut data);
    *target = Array::from_data(&shape, data);
    Ok(result)
}

/// Takes a base, and the offsets from it at which runs of items begin.
type Visit<'a> = &'a mut dyn FnMut(usize, &[usize]);

/// Writes the items of `value`, or its only item again and again, to the runs of length `run` that `rows` lists.
pub(super) fn scatter(target: &mut Array, value: &Array, run: usize, rows: impl FnOnce(Visit<'_>)) -> Result<()> {
    fn write<T: Element>(items: &mut [T], values: Slice<'_>, run: usize, rows: impl FnOnce(Visit<'_>)) {
        let values = T::slice(values).unwrap_or_default();
        let mut runs = values.chunks_exact(run);
        rows(&mut |base, starts| match (values, run) {
            ([only], 1) => starts.iter().for_each(|start| items[base + start] = only.clone()),
            ([only], _) => starts.iter().for_each(|start| items[base + start..][..run].fill(only.clone())),
            (_, 1) => starts.iter().zip(&mut runs).for_each(|(start, new)| items[base + start] = new[0].clone()),
            _ => {
                starts.iter().zip(&mut runs).for_each(|(start, new)| items[base + start..][..run].clone_from_slice(new))
            }
        });
    }
    let kind = widened_kind(target, value);
    let mut converted = None;
    let values = stored_as(value, kind, &mut converted)?;
    edit(target, kind, |data| each_type!(Data, data, |items| write(items, values, run, rows)))
}

/// Makes `item` the item at `position` of the ravel.
pub(super) fn replace_item(target: &mut Array, position: usize, item: Array) -> Result<()> {
    match (target.data_mut(), item.as_scalar()) {
        (Some(Data::Int(items)), Some(value)) if let Some(value) = value.integer() => items[position] = value,
        (Some(Data::Float(items)), Some(Scalar::Float(value))) => items[position] = value,
        (Some(Data::Bool(items)), Some(Scalar::Int(value @ (0 | 1)))) => items[position] = value == 1,
        _ => return scatter(target, &item.enclose(), 1, |visit| visit(position, &[0])),
    }
    Ok(())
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
            Data::Nested(items) => deeper(|| replace_nested(&mut items[position], rest, item)),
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
