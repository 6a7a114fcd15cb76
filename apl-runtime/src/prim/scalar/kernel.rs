//! Loops over flat storage.
//!
//! Both arguments are widened to one type. A loop that overflows declines, and the next wider type is tried: Boolean,
//! byte, integer, float. Failures are gathered in a flag instead of a branch, so that the loops vectorise.

use super::ScalarOp::{self, *};
use super::dyadic::exact;
use super::real::{self, EXACT_LIMIT, tolerantly_equal, tolerantly_less};
use crate::array::{Data, Element, Kind, Latin, Slice};
use crate::{Array, Context, Result, memory};
use std::borrow::Cow;

fn map<T: Copy, R>(items: &[T], f: impl Fn(T) -> R) -> Result<Vec<R>> {
    memory::collect(items.len(), items.iter().map(move |&item| f(item)))
}

/// The items of `w` as type `T`, whose storage `kind` must be able to hold them.
pub(crate) fn stored_as<T: Element>(w: &Array, kind: Kind) -> Result<Cow<'_, [T]>> {
    if let Some(items) = T::slice(w.data()) {
        return Ok(items.into());
    }
    let mut data = match (w.data(), kind) {
        (Slice::Bool(items), Kind::Byte) => Data::Byte(map(items, i8::from)?),
        (Slice::Bool(items), Kind::Int) => Data::Int(map(items, i64::from)?),
        (Slice::Byte(items), Kind::Int) => Data::Int(map(items, i64::from)?),
        (Slice::Bool(items), Kind::Float) => Data::Float(map(items, f64::from)?),
        (Slice::Byte(items), Kind::Float) => Data::Float(map(items, f64::from)?),
        (Slice::Int(items), Kind::Float) => Data::Float(map(items, |item| item as f64)?),
        (data, _) => data.to_kind(kind)?,
    };
    let items: &mut dyn std::any::Any = crate::array::each_type!(Data, &mut data, |items| items);
    Ok(items.downcast_mut::<Vec<T>>().map(std::mem::take).unwrap_or_default().into())
}

/// Floats that are all whole, as integers where that is exact.
pub(crate) fn whole_numbers(items: Vec<f64>) -> Data {
    if items.iter().fold(true, |fits, item| fits & (item.abs() < EXACT_LIMIT)) {
        Data::Int(items.into_iter().map(|item| item as i64).collect())
    } else {
        Data::Float(items)
    }
}

/// `f` of each pair, unless it reports a failure for any. One side may have a single item.
fn checked<T: Copy, R: Element>(a: &[T], w: &[T], f: impl Fn(T, T) -> (R, bool)) -> Result<Option<Data>> {
    /// A plain loop over the slots, because `extend` with a captured flag does not vectorise.
    #[inline(always)]
    fn fill<R>(results: &mut Vec<R>, outcomes: impl Iterator<Item = (R, bool)>) -> bool {
        let (mut written, mut failed) = (0, false);
        for (slot, (result, failure)) in results.spare_capacity_mut().iter_mut().zip(outcomes) {
            slot.write(result);
            written += 1;
            failed |= failure;
        }
        // SAFETY: the loop initialised that many slots after the existing items.
        unsafe { results.set_len(results.len() + written) };
        failed
    }
    let mut results = memory::reserve(a.len().max(w.len()))?;
    let failed = crate::fuse::vectorised(
        #[inline(always)]
        || match (a, w) {
            (&[x], _) => fill(&mut results, w.iter().map(move |&y| f(x, y))),
            (_, &[y]) => fill(&mut results, a.iter().map(move |&x| f(x, y))),
            _ => fill(&mut results, a.iter().zip(w).map(move |(&x, &y)| f(x, y))),
        },
    );
    Ok((!failed).then(|| R::wrap(results)))
}

fn zip<T: Copy, R: Element>(a: &[T], w: &[T], f: impl Fn(T, T) -> R) -> Result<Option<Data>> {
    checked(a, w, move |x, y| (f(x, y), false))
}

fn finite(a: &[f64], w: &[f64], f: impl Fn(f64, f64) -> f64) -> Result<Option<Data>> {
    checked(a, w, |x, y| {
        let result = f(x, y);
        (result, !result.is_finite())
    })
}

/// The six comparisons from two loops.
fn compare<T: Copy>(
    op: ScalarOp,
    a: &[T],
    w: &[T],
    equal: impl Fn(T, T) -> bool,
    less: impl Fn(T, T) -> bool,
) -> Result<Option<Data>> {
    let negated = matches!(op, NotEqual | GreaterEqual | LessEqual);
    let (a, w) = if matches!(op, Greater | LessEqual) { (w, a) } else { (a, w) };
    match op {
        Equal | NotEqual => zip(a, w, move |x, y| equal(x, y) != negated),
        Less | LessEqual | GreaterEqual | Greater => zip(a, w, move |x, y| less(x, y) != negated),
        _ => Ok(None),
    }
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
        (Plus, _) => finite(a, w, |x, y| x + y),
        (Minus, _) => finite(a, w, |x, y| x - y),
        (Times, _) => finite(a, w, |x, y| x * y),
        (Divide, _) => finite(a, w, |x, y| x / y),
        (Residue, _) => zip(a, w, |x, y| real::residue(x, y, tolerance)),
        (Min, _) => zip(a, w, real::smaller),
        (Max, _) => zip(a, w, real::larger),
        (Power, [2.0]) => finite(a, a, |x, y| x * y),
        (Power, [0.5]) => finite(a, w, |x, _| x.sqrt()),
        (Power, _) => finite(a, w, real::power),
        (Circle, _) if a == [1.0] => zip(a, w, |_, y| y.sin()),
        (Circle, _) if a == [2.0] => zip(a, w, |_, y| y.cos()),
        _ => compare(op, a, w, |x, y| tolerantly_equal(x, y, tolerance), |x, y| tolerantly_less(x, y, tolerance)),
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
    attempt!(Float, f64, kind <= Kind::Float, |op, a, w| floats(cx, op, a, w));
    attempt!(Latin, Latin, kind == Kind::Latin, ordered);
    attempt!(Char, char, kind == Kind::Char, ordered);
    Ok(None)
}

/// `f ⍵`, if a loop covers it.
pub(super) fn monadic(cx: &Context, op: ScalarOp, w: &Array) -> Result<Option<Array>> {
    if w.rank() == 0 || w.kind() > Kind::Float {
        return Ok(None);
    }
    let tolerance = cx.tolerance();
    let data = match (op, w.data()) {
        (Min, Slice::Float(items)) => whole_numbers(map(items, |x| real::floor(x, tolerance))?),
        (Max, Slice::Float(items)) => whole_numbers(map(items, |x| -real::floor(-x, tolerance))?),
        (Min | Max, _) | (Times | Residue, Slice::Bool(_)) => return Ok(Some(w.clone())),
        (Residue, Slice::Float(items)) => Data::Float(map(items, f64::abs)?),
        (Residue, _) => return Max.dyadic(cx, w.clone(), Minus.monadic(cx, w.clone())?).map(Some),
        (Times, _) => Data::Byte(map(&stored_as(w, Kind::Float)?, |x: f64| i8::from(x > 0.0) - i8::from(x < 0.0))?),
        (Power | Log, _) => {
            let results = map(&stored_as(w, Kind::Float)?, if op == Power { f64::exp } else { f64::ln })?;
            if !results.iter().all(|result| result.is_finite()) {
                return Ok(None);
            }
            Data::Float(results)
        }
        _ => return Ok(None),
    };
    Ok(Some(Array::from_data(w.shape(), data)))
}
