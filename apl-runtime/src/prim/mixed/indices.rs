//! Functions whose results are indices: index generator, index-of, where, interval index and range.

use super::argument::{natural_vector, naturals, no_inverse, require_vector, total_length};
use super::axis::{each_index, strides};

use super::index::ravel_position;
use super::mask::set_positions;

use super::reshape::shape_of;
use super::search::index_of;
use super::sort::interval_index;
use super::{functions, matches};
use crate::array::{Draft, Integer, Kind, Scalar, Shape, Slice, each_integer, item_count};
use crate::simd::vectorised;
use crate::{Array, Context, Error, Result, memory};

functions! {
    /// `⍳`: index generator and index-of.
    Iota {
        monadic: |cx, w| iota(cx, &natural_vector(&w, "the argument of ⍳")?),
        dyadic: |cx, a, w| index_of(cx, &a, &w),
        inverse: |cx, a, w| match a {
            None if matches(cx, &iota(cx, w.shape())?, &w) => Ok(shape_of(&w)),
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

fn coordinates(cx: &Context, index: impl Iterator<Item = usize>) -> Array {
    Array::ints(&index.map(|position| position as i64 + cx.origin()).collect::<smallvec::SmallVec<[_; 4]>>())
}

/// An array of `shape` whose items, if it has any, are indices of `rank` coordinates.
fn index_array(shape: &[usize], rank: usize, items: Vec<Array>) -> Array {
    if items.is_empty() { Array::empty(shape, Array::vector(vec![false; rank])) } else { Array::new(shape, items) }
}

/// The vector of `count` integers from `first` on, in the narrowest storage.
pub(crate) fn consecutive(first: i64, count: usize) -> Result<Array> {
    fn write<T: Integer>(items: &mut [T], first: i64) {
        vectorised(
            #[inline(always)]
            || items.iter_mut().enumerate().for_each(|(index, item)| *item = T::wrapping(first + index as i64)),
        );
    }
    let last = first.saturating_add_unsigned(count.saturating_sub(1) as u64);
    let mut draft = Draft::new(Kind::of_range(first, last).max(Kind::I8), &[count])?;
    each_integer!(SliceMut, draft.data(), |items| write(items, first), _ => {});
    Ok(draft.finish())
}

fn iota(cx: &Context, shape: &[usize]) -> Result<Array> {
    let count = item_count(shape)?;
    if shape.len() == 1 {
        return consecutive(cx.origin(), count);
    }
    let mut items = memory::reserve(count)?;
    each_index(shape, |index| items.push(coordinates(cx, index.iter().copied())));
    Ok(index_array(shape, shape.len(), items))
}

fn indices_of_counts(cx: &Context, w: &Array) -> Result<Array> {
    let origin = if w.rank() == 1 { cx.origin() } else { 0 };
    let positions = if let Slice::Bool(mask) = w.data() {
        set_positions(mask.words(), origin)?
    } else {
        let counts = naturals(w, "the argument of ⍸")?;
        let repeated = counts.iter().zip(origin..).flat_map(|(&count, index)| std::iter::repeat_n(index, count));
        memory::collect(total_length(counts.iter().copied())?, repeated)?
    };
    if w.rank() == 1 {
        return Ok(Array::vector(positions));
    }
    let strides = strides(w.shape());
    let index = |&position: &i64| {
        coordinates(cx, strides.iter().zip(w.shape()).map(|(stride, length)| position as usize / stride % length))
    };
    Ok(index_array(&[positions.len()], w.rank(), memory::collect(positions.len(), positions.iter().map(index))?))
}

fn counts_of_indices(cx: &Context, w: &Array) -> Result<Array> {
    require_vector(w, "the argument of the inverse of ⍸")?;
    let mut shape = Shape::from_elem(0, w.first().len());
    for index in w.items() {
        for (length, coordinate) in shape.iter_mut().zip(naturals(&index, "an index")?) {
            *length = (coordinate + 1 - cx.origin() as usize).max(*length);
        }
    }
    let count = item_count(&shape)?;
    let mut counts = memory::collect(count, std::iter::repeat_n(0_i64, count))?;
    let mut previous = 0;
    for index in w.items() {
        let position = ravel_position(cx, &index, &shape).ok().filter(|&position| position >= previous);
        previous = position.ok_or_else(|| Error::domain("the inverse of ⍸ needs valid indices in ascending order"))?;
        counts[previous] += 1;
    }
    Ok(Array::new(&shape, counts))
}

fn range(a: &Array, w: &Array) -> Result<Array> {
    let between = |from: i64, to: i64| {
        let count = total_length([from.abs_diff(to) as usize, 1].into_iter())?;
        let step = if from <= to { 1 } else { -1 };
        memory::collect(count, (0..count as i64).map(|index| from + step * index))
    };
    if let (Some(Scalar::Char(from)), Some(Scalar::Char(to))) = (a.as_scalar(), w.as_scalar()) {
        let points = between(from as i64, to as i64)?;
        return Ok(Array::vector(points.into_iter().filter_map(|point| char::from_u32(point as u32)).collect()));
    }
    Ok(Array::vector(between(a.to_int("the left argument of …")?, w.to_int("the right argument of …")?)?))
}
