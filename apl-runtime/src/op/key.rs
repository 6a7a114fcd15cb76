//! Key.

use super::{as_cells, filled, mix_none};
use crate::array::moves::with_unit;
use crate::array::{Draft, Kind, Shape, Slice, ambivalent, shape_text};
use crate::base::memory;
use crate::base::memory::Scratch;
use crate::prim::mixed::{Groups, classify, select_cells};
use crate::{Array, Context, Error, Function, Result};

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
    let narrowed = (a.is_some() && w.kind() == Kind::I64).then(|| w.clone().narrowed());
    let source = narrowed.as_ref().unwrap_or(&w);
    let values = |rows: &[i32]| match a {
        Some(_) => select_cells(source, Slice::I32(rows), &[rows.len()]),
        None => Array::copied_as(Kind::of_indices(w.tally()), &[rows.len()], Slice::I32(rows)),
    };
    if keys.tally() == 0 {
        return mix_none(&[0], f.dyadic(cx, filled(key_shape, keys.fill()?)?, values(&[])?));
    }
    let Groups { of_cell, firsts } = classify(cx, keys)?;
    let mut ends = starts(&of_cell, firsts.len())?;
    // Small cells go straight to their places. Any others are gathered later, by their numbers.
    let sorted = if a.is_some() { by_group(source, &of_cell, &mut ends)? } else { None };
    let mut rows = Scratch::blank(if sorted.is_some() { 0 } else { of_cell.len() })?;
    if sorted.is_none() {
        scatter(origin.., &of_cell, &mut ends, &mut rows);
    }
    let mut shape = Shape::from_slice(w.shape());
    as_cells(&[firsts.len()], &mut |group| {
        let (start, end) = (group.checked_sub(1).map_or(0, |before| ends[before] as usize), ends[group] as usize);
        shape[0] = end - start;
        let values = match &sorted {
            Some(sorted) => sorted.shared_part(start * (sorted.len() / sorted.tally()), &shape)?,
            None => values(&rows[start..end])?,
        };
        f.dyadic(cx, keys.cell(key_shape, firsts[group] as usize)?, values)
    })
}

/// Where each of `count` groups starts, once the cells are in order of group.
fn starts(groups: &[u32], count: usize) -> Result<Vec<u32>> {
    let mut starts = memory::filled(count, 0_u32)?;
    groups.iter().for_each(|&group| starts[group as usize] += 1);
    starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    Ok(starts)
}

/// A counting sort. Each of `next` goes from its group's start to its end.
#[inline(never)]
fn scatter<T>(items: impl Iterator<Item = T>, groups: &[u32], next: &mut [u32], out: &mut [T]) {
    for (&group, item) in groups.iter().zip(items) {
        let next = &mut next[group as usize];
        out[*next as usize] = item;
        *next += 1;
    }
}

/// The major cells of `w` in order of group, if each is one unit of flat storage.
fn by_group(w: &Array, groups: &[u32], next: &mut [u32]) -> Result<Option<Array>> {
    let bytes = if w.kind() == Kind::Bool { &[] } else { w.data().raw::<u8>() };
    with_unit!(
        bytes.len() / groups.len(),
        |N| {
            let mut sorted = Draft::new(w.kind(), w.shape())?;
            scatter(bytes.as_chunks::<N>().0.iter().copied(), groups, next, sorted.items::<u8>().as_chunks_mut().0);
            Ok(Some(sorted.finish()))
        },
        Ok(None)
    )
}
