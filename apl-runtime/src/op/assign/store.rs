//! Writing items into an array, widening its storage when they need it.

use crate::array::moves::{Mover, fill_where};
use crate::array::{Draft, Kind, Scalar, Shape, Slice, SliceMut};
use crate::base::bits::Bits;
use crate::base::memory;
use crate::prim::mixed::Grid;
use crate::{Array, Error, Result};

/// A position in the ravel at each level of nesting.
pub(super) type Path = Shape;

/// Lets `change` write to the items of `target`, stored as `kind`. `near` gives the position of one that it changes.
#[inline]
fn edit<R>(
    target: &mut Array,
    kind: Kind,
    near: impl FnOnce() -> usize,
    change: impl FnOnce(SliceMut<'_>) -> R,
) -> Result<R> {
    if target.kind() == kind
        && let Some(items) = target.data_mut()
    {
        let result = change(items);
        if kind == Kind::Nested && !stays_nested(target, near()) {
            *target = Draft::taken_from(target, kind)?.finish();
        }
        return Ok(result);
    }
    // The target keeps its value if there is no room for a copy.
    let mut draft = Draft::copy_of(target, kind)?;
    let result = change(draft.data());
    *target = draft.finish();
    Ok(result)
}

/// Whether nested storage is still needed. The search spreads from `position`, where it is likely to end soonest.
fn stays_nested(target: &Array, position: usize) -> bool {
    let (Slice::Nested(items), 1..) = (target.data(), target.rank()) else { return false };
    let mut reach = 0;
    loop {
        let nearby = &items[position.saturating_sub(reach)..items.len().min(position + reach + 1)];
        if Kind::of_items(nearby) == Kind::Nested {
            return true;
        } else if nearby.len() == items.len() {
            return false;
        }
        reach = 2 * reach + 1;
    }
}

/// The items of `value` as `kind`, where one item stands for so many `copies`.
#[inline]
fn stored(value: Array, kind: Kind, copies: usize, write: impl FnOnce(Slice<'_>) -> Result<()>) -> Result<()> {
    if value.len() == 1 {
        let mut draft = Draft::new(kind, &[copies])?;
        draft.data().fill(0..copies, &value.item(0));
        return write(draft.written());
    }
    if value.kind() == kind { write(value.data()) } else { write(Draft::copy_of(&value, kind)?.written()) }
}

/// Writes the items of `value`, or its only item again and again, to a selection that is not empty.
pub(super) fn write_grid(target: &mut Array, grid: &Grid<'_>, value: Array) -> Result<()> {
    let (kind, is_repeated) = (target.kind_to_hold(&value), value.len() == 1);
    stored(value, kind, grid.cell_to_repeat(), |values| {
        edit(target, kind, || grid.first(), |items| grid.write(items, values, is_repeated))
    })
}

/// The same for a few indices into a vector, which are integers and in range.
pub(super) fn write_few(target: &mut Array, indices: Slice<'_>, origin: i64, value: &Array) -> Result<()> {
    let (kind, position) =
        (target.kind_to_hold(value), |at| (indices.item(at).integer().unwrap_or(0) - origin) as usize);
    edit(
        target,
        kind,
        || position(0),
        |mut items| (0..indices.len()).for_each(|at| items.set(position(at), super::item_for(value, at))),
    )
}

/// The same for the cells of `len` items whose bit is set.
pub(crate) fn write_masked(target: &mut Array, mask: Bits<'_>, len: usize, value: Array) -> Result<()> {
    let Some(first) = mask.find(true, 0).filter(|_| len > 0) else { return Ok(()) };
    let (kind, step) = (target.kind_to_hold(&value), if value.len() == 1 { 0 } else { len });
    stored(value, kind, len, |values| {
        edit(
            target,
            kind,
            || first * len,
            |items| match (step, len) {
                (0, 1) => fill_where(items, mask, values),
                _ => Mover::new(items, values).deposit(mask, len, step),
            },
        )
    })
}

/// Makes `item` the item at `position` of the ravel.
pub(crate) fn replace_item(target: &mut Array, position: usize, item: Array) -> Result<()> {
    /// Whether one can replace the other without changing which storage could hold them and their neighbours.
    fn are_alike(old: &Array, new: &Array) -> bool {
        match (old.as_scalar(), new.as_scalar()) {
            (Some(Scalar::Char(_)), Some(Scalar::Char(_))) => true,
            (Some(old), Some(new)) if old.to_complex().is_some() && new.to_complex().is_some() => {
                old.is_wide() == new.is_wide() && old.integer().is_some() == new.integer().is_some()
            }
            _ => false,
        }
    }
    if target.indexer_mut().and_then(|mut items| items.replace(position, &item)).is_some() {
        return Ok(());
    }
    match (target.data_mut(), item.as_scalar()) {
        (Some(SliceMut::Nested(items)), scalar) if scalar.is_none() || are_alike(&items[position], &item) => {
            items[position] = item
        }
        (_, scalar) => {
            let kind = if scalar.is_some() { target.kind_to_hold(&item) } else { Kind::Nested };
            edit(target, kind, || position, |mut items| items.set(position, item))?;
        }
    }
    Ok(())
}

/// Lets `change` have the item at the end of `path`, in place. If it fails, it must leave the item as it was.
pub(super) fn within(
    target: &mut Array,
    path: &[usize],
    change: &mut dyn FnMut(&mut Array) -> Result<()>,
) -> Result<()> {
    let [position, ref rest @ ..] = *path else { return change(target) };
    let mut descend = |item: &mut Array| {
        if rest.is_empty() { change(item) } else { memory::with_stack(|| within(item, rest, change)) }
    };
    match target.data() {
        _ if position >= target.len() => Err(Error::index("an earlier item replaced the place to assign")),
        Slice::Nested(items) if items[position].as_scalar().is_none() => edit(
            target,
            Kind::Nested,
            || position,
            |items| match items {
                SliceMut::Nested(items) => descend(&mut items[position]),
                _ => Ok(()),
            },
        )?,
        items => {
            let mut item = items.item(position);
            descend(&mut item)?;
            replace_item(target, position, item)
        }
    }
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

pub(super) fn replace_nested(target: &mut Array, path: &[usize], mut item: Array) -> Result<()> {
    match *path {
        [position] if position < target.len() => replace_item(target, position, item),
        _ => within(target, path, &mut |old| {
            std::mem::swap(old, &mut item);
            Ok(())
        }),
    }
}

/// The item at the end of `path`, if there is one.
pub(super) fn item_at(target: &Array, path: &[usize]) -> Option<Array> {
    path.iter().try_fold(target.clone(), |node, &position| (position < node.len()).then(|| node.item(position)))
}
