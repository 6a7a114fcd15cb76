//! Cutting an axis into pieces: partitioned enclose and partition.

use super::argument::{at_least_vector, misfit, natural_vector, needed, no_inverse, require_axis, total_length};
use super::axis::{axis_index, axis_list, last_axis, section, span, with_length};
use super::functions;
use super::mask::set_positions;
use super::nest::enclose_axes;
use crate::array::{Slice, item_count};
use crate::memory::{self, Scratch};
use crate::{Array, Context, Error, Result};
use std::ops::Range;

functions! {
    /// `⊂`: enclose and partitioned enclose (partition when `⎕ML` is 3).
    Enclose {
        monadic: |_, w| Ok(w.enclose()),
        dyadic: |cx, a, w| cut(cx, last_axis(&w), &a, w),
        with_axis: |cx, axis, a, w| match a {
            Some(a) => cut(cx, axis_index(cx, axis, w.rank().max(1))?, &a, w),
            None => enclose_axes(&axis_list(cx, axis, w.rank())?, w),
        },
        inverse: |_, a, w| if a.is_none() && w.rank() == 0 { Ok(w.first()) } else { Err(no_inverse("⊂")) },
    }
    /// `⊆`: nest and partition.
    Partition {
        monadic: |_, w| Ok(if w.is_simple() { w.enclose() } else { w }),
        dyadic: |_, a, w| partition(last_axis(&w), &a, &w),
        with_axis: |cx, axis, a, w| partition(axis_index(cx, axis, w.rank())?, &needed(a, "⊆")?, &w),
    }
}

fn cut(cx: &Context, axis: usize, a: &Array, w: Array) -> Result<Array> {
    if cx.settings().migration >= 3 {
        partition(axis, a, &w)
    } else {
        partitioned_enclose(axis, a, &at_least_vector(w)?)
    }
}

fn partitioned_enclose(axis: usize, a: &Array, w: &Array) -> Result<Array> {
    let length = w.shape()[axis];
    let mut dividers = natural_vector(a, "the left argument of ⊂")?;
    if a.rank() == 0 {
        dividers = memory::collect(length, std::iter::repeat_n(dividers[0], length))?;
    }
    if dividers.len() > length + 1 {
        return Err(Error::length(misfit("⊂", a.shape(), w.shape())));
    }
    let count = total_length(dividers.iter().copied())?;
    if count == 0 {
        return Ok(Array::empty(&[0], section(w, axis, 0, 0)?.typical()));
    }
    let mut pieces = memory::reserve(count)?;
    let starts = dividers.iter().enumerate().flat_map(|(start, &times)| std::iter::repeat_n(start, times));
    for (start, end) in starts.clone().zip(starts.skip(1).chain([length])) {
        pieces.push(section(w, axis, start, end - start)?);
    }
    Ok(Array::strand(pieces))
}

fn partition(axis: usize, a: &Array, w: &Array) -> Result<Array> {
    require_axis(w, "the right argument of partition")?;
    let length = w.shape()[axis];
    let pieces = match a.data() {
        Slice::Bool(marks) if a.shape() == [length] => runs_of_ones(marks)?,
        _ => {
            let mut marks = natural_vector(a, "the left argument of partition")?;
            if let [mark] = marks[..] {
                marks = memory::collect(length, std::iter::repeat_n(mark, length))?;
            }
            if marks.len() != length {
                return Err(Error::length(misfit("partition", a.shape(), w.shape())));
            }
            Scratch(runs(&marks))
        }
    };

    let shape = with_length(w.shape(), axis, pieces.len());
    let count = item_count(&shape)?;
    if count == 0 {
        return Ok(Array::empty(&shape, Array::empty(&[0], w.prototype())));
    }
    if w.rank() == 1 {
        return memory::try_collect(pieces.iter().map(|piece| w.part(piece.start, &[piece.len()]))).map(Array::vector);
    }
    let inner = span(&shape[axis + 1..]);
    let mut items = memory::reserve(count)?;
    for block in 0..span(&shape[..axis]) {
        for piece in pieces.iter() {
            for lane in 0..inner {
                let sources = piece.clone().map(|position| (block * length + position) * inner + lane);
                items.push(w.gather(&[piece.len()], sources)?);
            }
        }
    }
    Ok(Array::new(&shape, items))
}

/// The positions of each piece: a new one starts where the marks rise, and zeros are left out.
fn runs(marks: &[usize]) -> Vec<Range<usize>> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for run in marks.chunk_by(|&before, &mark| mark <= before && mark != 0) {
        if run[0] != 0 {
            pieces.push(start..start + run.len());
        }
        start += run.len();
    }
    pieces
}

/// The same for Booleans, from the places where they change.
fn runs_of_ones(marks: crate::bits::Bits<'_>) -> Result<Scratch<Range<usize>>> {
    let (mut changes, mut carry) = (memory::collect(marks.words().len(), marks.words().iter().copied())?, 0);
    for word in changes.iter_mut() {
        (*word, carry) = (*word ^ (*word << 1 | carry), *word >> 63);
    }
    let edges = Scratch(set_positions(&changes, 0)?);
    let run = |edges: &[i64]| edges[0] as usize..edges.get(1).map_or(marks.len(), |&end| end as usize);
    memory::collect(edges.len().div_ceil(2), edges.chunks(2).map(run)).map(Scratch)
}
