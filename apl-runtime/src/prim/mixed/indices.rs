//! Functions whose results are indices: index generator, index-of, where, interval index and range.

use super::argument::{naturals, no_inverse, require_vector, shape_from, total_count, total_length};
use super::index::ravel_position;
use super::reshape::shape_of;
use super::search::index_of;
use super::sort::interval_index;
use super::{functions, matches};
use crate::array::moves::{repeated_by, set_indices};
use crate::array::{Char32, Draft, Kind, MAX_RANK, Scalar, Shape, Slice, each_integer, item_count};
use crate::base::memory;
use crate::base::simd::vectorised;
use crate::{Array, Context, Error, Result};

functions! {
    /// `⍳`: index generator and index-of.
    Iota {
        monadic: |cx, w| match w.as_scalar() {
            Some(Scalar::Int(count @ 0..)) => consecutive(cx.origin(), count as usize),
            _ => iota(cx, &shape_from(&w, "the argument of ⍳")?),
        },
        dyadic: |cx, a, w| index_of(cx, &a, &w),
        inverse: |cx, a, w| match a {
            None if matches(cx, &iota(cx, w.shape())?, &w)? => Ok(shape_of(&w)),
            _ => Err(no_inverse("⍳")),
        },
    }
    /// `⍸`: where and interval index.
    Where {
        monadic: |cx, w| indices_of_counts(cx, &w),
        dyadic: |cx, a, w| interval_index(cx, &a, &w),
        inverse: |cx, a, w| if a.is_none() { counts_of_indices(cx, &w) } else { Err(no_inverse("⍸")) },
    }
    /// `…`: the integers or characters from the left argument to the right, inclusive.
    Range { dyadic: |_, a, w| range(&a, &w) }
}

/// An array of `frame` whose items are the coordinates in `shape` of the ravel's positions that `position` gives.
fn coordinates(cx: &Context, frame: &[usize], shape: &[usize], position: &dyn Fn(usize) -> usize) -> Result<Array> {
    if frame.contains(&0) {
        return Ok(Array::empty(frame, Array::vector(vec![false; shape.len()])));
    }
    let (kind, origin) = (Kind::of_indices(shape.iter().copied().max().unwrap_or(0)), cx.origin());
    Array::from_items(frame, |at| {
        let (mut index, mut rest, mut bits) = ([0; MAX_RANK], position(at), 0_u128);
        for axis in (0..shape.len()).rev() {
            let (before, own) = if axis == 0 { (0, rest) } else { (rest / shape[axis], rest % shape[axis]) };
            (index[axis], rest) = (own as i64 + origin, before);
            bits = bits << kind.bits() | index[axis] as u128;
        }
        Array::short(kind, shape.len(), bits)
            .map_or_else(|| Array::copied_as(kind, &[shape.len()], Slice::I64(&index[..shape.len()])), Ok)
    })
}

/// The vector of `count` integers from `first` on, in the narrowest storage.
#[inline]
pub(crate) fn consecutive(first: i64, count: usize) -> Result<Array> {
    match first {
        0..=100 if let Some(short) = Array::short_run(first as u8, count) => Ok(short),
        _ => many_consecutive(first, count),
    }
}

fn many_consecutive(first: i64, count: usize) -> Result<Array> {
    let last = first.saturating_add_unsigned(count.saturating_sub(1) as u64);
    let mut draft = Draft::new(Kind::of_range(first, last).max(Kind::I8), &[count])?;
    each_integer!(SliceMut, draft.data(), |items| vectorised(#[inline(always)] || {
        let mut next = crate::base::Signed::wrapping(first);
        for item in items {
            *item = next;
            next = item.wrapping_add(1);
        }
    }), _ => {});
    Ok(draft.finish())
}

fn iota(cx: &Context, shape: &[usize]) -> Result<Array> {
    let count = item_count(shape)?;
    if shape.len() == 1 { consecutive(cx.origin(), count) } else { coordinates(cx, shape, shape, &|at| at) }
}

/// Each position in the ravel of `counts`, counted from `origin`, as many times as its natural number says.
pub(crate) fn repeated_indices(counts: &Array, origin: i64) -> Result<Array> {
    match counts.data() {
        Slice::Bool(mask) => set_indices(mask, origin),
        counts => repeated_by(&consecutive(origin, counts.len())?, &[total_count(counts)?], 1, counts),
    }
}

fn indices_of_counts(cx: &Context, w: &Array) -> Result<Array> {
    if let (Slice::Bool(mask), 1) = (w.data(), w.rank()) {
        return set_indices(mask, cx.origin());
    }
    let counts = naturals(w, "the argument of ⍸")?;
    if w.rank() == 1 {
        return repeated_indices(&counts, cx.origin());
    }
    let positions = repeated_indices(&counts, 0)?;
    let positions = positions.data().to::<i64>()?;
    coordinates(cx, &[positions.len()], w.shape(), &|at| positions[at] as usize)
}

fn counts_of_indices(cx: &Context, w: &Array) -> Result<Array> {
    require_vector(w, "the argument of the inverse of ⍸")?;
    let disorder = || Error::domain("the inverse of ⍸ needs valid indices in ascending order");
    if w.kind().is_integer() && !w.is_empty() {
        let (indices, origin) = (naturals(w, "an index")?, cx.origin());
        let indices = indices.data().to::<i64>()?;
        if indices[0] < origin || !indices.is_sorted() {
            return Err(disorder());
        }
        let mut counts = memory::filled((indices[indices.len() - 1] - origin) as usize + 1, 0_i64)?;
        indices.iter().for_each(|index| counts[(index - origin) as usize] += 1);
        return Ok(Array::vector(counts).narrowed());
    }
    super::argument::require_rank(w.first().len())?;
    let mut shape = Shape::from_elem(0, w.first().len());
    for index in w.items() {
        for (length, &coordinate) in shape.iter_mut().zip(naturals(&index, "an index")?.data().to::<i64>()?.iter()) {
            *length = (coordinate as usize + 1 - cx.origin() as usize).max(*length);
        }
    }
    let (mut counts, mut previous) = (memory::filled(item_count(&shape)?, 0_i64)?, 0);
    for index in w.items() {
        previous =
            ravel_position(cx, &index, &shape).ok().filter(|&position| position >= previous).ok_or_else(disorder)?;
        counts[previous] += 1;
    }
    Ok(Array::new(&shape, counts).narrowed())
}

fn range(a: &Array, w: &Array) -> Result<Array> {
    let between = |from: i64, to: i64| {
        let count = total_length([from.abs_diff(to) as usize, 1].into_iter())?;
        let step = if from <= to { 1 } else { -1 };
        memory::collect(count, (0..count as i64).map(|index| from + step * index))
    };
    if let (Some(Scalar::Char(from)), Some(Scalar::Char(to))) = (a.as_scalar(), w.as_scalar()) {
        let points = between(from.0.into(), to.0.into())?;
        // A range that spans the surrogates leaves them out.
        let is_wanted = |point: &Char32| point.to_char().is_some() || from.to_char().and(to.to_char()).is_none();
        return Ok(Array::vector(points.into_iter().filter_map(Char32::new).filter(is_wanted).collect()).narrowed());
    }
    Ok(Array::vector(between(a.to_int("the left argument of …")?, w.to_int("the right argument of …")?)?).narrowed())
}
