//! Key.

use super::{ambivalent, as_cells, filled, mix_none};
use crate::array::{Kind, Slice, shape_text};
use crate::memory::Scratch;
use crate::prim::mixed::{Groups, classify, select_cells};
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
    // Positions are counted from the origin if they are the values themselves.
    let origin = if a.is_none() { cx.origin() as i32 } else { 0 };
    let values = |rows: &[i32]| match a {
        Some(_) => select_cells(&w, Slice::I32(rows), &[rows.len()]),
        None => Array::copied_as(Kind::of_indices(w.tally()), &[rows.len()], Slice::I32(rows)),
    };
    if keys.tally() == 0 {
        return mix_none(&[0], f.dyadic(cx, filled(key_shape, keys.prototype())?, values(&[])?));
    }
    let Groups { of_cell, firsts } = classify(cx, keys)?;
    let (rows, ends) = rows_by_group(&of_cell, firsts.len(), origin)?;
    as_cells(&[firsts.len()], &mut |group| {
        let start = group.checked_sub(1).map_or(0, |before| ends[before]);
        f.dyadic(
            cx,
            keys.cell(key_shape, firsts[group] as usize)?,
            values(&rows[start as usize..ends[group] as usize])?,
        )
    })
}

/// A counting sort: the row numbers in order of group, and where each group ends.
fn rows_by_group(groups: &[u32], count: usize, origin: i32) -> Result<(Scratch<i32>, Vec<u32>)> {
    let (mut rows, mut next) = (Scratch::blank(groups.len())?, memory::filled(count, 0_u32)?);
    groups.iter().for_each(|&group| next[group as usize] += 1);
    next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    for (&group, row) in groups.iter().zip(origin..) {
        let next = &mut next[group as usize];
        rows[*next as usize] = row;
        *next += 1;
    }
    Ok((rows, next))
}
