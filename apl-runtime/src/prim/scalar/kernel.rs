//! Loops over flat storage.
//!
//! Both arguments are widened to one type. A loop that overflows declines, and the next wider type is tried: Boolean,
//! byte, integer, float. Failures are gathered in a flag instead of a branch, so that the loops vectorise. The float
//! loops decline where a wide integer is due, and never read one.

use super::ScalarOp::{self, *};
use super::dyadic::exact;
use super::real::{self, are_close, may_be_rounded, tolerantly_equal, tolerantly_less};
use super::wide;
use crate::array::integer::is_small;
use crate::array::{Data, Element, Kind, Latin, Slice};
use crate::memory::Scratch;
use crate::parallel::{self, GRAIN, Start};
use crate::simd::{self, math, vectorised};
use crate::{Array, Context, Result};

/// An array's items in a wider type, which may be its own storage.
pub(crate) enum Stored<'a, T> {
    Borrowed(&'a [T]),
    One([T; 1]),
    Copied(Scratch<T>),
}

impl<T> std::ops::Deref for Stored<'_, T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        match self {
            Self::Borrowed(items) => items,
            Self::One(item) => item,
            Self::Copied(items) => items,
        }
    }
}

/// The items of `w` as type `T`, whose storage `kind` must be able to hold them.
pub(crate) fn stored_as<T: Element>(w: &Array, kind: Kind) -> Result<Stored<'_, T>> {
    let data = match (w.data(), kind) {
        (Slice::Bool(items), Kind::Byte) => Slice::Byte(simd::as_bytes(items)),
        (data, _) => data,
    };
    if let Some(items) = T::slice(data) {
        return Ok(Stored::Borrowed(items));
    }
    let one = |data| T::slice(data).map(|items| Stored::One([items[0].clone()]));
    let single = match (data, kind) {
        (Slice::Int(&[item]), Kind::Bool) => one(Slice::Bool(&[item != 0])),
        (Slice::Int(&[item]), Kind::Byte) => one(Slice::Byte(&[item as i8])),
        (Slice::Int(&[item]), Kind::Float) => one(Slice::Float(&[item as f64])),
        (Slice::Char(&[item]), Kind::Latin) => one(Slice::Latin(&[Latin(item as u8)])),
        _ => None,
    };
    let copied =
        || Ok(Stored::Copied(Scratch(T::vector_mut(&mut data.to_kind(kind)?).map(std::mem::take).unwrap_or_default())));
    single.map_or_else(copied, Ok)
}

/// `f` of each item, unless it reports a failure for any.
fn map<T: Copy + Sync, R: Element + Copy>(items: &[T], f: impl Fn(T) -> (R, bool) + Sync) -> Result<Option<Data>> {
    let results = parallel::fill(items.len(), 8 * GRAIN / size_of::<T>(), &|range, slots| {
        vectorised(
            #[inline(always)]
            || slots.extend_checked(items[range].iter().map(|&item| f(item))),
        )
    });
    Ok(results?.map(R::wrap))
}

/// `f` of each pair, unless it reports a failure for any. One side may have a single item.
fn checked<T: Copy + Sync, R: Element + Copy>(
    a: &[T],
    w: &[T],
    f: impl Fn(T, T) -> (R, bool) + Copy + Sync,
) -> Result<Option<Data>> {
    let results = parallel::fill(a.len().max(w.len()), 8 * GRAIN / size_of::<T>(), &|range, slots| {
        vectorised(
            #[inline(always)]
            move || match (a, w) {
                (&[x], _) => slots.extend_checked(w[range].iter().map(move |&y| f(x, y))),
                (_, &[y]) => slots.extend_checked(a[range].iter().map(move |&x| f(x, y))),
                _ => slots.extend_checked(a[range.clone()].iter().zip(&w[range]).map(move |(&x, &y)| f(x, y))),
            },
        )
    });
    Ok(results?.map(R::wrap))
}

