//! Key.

use super::{ambivalent, filled, mix_none, results};
use crate::array::shape_text;
use crate::prim::mixed::{classify, mix};
use crate::{Array, Context, Error, Function, Result, memory};
use std::iter::repeat_n;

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
        let size = w.len() / w.tally().max(1);
        w.gather(&[&[rows.len()], &w.shape()[1..]].concat(), rows.iter().flat_map(|row| row * size..(row + 1) * size))
    };
    if keys.tally() == 0 {
        return mix_none(&[0], f.dyadic(cx, filled(key_shape, keys.prototype())?, values(&[])?));
    }
    let (groups, count) = classify(cx, keys)?;
    let (rows, bounds) = rows_by_group(&groups, count)?;
    let cells = results(count, |group| {
        let rows = &rows[bounds[group]..bounds[group + 1]];
        f.dyadic(cx, keys.cell(key_shape, rows[0]), values(rows)?)
    })?;
    mix(&[count], cells)
}

/// A counting sort: the row numbers in order of group, and where each group starts and the last one ends.
fn rows_by_group(groups: &[usize], count: usize) -> Result<(Vec<usize>, Vec<usize>)> {
    let mut bounds = memory::collect(count + 1, repeat_n(0, count + 1))?;
    for &group in groups {
        bounds[group] += 1;
    }
    for group in 0..count {
        bounds[group + 1] += bounds[group];
    }
    let mut rows = memory::collect(groups.len(), repeat_n(0, groups.len()))?;
    for (row, &group) in groups.iter().enumerate().rev() {
        bounds[group] -= 1;
        rows[bounds[group]] = row;
    }
    Ok((rows, bounds))
}
