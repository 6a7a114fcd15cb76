//! Joining arrays: catenate, laminate, raze, couple and pair.
//!
//! A join along the leading axis appends to the left argument's storage, so `a,←x` takes amortised constant time.

use super::argument::{at_least_vector, misfit, mismatch, needed, no_inverse, require_vector, total_length};
use super::axis::{axis_index, fractional_axis, section, span, with_length, without_axis};
use super::reshape::{insert_axis, ravel, ravel_axes, reshape, table};
use super::{functions, matches};
use crate::array::{Draft, Element, Flat, Kind, Slice, each_flat, item_count};
use crate::fuse::View;
use crate::prim::Builtin;
use crate::{Array, Context, Error, Result, memory, parallel, simd};

functions! {
    /// `,`: ravel, catenate and laminate.
    Catenate {
        monadic: |_, w| ravel(w),
        dyadic: |_, a, w| catenate(joined_rank(&a, &w) - 1, a, w),
        with_axis: |cx, axis, a, w| match a {
            Some(a) => join_at(cx, axis, a, w),
            None => ravel_axes(cx, axis, w),
        },
        identity: |_, prototype| emptied(prototype, prototype.rank().saturating_sub(1)),
        inverse: |cx, a, w| unjoin(cx, w.rank().saturating_sub(1), a, w, true),
        left_inverse: |cx, right, w| unjoin(cx, w.rank().saturating_sub(1), Some(right), w, false),
        builtin: Builtin::Catenate,
    }
    /// `⍪`: table, and catenate along the first axis.
    CatenateFirst {
        monadic: |_, w| table(w),
        dyadic: |_, a, w| catenate(0, a, w),
        with_axis: |cx, axis, a, w| join_at(cx, axis, needed(a, "⍪")?, w),
        identity: |_, prototype| emptied(prototype, 0),
        inverse: |cx, a, w| unjoin(cx, 0, a, w, true),
        left_inverse: |cx, right, w| unjoin(cx, 0, Some(right), w, false),
        builtin: Builtin::CatenateFirst,
    }
    /// `∾`: raze, which joins the items of a vector along their first axis.
    Raze { monadic: |_, w| raze(&w) }
    /// `≍`: solo and couple, which add a leading axis.
    Couple {
        monadic: |_, w| insert_axis(w, 0),
        dyadic: |_, a, w| if a.shape() == w.shape() { laminate(0, a, w) } else { Err(mismatch("≍", a.shape(), w.shape())) },
    }
    /// `⍮`: a vector whose items are the arguments.
    Pair {
        monadic: |_, w| Ok(Array::strand(vec![w])),
        dyadic: |_, a, w| Ok(Array::strand(vec![a, w])),
    }
}

fn joined_rank(a: &Array, w: &Array) -> usize {
    a.rank().max(w.rank()).max(1)
}

/// `w` with no positions along `axis`.
pub(super) fn emptied(w: &Array, axis: usize) -> Result<Array> {
    section(&at_least_vector(w.clone())?, axis, 0, 0)
}

fn join_at(cx: &Context, axis: &Array, a: Array, w: Array) -> Result<Array> {
    match fractional_axis(cx, axis, a.rank().max(w.rank()))? {
        Some(position) => laminate(position, a, w),
        None => catenate(axis_index(cx, axis, joined_rank(&a, &w))?, a, w),
    }
}

fn laminate(position: usize, a: Array, w: Array) -> Result<Array> {
    let (a, w) = match (a.shape(), w.shape()) {
        (left, right) if left == right => (a, w),
        ([], right) => (reshape(right, a)?, w),
        (left, []) => (a.clone(), reshape(left, w)?),
        (left, right) => return Err(mismatch("laminate", left, right)),
    };
    // Giving shared arguments their new axis first would copy them.
    if let Some(result) = laminate_flat(position, a.view(), w.view())? {
        return Ok(result);
    }
    catenate(position, insert_axis(a, position)?, insert_axis(w, position)?)
}

/// `a,[axis]w`, reading Rust's floats once where checking them first would read them twice.
pub fn join_along(cx: &Context, axis: Array, a: View<'_>, w: View<'_>) -> Result<Array> {
    if let Ok(Some(position)) = fractional_axis(cx, &axis, a.shape().len())
        && let Some(result) = laminate_flat(position, a, w)?
    {
        return Ok(result);
    }
    join_at(cx, &axis, a.array()?, w.array()?)
}

/// Laminates flat arrays of one shape and type, unless they hold a float that is not finite.
fn laminate_flat(position: usize, a: View<'_>, w: View<'_>) -> Result<Option<Array>> {
    const PIECE: usize = 128;
    fn woven<T: Flat>(shape: &[usize], left: &[T], right: Slice<'_>, row: usize) -> Result<Option<Array>> {
        let Some(right) = T::slice(right).filter(|_| left.len() > 1) else { return Ok(None) };
        let work = |range: std::ops::Range<usize>, slots: &mut parallel::Slots<'_, T>| {
            let mut write =
                |items: &[T]| f64::slice(T::lend(items)).is_none_or(simd::all_finite).then(|| slots.copy(items));
            let (left, right) = (&left[range.start / 2..range.end / 2], &right[range.start / 2..]);
            if row > 1 {
                let mut rows = left.chunks(row).zip(right.chunks(row)).flat_map(<[_; 2]>::from);
                return rows.try_for_each(|row| row.chunks(PIECE).try_for_each(&mut write));
            }
            let pairs = &mut simd::Aligned([[left[0]; 2]; PIECE]).0;
            left.chunks(PIECE).zip(right.chunks(PIECE)).try_for_each(|(left, right)| {
                [left, right].into_iter().for_each(simd::read_ahead);
                simd::vectorised(|| {
                    pairs.iter_mut().zip(left.iter().zip(right)).for_each(|(pair, (&x, &y))| *pair = [x, y])
                });
                write(pairs[..left.len()].as_flattened())
            })
        };
        let items = parallel::fill(item_count(shape)?, parallel::GRAIN.next_multiple_of(2 * row), &work)?;
        Ok(items.map(|items| Array::new(shape, items)))
    }
    let (Some(left), Some(right), true) = (a.data(), w.data(), a.shape() == w.shape()) else { return Ok(None) };
    let (frame, cell) = a.shape().split_at(position);
    each_flat!(Slice, left, |items| woven(&[frame, &[2], cell].concat(), items, right, span(cell)), _ => Ok(None))
}