fn zip<T: Copy + Sync, R: Element + Copy>(
    a: &[T],
    w: &[T],
    f: impl Fn(T, T) -> R + Copy + Sync,
) -> Result<Option<Data>> {
    checked(a, w, move |x, y| (f(x, y), false))
}

#[inline(always)]
fn unless_infinite(result: f64) -> (f64, bool) {
    (result, !result.is_finite())
}

fn finite(a: &[f64], w: &[f64], f: impl Fn(f64, f64) -> f64 + Copy + Sync) -> Result<Option<Data>> {
    checked(a, w, move |x, y| unless_infinite(f(x, y)))
}

/// Like `finite`, for a function that is exact on integers. Large results take a second, more careful loop.
fn unrounded(a: &[f64], w: &[f64], f: impl Fn(f64, f64) -> f64 + Copy + Sync) -> Result<Option<Data>> {
    let quickly = move |x, y| {
        let result = f(x, y);
        (result, !is_small(result))
    };
    let carefully = move |x, y| {
        let result = f(x, y);
        (result, !result.is_finite() | may_be_rounded([x, y], result))
    };
    checked(a, w, quickly)?.map_or_else(|| checked(a, w, carefully), |data| Ok(Some(data)))
}

/// The six comparisons from two loops, unless either is `unsure` of a pair.
fn compare_unless<T: Copy + Sync>(
    op: ScalarOp,
    a: &[T],
    w: &[T],
    equal: impl Fn(T, T) -> bool + Copy + Sync,
    less: impl Fn(T, T) -> bool + Copy + Sync,
    unsure: impl Fn(T, T) -> bool + Copy + Sync,
) -> Result<Option<Data>> {
    let negated = matches!(op, NotEqual | GreaterEqual | LessEqual);
    let (a, w) = if matches!(op, Greater | LessEqual) { (w, a) } else { (a, w) };
    match op {
        Equal | NotEqual => checked(a, w, move |x, y| (equal(x, y) != negated, unsure(x, y))),
        Less | LessEqual | GreaterEqual | Greater => checked(a, w, move |x, y| (less(x, y) != negated, unsure(x, y))),
        _ => Ok(None),
    }
}

fn compare<T: Copy + Sync>(
    op: ScalarOp,
    a: &[T],
    w: &[T],
    equal: impl Fn(T, T) -> bool + Copy + Sync,
    less: impl Fn(T, T) -> bool + Copy + Sync,
) -> Result<Option<Data>> {
    compare_unless(op, a, w, equal, less, |_, _| false)
}

/// The first loop leaves out the test for two integers, which only large numbers that are close need.
fn compare_floats(op: ScalarOp, a: &[f64], w: &[f64], tolerance: f64) -> Result<Option<Data>> {
    let close = move |x, y| are_close(x, y, tolerance);
    let may_be_integers = move |x: f64, y: f64| close(x, y) & ((x - y).abs() >= 1.0);
    if let Some(data) = compare_unless(op, a, w, close, move |x, y| (x < y) & !close(x, y), may_be_integers)? {
        return Ok(Some(data));
    }
    compare(op, a, w, move |x, y| tolerantly_equal(x, y, tolerance), move |x, y| tolerantly_less(x, y, tolerance))
}

fn ordered<T: Element + Copy + Ord>(op: ScalarOp, a: &[T], w: &[T]) -> Result<Option<Data>> {
    match op {
        Min => zip(a, w, T::min),
        Max => zip(a, w, T::max),
        _ => compare(op, a, w, |x, y| x == y, |x, y| x < y),
    }
}

fn bools(op: ScalarOp, a: &[bool], w: &[bool]) -> Result<Option<Data>> {
    match op {
        Plus => zip(a, w, |x, y| i8::from(x) + i8::from(y)),
        And | Times | Min | Nand => zip(a, w, move |x, y| (x & y) != (op == Nand)),
        Or | Max | Nor => zip(a, w, move |x, y| (x | y) != (op == Nor)),
        _ => compare(op, a, w, |x, y| x == y, |x, y| !x & y),
    }
}

