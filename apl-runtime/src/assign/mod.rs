//! Assignment to several names, or to part of an array.
//!
//! Every function checks its arguments before it writes, and writes in place when nothing shares the target.

mod selective;
mod store;

pub use selective::{modified, picked, positions, selected};

use crate::array::{item_count, shape_text};
use crate::prim::mixed::{Grid, follow, index_paths, reach, require_vector, single_position};
use crate::{Array, Context, Error, Function, Result, memory};
use store::{Path, modify_at, replace_at, replace_item, scatter};

/// The values for `(a b c)←value`. A single value goes to every name.
pub fn unpack<const N: usize>(value: Array) -> Result<[Array; N]> {
    require_vector(&value, "a value for several names")?;
    if value.len() != N && value.len() != 1 {
        return Err(Error::length(format!("{N} names cannot take shape {}", shape_text(value.shape()))));
    }
    Ok(std::array::from_fn(|index| item_for(&value, index)))
}

/// `target,←value`, in place once nothing can fail.
pub fn appended(cx: &Context, target: &mut Array, value: Array) -> Result<()> {
    let can_extend = target.rank() == 1 && value.rank() <= 1 && !target.is_empty();
    if !can_extend {
        return crate::prim::Catenate.dyadic(cx, target.clone(), value).map(|joined| *target = joined);
    }
    if value.is_empty() { Ok(()) } else { target.append(target.common_kind(&value), value.len(), value.data()) }
}

/// `target[i;j;…]←value`
pub fn indexed(cx: &Context, target: &mut Array, indices: &[Option<Array>], value: Array) -> Result<()> {
    if value.len() == 1
        && let Some(position) = single_position(cx, target.shape(), indices)
    {
        return replace_item(target, position, value.item(0));
    }
    if let Some(paths) = index_paths(indices) {
        return replace_at(target, reached(cx, target, paths, &value)?);
    }
    let grid = Grid::new(cx, target.shape(), indices)?;
    require_fit(&grid.shape, &value)?;
    if grid.shape.contains(&0) {
        return Ok(());
    }
    scatter(target, &value, grid.run, |visit| grid.each_row(visit))
}

/// `target[i;j;…]f←value`, in time that depends on the indices and not on the size of the target.
pub fn indexed_modified(
    cx: &Context,
    target: &mut Array,
    indices: &[Option<Array>],
    f: &dyn Function,
    value: Array,
) -> Result<()> {
    if value.len() == 1
        && let Some(position) = single_position(cx, target.shape(), indices)
    {
        let item = f.dyadic(cx, target.item(position), value.item(0))?;
        return replace_item(target, position, item);
    }
    if let Some(paths) = index_paths(indices) {
        return modify_at(cx, target, f, reached(cx, target, paths, &value)?);
    }
    let grid = Grid::new(cx, target.shape(), indices)?;
    require_fit(&grid.shape, &value)?;
    let mut updates = memory::reserve(item_count(&grid.shape)?)?;
    grid.each_row(|base, starts| {
        for position in starts.iter().flat_map(|start| (base + start..).take(grid.run)) {
            updates.push((Path::from_elem(position, 1), item_for(&value, updates.len())));
        }
    });
    modify_at(cx, target, f, updates)
}

/// `(path⊃target)←value`, in time that depends on the path and not on the size of the target.
pub fn along_path(cx: &Context, target: &mut Array, path: &Array, value: Array) -> Result<()> {
    let mut place = Path::new();
    follow(cx, path, target.clone(), |position| place.push(position))?;
    replace_at(target, vec![(place, value)])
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
fn item_for(value: &Array, index: usize) -> Array {
    value.item(if value.len() == 1 { 0 } else { index })
}
