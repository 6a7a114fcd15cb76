//! Cutting an axis into pieces: partitioned enclose and partition.

use super::argument::{at_least_vector, misfit, naturals, needed, no_inverse, require_axis, require_vector};
use super::axis::{around, axis_index, axis_list, last_axis, section, with_length};
use super::functions;
use super::indices::repeated_indices;
use super::nest::{enclose_axes, narrowed_for};
use super::reshape::reshape;
use crate::array::moves::{Step, moved};
use crate::array::{Draft, Kind, Slice, item_count};
use crate::base::bits::Bits;
use crate::base::memory::{self, Scratch};
use crate::base::simd;
use crate::{Array, Context, Error, Result};

functions! {
    /// `⊂`: enclose and partitioned enclose (partition when `⎕ML` is 3).
    Enclose {
        monadic: |_, w| w.try_enclose(),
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
    const ROLE: &str = "the left argument of ⊂";
    require_vector(a, ROLE)?;
    let (length, dividers) = (w.shape()[axis], naturals(a, ROLE)?);
    if dividers.len() > length + 1 {
        return Err(Error::length(misfit("⊂", a.shape(), w.shape())));
    }
    let starts = match a.rank() {
        0 => repeated_indices(&reshape(&[length], dividers.into_owned())?, 0)?,
        _ => repeated_indices(&dividers, 0)?,
    };
    if starts.is_empty() {
        return Ok(Array::empty(&[0], section(w, axis, 0, 0)?.typical()?));
    }
    let (starts, w) = (starts.data().to::<i64>()?, narrowed_for(starts.len(), w));
    let place = |piece: usize| {
        let (start, end) = (starts[piece] as usize, starts.get(piece + 1).map_or(length, |&end| end as usize));
        (start, end - start)
    };
    if w.rank() == 1 {
        return w.pieces(&[starts.len()], true, place);
    }
    Array::from_items(&[starts.len()], |piece| {
        let (start, len) = place(piece);
        section(&w, axis, start, len)
    })
}

fn partition(axis: usize, a: &Array, w: &Array) -> Result<Array> {
    const ROLE: &str = "the left argument of partition";
    if let (Some(marks @ 1..), 1, true) = (a.only_word(), w.rank(), a.has_shape(w.shape())) {
        let (mut starts, mut lasts) = (marks & !(marks << 1), marks & !(marks >> 1));
        return w.pieces(&[starts.count_ones() as usize], false, |_| {
            let (start, last) = (starts.trailing_zeros() as usize, lasts.trailing_zeros() as usize);
            (starts, lasts) = (starts & (starts - 1), lasts & (lasts - 1));
            (start, last + 1 - start)
        });
    }
    require_axis(w, "the right argument of partition")?;
    require_vector(a, ROLE)?;
    let ([_, length, lanes], marks) = (around(w.shape(), axis), naturals(a, ROLE)?);
    let edges = match marks.data() {
        _ if marks.len() == 1 && marks.item(0).integer() != Some(0) && length > 0 => Scratch(vec![0, length as i64]),
        _ if marks.len() == 1 => Scratch(Vec::new()),
        _ if marks.len() != length => return Err(Error::length(misfit("partition", a.shape(), w.shape()))),
        Slice::Bool(marks) => edges_of_ones(marks)?,
        marks => edges_of_rises(&marks.to()?)?,
    };
    let pieces = edges.as_chunks::<2>().0;
    let shape = with_length(w.shape(), axis, pieces.len());
    let count = item_count(&shape)?;
    if count == 0 {
        return Ok(Array::empty(&shape, w.without_items(&[0])?));
    }
    let w = narrowed_for(count, w);
    if w.rank() == 1 {
        return w.pieces(&shape, false, |at| (pieces[at][0] as usize, (pieces[at][1] - pieces[at][0]) as usize));
    }
    Array::from_items(&shape, |at| {
        let (row, [start, end]) =
            (at / lanes / pieces.len(), pieces[at / lanes % pieces.len()].map(|edge| edge as usize));
        let (from, count) = ((row * length + start) * lanes + at % lanes, end - start);
        if lanes == 1 {
            w.part(from, &[count])
        } else {
            moved(&w, &[count], |mover| mover.rows(0, from, 1, Step::new(count, lanes, 1)))
        }
    })
}

/// Where each piece starts and ends: a new one starts where the marks rise, and zeros are left out.
fn edges_of_rises(marks: &[i64]) -> Result<Scratch<i64>> {
    let (mut edges, mut start) = (Scratch(Vec::new()), 0);
    for run in marks.chunk_by(|&before, &mark| mark <= before && mark != 0) {
        if run[0] != 0 {
            memory::grow(&mut edges.0, 2)?;
            edges.0.extend([start, start + run.len() as i64]);
        }
        start += run.len() as i64;
    }
    Ok(edges)
}

/// The same for Booleans, from the places where they change.
fn edges_of_ones(marks: Bits<'_>) -> Result<Scratch<i64>> {
    let (mut changes, mut carry) = (Draft::new(Kind::Bool, &[marks.len() + 1])?, 0);
    let changes = changes.items::<u64>();
    for (change, &word) in changes.iter_mut().zip(marks.words().iter().chain([&0])) {
        (*change, carry) = (word ^ (word << 1 | carry), word >> 63);
    }
    let mut edges = Scratch::blank(crate::base::bits::count_ones(changes))?;
    simd::positions(changes, 0, false, &mut edges);
    Ok(edges)
}