/// How many positions `part` adds along `axis` to a result whose other axes are `frame`.
fn contribution(part: &[usize], frame: &[usize], axis: usize) -> Option<usize> {
    if part.len() > frame.len() {
        (*without_axis(part, axis) == *frame).then(|| part[axis])
    } else {
        (part.is_empty() || part == frame).then_some(1)
    }
}

/// `a,[axis]w`
pub(super) fn catenate(axis: usize, a: Array, w: Array) -> Result<Array> {
    let higher = if a.rank() >= w.rank() { a.shape() } else { w.shape() };
    let higher = if higher.is_empty() { &[1] } else { higher };
    let frame = without_axis(higher, axis);
    let (Some(left), Some(right)) = (contribution(a.shape(), &frame, axis), contribution(w.shape(), &frame, axis))
    else {
        let message = misfit("catenate", a.shape(), w.shape());
        return Err(if a.rank().abs_diff(w.rank()) > 1 { Error::rank(message) } else { Error::length(message) });
    };
    let shape = with_length(higher, axis, total_length([left, right].into_iter())?);
    let count = item_count(&shape)?;
    if count == 0 {
        return Ok(Array::empty(&shape, a.prototype()));
    }
    if left == 0 || right == 0 {
        return reshape(&shape, if left == 0 { w } else { a });
    }
    let kind = a.common_kind(&w);
    let extended = |part: Array| if part.rank() == 0 { reshape(&frame, part) } else { Ok(part) };
    let (a, w) = (extended(a)?, extended(w)?);
    let rows = span(&shape[..axis]);
    if rows == 1 && axis == 0 && a.rank() == shape.len() && a.is_unique() {
        let mut a = a;
        return a.append(kind, right, w.data()).map(|()| a);
    }
    let mut draft = Draft::new(kind, &shape)?;
    let (mut items, left, right) = (draft.data(), a.len() / rows, w.len() / rows);
    for row in 0..rows {
        items.write(row * (left + right), a.data(), row * left..(row + 1) * left);
        items.write(row * (left + right) + left, w.data(), row * right..(row + 1) * right);
    }
    Ok(draft.finish())
}

/// An array of `shape` that holds the items of all `parts` in order. There must be at least one item.
pub(super) fn concatenate(shape: &[usize], parts: &[Array]) -> Result<Array> {
    let parts = parts.iter().filter(|part| !part.is_empty());
    let kind = parts.clone().map(Array::storage_kind).reduce(Kind::join).unwrap_or(Kind::Bool);
    let (mut draft, mut at) = (Draft::new(kind.keeping_integers(parts.clone().map(Array::data)), shape)?, 0);
    let mut items = draft.data();
    for part in parts {
        items.write(at, part.data(), 0..part.len());
        at += part.len();
    }
    Ok(draft.finish())
}

fn raze(w: &Array) -> Result<Array> {
    require_vector(w, "the argument of ∾")?;
    if w.is_empty() {
        return emptied(&w.prototype(), 0);
    }
    let parts = memory::collect(w.len(), w.items())?;
    let highest = parts.iter().map(Array::shape).max_by_key(|shape| shape.len()).filter(|shape| !shape.is_empty());
    let highest = highest.unwrap_or(&[1]);
    let (mut lengths, mut extended) = (memory::reserve(parts.len())?, memory::reserve(parts.len())?);
    for part in &parts {
        lengths.push(contribution(part.shape(), &highest[1..], 0).ok_or_else(|| mismatch("∾", highest, part.shape()))?);
        extended.push(if part.rank() == 0 { reshape(&highest[1..], part.clone())? } else { part.clone() });
    }
    let shape = with_length(highest, 0, total_length(lengths.into_iter())?);
    if shape.contains(&0) { Ok(Array::empty(&shape, parts[0].prototype())) } else { concatenate(&shape, &extended) }
}

/// Removes `part` from the front or the back of `w`, where it must be.
fn unjoin(cx: &Context, axis: usize, part: Option<Array>, w: Array, front: bool) -> Result<Array> {
    let failure = || no_inverse("catenate");
    let part = part.filter(|part| w.rank() >= part.rank().max(1)).ok_or_else(failure)?;
    let removed = contribution(part.shape(), &without_axis(w.shape(), axis), axis).ok_or_else(failure)?;
    let kept = w.shape()[axis].checked_sub(removed).ok_or_else(failure)?;
    let rest = section(&w, axis, if front { removed } else { 0 }, kept)?;
    let rejoined = if front { catenate(axis, part, rest.clone()) } else { catenate(axis, rest.clone(), part) }?;
    if matches(cx, &rejoined, &w) { Ok(rest) } else { Err(failure()) }
}
