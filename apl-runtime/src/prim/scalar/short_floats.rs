//! The four operations on a handful of floats or complex numbers, such as the coordinates of a point.

use crate::array::ScalarOp::{self, *};
use crate::array::integer::is_small;
use crate::array::{Flat, Kind};
use crate::base::memory::StackBuffer;
use crate::prim::arithmetic::with_definition;
use crate::{Array, Complex};

const MOST: usize = 12;

/// `a op w`, if one argument is a vector, the other is as long or a scalar, and no result is large.
#[inline(always)]
pub(super) fn dyadic(op: ScalarOp, a: &Array, w: &Array) -> Option<Array> {
    let ([count @ 1..=MOST], _) = (if a.is_simple_scalar() { w } else { a }).of_rank()? else { return None };
    match (op, a.kind().max(w.kind())) {
        (Plus | Minus | Times, Kind::Complex) => of_complex(op, count, a, w),
        (Plus | Minus | Times | Divide, Kind::Float) => of_reals(op, count, a, w),
        (Divide, kind) if kind.is_integer() => of_reals(op, count, a, w),
        _ => None,
    }
}

#[inline(never)]
fn of_reals(op: ScalarOp, count: usize, a: &Array, w: &Array) -> Option<Array> {
    let mut room = StackBuffer::<{ 2 * 8 * MOST }>::new();
    let (left, right) = room.blank::<f64>().split_at_mut(MOST);
    let (xs, ys) = (items(a, &mut left[..count])?, items(w, &mut right[..count])?);
    with_definition!(op, [Plus Minus Times Divide], |f| results(xs, ys, f::unchecked, is_small), else None)
}

#[inline(never)]
fn of_complex(op: ScalarOp, count: usize, a: &Array, w: &Array) -> Option<Array> {
    let mut room = StackBuffer::<{ 2 * 16 * MOST }>::new();
    let (left, right) = room.blank::<Complex>().split_at_mut(MOST);
    let (xs, ys) = (items(a, &mut left[..count])?, items(w, &mut right[..count])?);
    let is_plain = |z: Complex| is_small(z.re) && is_small(z.im);
    with_definition!(op, [Plus Minus Times], |f| results(xs, ys, f::unchecked, is_plain), else None)
}

/// A loop that may leave early is not vectorised, which for so few items would cost more than it saves.
#[inline(always)]
fn results<T: Flat>(xs: &[T], ys: &[T], apply: impl Fn(T, T) -> T, is_plain: impl Fn(T) -> bool) -> Option<Array> {
    Array::from_chunks(
        T::KIND,
        &[xs.len()],
        xs.len(),
        #[inline(always)]
        |chunks| {
            for (slot, (&x, &y)) in bytemuck::cast_slice_mut(chunks).iter_mut().zip(xs.iter().zip(ys)) {
                *slot = apply(x, y);
                if !is_plain(*slot) {
                    return false;
                }
            }
            true
        },
    )
}

/// An item of `side` for each place in `room`, unless it has another shape or one would be rounded.
#[inline(always)]
fn items<'a, T: Flat + From<f64>>(side: &'a Array, room: &'a mut [T]) -> Option<&'a [T]> {
    let (items, step) = match side.of_rank() {
        Some(([len], _)) if len != room.len() => return None,
        Some((_, items)) if items.kind() == T::KIND => return T::slice(items.slice()),
        Some((_, items)) => (items, 1),
        None if side.is_simple_scalar() => (side.indexer(), 0),
        None => return None,
    };
    for (at, slot) in room.iter_mut().enumerate() {
        *slot = match items.stored(at * step) {
            Some(&item) => item,
            None => items.real(at * step)?.into(),
        };
    }
    Some(room)
}