/// `target op other` in the storage of `target`, if nothing shares that and both are Booleans of one shape.
pub(super) fn logic_in_place(op: ScalarOp, target: &mut Array, other: &Array) -> Option<()> {
    (matches!(op, And | Or) && target.shape() == other.shape()).then_some(())?;
    let (Slice::Bool(others), Data::Bool(items)) = (other.data(), target.data_mut()?) else { return None };
    let combine = |(items, others): (&mut [bool], &[bool])| {
        let pairs = items.iter_mut().zip(others);
        vectorised(
            #[inline(always)]
            || if op == And { pairs.for_each(|(x, y)| *x &= y) } else { pairs.for_each(|(x, y)| *x |= y) },
        );
        Some(())
    };
    if items.len() <= 8 * GRAIN {
        return combine((items, others));
    }
    parallel::for_each(Start::IfSlow, &mut items.chunks_mut(8 * GRAIN).zip(others.chunks(8 * GRAIN)), &combine)
}

fn bytes(op: ScalarOp, a: &[i8], w: &[i8]) -> Result<Option<Data>> {
    let narrowed = |wide: i16| (wide as i8, wide != i16::from(wide as i8));
    match op {
        Plus => checked(a, w, |x, y| (x.wrapping_add(y), x.wrapping_add(y) != x.saturating_add(y))),
        Minus => checked(a, w, |x, y| (x.wrapping_sub(y), x.wrapping_sub(y) != x.saturating_sub(y))),
        Times => checked(a, w, |x, y| narrowed(i16::from(x) * i16::from(y))),
        _ => ordered(op, a, w),
    }
}

fn ints(op: ScalarOp, a: &[i64], w: &[i64]) -> Result<Option<Data>> {
    match (op, a) {
        (Plus, _) => checked(a, w, |x, y| {
            let sum = x.wrapping_add(y);
            (sum, (x ^ sum) & (y ^ sum) < 0)
        }),
        (Minus, _) => checked(a, w, |x, y| {
            let difference = x.wrapping_sub(y);
            (difference, (x ^ y) & (x ^ difference) < 0)
        }),
        (Times, _) => checked(a, w, i64::overflowing_mul),
        (Residue, [2]) => zip(a, w, |_, y| y & 1 == 1),
        (Residue, &[modulus]) if modulus > 0 && modulus.count_ones() == 1 => zip(a, w, |x, y| y & (x - 1)),
        (Residue, &[modulus]) if modulus > 0 && w.iter().fold(modulus, |bits, item| bits | item) >> 32 == 0 => {
            // Below 2*32, the fraction of a fixed-point quotient gives the exact remainder without a division.
            let reciprocal = u64::MAX / modulus as u64 + 1;
            zip(a, w, move |x, y| ((u128::from(reciprocal.wrapping_mul(y as u64)) * x as u128) >> 64) as i64)
        }
        (Residue, _) => zip(a, w, real::int_residue),
        (Power | And | Or, _) => checked(a, w, |x, y| exact(op, x, y).map_or((0, true), |result| (result, false))),
        _ => ordered(op, a, w),
    }
}

fn floats(cx: &Context, op: ScalarOp, a: &[f64], w: &[f64]) -> Result<Option<Data>> {
    let tolerance = cx.tolerance();
    match (op, w) {
        (Plus, _) => unrounded(a, w, |x, y| x + y),
        (Minus, _) => unrounded(a, w, |x, y| x - y),
        (Times, _) => unrounded(a, w, |x, y| x * y),
        (Divide, _) => finite(a, w, |x, y| x / y),
        (Residue, _) => zip(a, w, move |x, y| real::residue(x, y, tolerance)),
        (Min, _) => zip(a, w, real::smaller),
        (Max, _) => zip(a, w, real::larger),
        (Power, [2.0]) => unrounded(a, a, |x, y| x * y),
        (Power, [3.0]) => unrounded(a, a, |x, _| x * x * x),
        (Power, [0.5]) => map(a, |x| unless_infinite(x.sqrt())),
        (Power, _) => unrounded(a, w, real::power),
        (Circle, _) if a == [1.0] || a == [2.0] => {
            let right_angles = a[0] as u64 - 1;
            map(
                w,
                #[inline(always)]
                move |y| unless_infinite(math::sine(y, right_angles)),
            )
        }
        _ => compare_floats(op, a, w, tolerance),
    }
}

