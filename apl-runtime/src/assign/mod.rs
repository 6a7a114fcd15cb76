//! Assignment to several names, or to part of an array.
//!
//! Every function checks its arguments before it writes, and writes in place when nothing shares the target.

mod selective;
mod store;

pub use selective::{modified, picked, positions, selected};

use crate::array::shape_text;
use crate::prim::mixed::{Grid, index_paths, reach, require_vector, single_position};
use crate::{Array, Context, Error, Result, memory};
use store::{Path, replace_at, replace_item, scatter};

/// The values for `(a b c)←value`. A single value goes to every name.
pub fn unpack<const N: usize>(value: Array) -> Result<[Array; N]> {
    require_vector(&value, "a value for several names")?;
    if value.len() != N && value.len() != 1 {
        return Err(Error::length(format!("{N} names cannot take shape {}", shape_text(value.shape()))));
    }
    Ok(std::array::from_fn(|index| item_for(&value, index)))
}

/// `target[i;j;…]←value`
pub fn indexed(cx: &Context, target: &mut Array, indices: &[Option<Array>], value: Array) -> Result<()> {
    if value.len() == 1
        && let Some(position) = single_position(cx, target.shape(), indices)
    {
        return replace_item(target, position, value.item(0));
    }
    if let Some(paths) = index_paths(indices) {
        require_fit(paths.shape(), &value)?;
        let mut places = memory::reserve(paths.len())?;
        for path in paths.items() {
            let mut place = Path::new();
            reach(cx, path, target, |position| place.push(position))?;
            places.push(place);
        }
        let updates = places.into_iter().enumerate().map(|(index, place)| (place, item_for(&value, index)));
        return replace_at(target, updates.collect());
    }
    let grid = Grid::new(cx, target.shape(), indices)?;
    require_fit(&grid.shape, &value)?;
    if grid.shape.contains(&0) {
        return Ok(());
    }
    scatter(target, &value, grid.run, |visit| grid.each_row(visit))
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
