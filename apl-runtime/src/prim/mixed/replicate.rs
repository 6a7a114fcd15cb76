//! Replicate and expand.

use super::argument::{at_least_vector, checked_length, int_vector, misfit, needed, no_inverse, total_length};
use super::axis::{Run, axis_index, from_runs, last_axis};
use super::functions;
use super::mask::{select_set, set_positions};
use crate::array::Slice;
use crate::bits::Bits;
use crate::{Array, Context, Error, Result};

functions! {
    /// `/`: replicate along the last axis.
    Replicate {
        dyadic: |_, a, w| replicate(last_axis(&w), &a, w),
        with_axis: replicate_at,
        identity: |_, _| Ok(Array::int(1)),
        inverse: |_, a, w| unreplicate(last_axis(&w), a, w),
    }
    /// `⌿`: replicate along the first axis.
    ReplicateFirst {
        dyadic: |_, a, w| replicate(0, &a, w),
        with_axis: replicate_at,
        identity: |_, _| Ok(Array::int(1)),
        inverse: |_, a, w| unreplicate(0, a, w),
    }
    /// `\`: expand along the last axis.
    Expand {
        dyadic: |_, a, w| expand(last_axis(&w), &a, w),
        with_axis: expand_at,
        identity: |_, _| Ok(Array::int(1)),
        inverse: |_, a, w| unexpand(last_axis(&w), a, w),
    }
    /// `⍀`: expand along the first axis.
    ExpandFirst {
        dyadic: |_, a, w| expand(0, &a, w),
        with_axis: expand_at,
        identity: |_, _| Ok(Array::int(1)),
        inverse: |_, a, w| unexpand(0, a, w),
    }
}

fn replicate_at(cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    replicate(axis_index(cx, axis, w.rank().max(1))?, &needed(a, "replicate")?, w)
}

fn expand_at(cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    expand(axis_index(cx, axis, w.rank().max(1))?, &needed(a, "expand")?, w)
}

fn unreplicate(axis: usize, a: Option<Array>, w: Array) -> Result<Array> {
    let mask = a.ok_or_else(|| no_inverse("replicate"))?;
    mask.to_mask("the left argument of the inverse of replicate")?;
    expand(axis, &mask, w)
}

fn unexpand(axis: usize, a: Option<Array>, w: Array) -> Result<Array> {
    let mask = a.ok_or_else(|| no_inverse("expand"))?;
    mask.to_mask("the left argument of the inverse of expand")?;
    replicate(axis, &mask, w)
}

/// `mask/[axis]w`, where the mask is as long as the axis.
pub(super) fn compress(axis: usize, mask: Bits<'_>, w: &Array) -> Result<Array> {
    let mask = mask.words();
    if w.rank() == 1 {
        return select_set(mask, w);
    }
    let kept = set_positions(mask, 0)?;
    from_runs(w, axis, kept.len(), kept.iter().map(|&position| Run::Repeat { position: position as usize, count: 1 }))
}

fn replicate(axis: usize, a: &Array, w: Array) -> Result<Array> {
    let w = at_least_vector(w)?;
    let length = w.shape()[axis];
    if let Slice::Bool(mask) = a.data()
        && a.shape() == [length]
    {
        return compress(axis, mask, &w);
    }
    let counts = int_vector(a, "the left argument of replicate")?;
    let run = |position, count: i64| match usize::try_from(count) {
        Ok(count) => Run::Repeat { position, count },
        Err(_) => Run::Fill(count.unsigned_abs() as usize),
    };
    if let [count] = *counts {
        let total = checked_length(length.saturating_mul(count.unsigned_abs() as usize))?;
        return from_runs(&w, axis, total, (0..length).map(|position| run(position, count)));
    }
    let total = total_length(counts.iter().map(|count| count.unsigned_abs() as usize))?;
    // A negative count either replaces a position with fill or, if the lengths say so, inserts fill.
    let replaces = counts.len() == length;
    if !replaces && length != 1 && counts.iter().filter(|&&count| count >= 0).count() != length {
        return Err(Error::length(misfit("replicate", a.shape(), w.shape())));
    }
    let runs = counts.iter().scan(0, |next, &count| {
        let position = *next;
        *next += usize::from(length != 1 && (replaces || count >= 0));
        Some(run(position, count))
    });
    from_runs(&w, axis, total, runs)
}

fn expand(axis: usize, a: &Array, w: Array) -> Result<Array> {
    let w = at_least_vector(w)?;
    let length = w.shape()[axis];
    let counts = int_vector(a, "the left argument of expand")?;
    if length != 1 && counts.iter().filter(|&&count| count > 0).count() != length {
        return Err(Error::length(misfit("expand", a.shape(), w.shape())));
    }
    let width = |count: &i64| count.unsigned_abs().max(1) as usize;
    let runs = counts.iter().scan(0, |next, count| {
        let position = *next;
        *next += usize::from(length != 1 && *count > 0);
        Some(if *count > 0 { Run::Repeat { position, count: width(count) } } else { Run::Fill(width(count)) })
    });
    from_runs(&w, axis, total_length(counts.iter().map(width))?, runs)
}
