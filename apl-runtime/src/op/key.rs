//! Key.

use super::{ambivalent, as_cells, filled, mix_none};
use crate::array::shape_text;
use crate::prim::mixed::{Groups, classify};
use crate::{Array, Context, Error, Function, Result, memory};

/// `f⌸`
#[derive(Clone, Copy, Debug)]
pub struct Key<F>(pub F);

impl<F: Function> Function for Key<F> {
    ambivalent!(|self, cx, a, w| key(cx, &self.0, a, w));
}

fn key(cx: &Context, f: &dyn Function, a: Option<Array>, w: Array) -> Result<Array> {
    let keys = a.as_ref().unwrap_or(&w);
    if keys.rank() == 0 || w.rank() == 0 {
        return Err(Error::rank("the arguments of ⌸ cannot be scalars"));
    }
    if keys.tally() != w.tally() {
        let (keys, values) = (shape_text(keys.shape()), shape_text(w.shape()));
        return Err(Error::length(format!("⌸ cannot pair keys of shape {keys} with values of shape {values}")));
    }
    let key_shape = &keys.shape()[1..];
    let values = |rows: &[usize]| {
        if a.is_none() {
            let origin = cx.origin();
            return Ok(Array::vector(memory::collect(rows.len(), rows.iter().map(|&row| row as i64 + origin))?));
        }
        if w.rank() == 1 {
            return w.gather(&[rows.len()], rows.iter().copied());
        }
        let size = w.len() / w.tally().max(1);
        w.gather(&[&[rows.len()], &w.shape()[1..]].concat(), rows.iter().flat_map(|row| row * size..(row + 1) * size))
    };
    if keys.tally() == 0 {
        return mix_none(&[0], f.dyadic(cx, filled(key_shape, keys.prototype())?, values(&[])?));
    }
    let Groups { of_cell, count } = classify(cx, keys)?;
    let (rows, bounds) = rows_by_group(&of_cell, count)?;
    as_cells(&[count], &mut |group| {
        let rows = &rows[bounds[group]..bounds[group + 1]];
        f.dyadic(cx, keys.cell(key_shape, rows[0])?, values(rows)?)
    })
}

/// A counting sort: the row numbers in order of group, and where each group starts and the last one ends.
fn rows_by_group(groups: &[u32], count: usize) -> Result<(Vec<usize>, Vec<usize>)> {
    let mut bounds = memory::filled(count + 1, 0)?;
    for &group in groups {
        bounds[group as usize] += 1;
    }
    for group in 0..count {
        bounds[group + 1] += bounds[group];
    }
    let mut rows = memory::filled(groups.len(), 0)?;
    for (row, &group) in groups.iter().enumerate().rev() {
        let next = &mut bounds[group as usize];
        *next -= 1;
        rows[*next] = row;
    }
    Ok((rows, bounds))
}
