//! Assignment to several names, or to part of an array.
//!
//! Every function checks its arguments before it writes, and writes in place when nothing shares the target.

mod modify;
mod selective;
mod store;
#[cfg(test)]
mod tests;
mod through;
mod variable;

pub use selective::{modified, picked, positions, selected};
pub use through::Selector;
pub use variable::{Lent, Variable};

pub(crate) use store::{replace_item, write_masked};
pub(crate) use through::through;

use crate::array::{Shape, shape_text};
use crate::base::memory;
use crate::prim::mixed::{
    Grid, chosen_positions, contribution, extend, follow, index_paths, reach, require_vector, single_position,
};
use crate::prim::{Catenate, CatenateFirst};
use crate::{Array, Context, Error, Function, Result};
use modify::{modify_grid, modify_item, modify_paths};
use store::{Path, replace_at, replace_nested, write_few, write_grid};

/// The values for `(a b c)←value`. A single value goes to every name.
pub fn unpack<const N: usize>(value: Array) -> Result<[Array; N]> {
    require_items(N, &value)?;
    Ok(std::array::from_fn(|index| item_for(&value, index)))
}

#[cfg(feature = "eval")]
pub(crate) fn unpack_many(count: usize, value: &Array) -> Result<impl Iterator<Item = Array>> {
    require_items(count, value).map(|()| (0..count).map(|index| item_for(value, index)))
}

fn require_items(count: usize, value: &Array) -> Result<()> {
    require_vector(value, "a value for several names")?;
    match value.len() == count || value.len() == 1 {
        true => Ok(()),
        false => Err(Error::length(format!("{count} names cannot take shape {}", shape_text(value.shape())))),
    }
}

/// Adds `value` to the first axis in place, unless that is not all that joining them would do.
#[inline]
fn extended(target: &mut Array, value: &Array) -> Option<Result<()>> {
    let cells = (target.rank() > 0 && !target.is_empty()).then(|| contribution(value.shape(), target.shape(), 0))??;
    Some(if cells == 0 { Ok(()) } else { extend(target, cells, value) })
}

/// `target,←value`, in amortised time that depends only on the value, if the target is a vector.
pub fn appended(cx: &Context, target: &mut Array, value: Array) -> Result<()> {
    if target.push(&value).is_some() {
        return Ok(());
    }
    let in_place = if target.rank() == 1 { extended(target, &value) } else { None };
    in_place.unwrap_or_else(|| Catenate.dyadic(cx, target.clone(), value).map(|joined| *target = joined))
}

/// The same for a vector that has items, if its storage holds those of `value`. A failure changes nothing.
pub(crate) fn appended_alike(target: &mut Array, value: &Array) -> Option<()> {
    if target.push(value).is_some() {
        return Some(());
    }
    let suits = target.rank() == 1 && target.is_unique() && target.kind_to_hold(value) == target.kind();
    suits.then(|| extended(target, value))??.ok()
}

/// `target⍪←value` or `target,[axis]←value`, likewise if the axis is the first.
pub(crate) fn appended_along(cx: &Context, target: &mut Array, axis: Option<&Array>, value: Array) -> Result<()> {
    let is_first =
        axis.is_none_or(|axis| axis.rank() <= 1 && axis.len() == 1 && axis.item(0).integer() == Some(cx.origin()));
    is_first.then(|| extended(target, &value)).flatten().unwrap_or_else(|| {
        let joined = match axis {
            Some(axis) => Catenate.with_axis(cx, axis, Some(target.clone()), value),
            None => CatenateFirst.dyadic(cx, target.clone(), value),
        };
        joined.map(|joined| *target = joined)
    })
}

/// `target[i;j;…]←value`
#[inline]
pub fn indexed(cx: &Context, target: &mut Array, indices: &[Option<Array>], value: Array) -> Result<()> {
    match single_position(cx, target.shape(), indices) {
        Some(position) if value.as_scalar().is_some() => replace_item(target, position, value),
        Some(position) if value.len() == 1 => replace_item(target, position, value.item(0)),
        _ => change_indexed(cx, target, indices, None, value),
    }
}