/// The items of `⍺ f ⍵` for conforming arguments that are not empty, if a loop covers them.
pub(super) fn dyadic(cx: &Context, op: ScalarOp, a: &Array, w: &Array) -> Result<Option<Data>> {
    let narrowest = |side: &Array| if side.len() == 1 { Kind::of_item(&side.item(0)) } else { side.kind() };
    let kind = narrowest(a).join(narrowest(w));
    if kind.is_text() && !matches!(op, Equal | NotEqual) {
        return Ok(None);
    }
    macro_rules! attempt {
        ($kind:ident, $type:ty, $applies:expr, $kernel:expr) => {
            if $applies {
                let (a, w) = (stored_as::<$type>(a, Kind::$kind)?, stored_as::<$type>(w, Kind::$kind)?);
                if let Some(data) = $kernel(op, &a, &w)? {
                    return Ok(Some(data));
                }
            }
        };
    }
    let is_narrow = op.is_predicate() || matches!(op, Plus | Minus | Times | Min | Max);
    attempt!(Bool, bool, kind == Kind::Bool, bools);
    attempt!(Byte, i8, kind <= Kind::Byte && is_narrow, bytes);
    attempt!(Int, i64, kind <= Kind::Int && (is_narrow || matches!(op, Residue | Power | And | Or)), ints);
    let fits_floats = kind <= Kind::Float && !a.data().has_wide() && !w.data().has_wide();
    attempt!(Float, f64, fits_floats, |op, a, w| floats(cx, op, a, w));
    attempt!(Latin, Latin, kind == Kind::Latin, ordered);
    attempt!(Char, char, kind == Kind::Char, ordered);
    wide::dyadic(op, a.data(), w.data(), cx.tolerance())
}

/// `f ⍵`, if a loop covers it.
pub(super) fn monadic(cx: &Context, op: ScalarOp, w: &Array) -> Result<Option<Array>> {
    if w.rank() == 0 || w.kind() > Kind::Float {
        return Ok(None);
    }
    let tolerance = cx.tolerance();
    let whole = |data| if let Data::Float(items) = data { Data::narrowest(items) } else { data };
    let data = match (op, w.data()) {
        (Min, Slice::Float(items)) => map(items, move |x| (real::floor(x, tolerance), false))?.map(whole),
        (Max, Slice::Float(items)) => map(items, move |x| (-real::floor(-x, tolerance), false))?.map(whole),
        (Min | Max, _) | (Times | Residue, Slice::Bool(_)) => return Ok(Some(w.clone())),
        (Residue, Slice::Float(items)) => map(items, |x| (x.abs(), false))?,
        (Residue, _) => return Max.dyadic(cx, w.clone(), Minus.monadic(cx, w.clone())?).map(Some),
        (Times, _) => map(&stored_as(w, Kind::Float)?, |x: f64| (i8::from(x > 0.0) - i8::from(x < 0.0), false))?,
        (Power, _) => map(
            &stored_as(w, Kind::Float)?,
            #[inline(always)]
            |x| unless_infinite(math::exp(x)),
        )?,
        (Log, _) => map(
            &stored_as(w, Kind::Float)?,
            #[inline(always)]
            |x| unless_infinite(math::ln(x)),
        )?,
        _ => None,
    };
    Ok(data.map(|data| Array::from_data(w.shape(), data)))
}