/// `target[i;j;…]f←value`, in time that depends on the indices and not on the size of the target.
pub fn indexed_modified(
    cx: &Context,
    target: &mut Array,
    indices: &[Option<Array>],
    f: &dyn Function,
    value: Array,
) -> Result<()> {
    match single_position(cx, target.shape(), indices) {
        Some(position) if value.len() == 1 => modify_item(cx, target, position, f, value.item(0)),
        _ => change_indexed(cx, target, indices, Some(f), value),
    }
}

fn change_indexed(
    cx: &Context,
    target: &mut Array,
    indices: &[Option<Array>],
    f: Option<&dyn Function>,
    value: Array,
) -> Result<()> {
    if let ([Some(list)], 1, None) = (indices, target.rank(), f)
        && list.kind().is_integer()
        && (1..=8).contains(&list.len())
        && (value.len() == 1 || value.has_shape(list.shape()))
        && list.data().are_indices(cx.origin(), target.len())
    {
        return write_few(target, list.data(), cx.origin(), &value);
    }
    let shape = Shape::from_slice(target.shape());
    let Some(paths) = index_paths(indices) else {
        return change_grid(cx, target, &Grid::new(cx, &shape, indices)?, f, value);
    };
    if let Some(positions) = chosen_positions(cx, paths, &shape)? {
        let grid = Grid::of_positions(&positions, 0, target.len());
        return change_grid(cx, target, &grid, f, value);
    }
    let updates = reached(cx, target, paths, &value)?;
    match f {
        Some(f) => modify_paths(cx, target, f, updates),
        None => replace_at(target, updates),
    }
}

/// Assigns to the items that `grid` selects, or modifies them with `f`.
fn change_grid(
    cx: &Context,
    target: &mut Array,
    grid: &Grid<'_>,
    f: Option<&dyn Function>,
    value: Array,
) -> Result<()> {
    let count = crate::array::item_count(&grid.shape)?;
    require_fit(&grid.shape, &value)?;
    match (f, count) {
        (_, 0) => Ok(()),
        (None, 1) => replace_item(target, grid.first(), value.item(0)),
        (None, _) => write_grid(target, grid, value),
        (Some(f), 1) => modify_item(cx, target, grid.first(), f, value.item(0)),
        (Some(f), _) => modify_grid(cx, target, grid, f, value),
    }
}

/// `(path⊃target)←value`, in time that depends on the path and not on the size of the target.
pub fn along_path(cx: &Context, target: &mut Array, path: &Array, value: Array) -> Result<()> {
    let mut place = Path::new();
    follow(cx, path, target, |position| place.push(position))?;
    replace_nested(target, &place, value)
}

/// The place that each item of a choose or reach index names, with its item of `value`.
fn reached(cx: &Context, target: &Array, paths: &Array, value: &Array) -> Result<Vec<(Path, Array)>> {
    require_fit(paths.shape(), value)?;
    let mut updates = memory::reserve(paths.len())?;
    for (index, path) in paths.items().enumerate() {
        let mut place = Path::new();
        reach(cx, path, target, |position| place.push(position))?;
        updates.push((place, item_for(value, index)));
    }
    Ok(updates)
}

/// Checks that `value` is one item, or has `shape` apart from axes of length 1.
fn require_fit(shape: &[usize], value: &Array) -> Result<()> {
    let long = |length: &&usize| **length != 1;
    if value.len() == 1 || shape.iter().filter(long).eq(value.shape().iter().filter(long)) {
        return Ok(());
    }
    Err(Error::length(format!("shape {} cannot be assigned to shape {}", shape_text(value.shape()), shape_text(shape))))
}

/// The item of `value` for the place at `index`; a single item serves every place.
#[inline]
fn item_for(value: &Array, index: usize) -> Array {
    value.item(if value.len() == 1 { 0 } else { index })
}
