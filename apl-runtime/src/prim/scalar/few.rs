//! Arithmetic on a few items, where choosing and feeding a loop would cost more than the loop.
//!
//! Short vectors are worked on whole, as fixed arrays of lanes. The lanes after their items are then masked away.

use super::ScalarOp::{self, *};
use super::integers::{Lane, truth_table};
use super::real::{larger, smaller};
use crate::Array;
use crate::array::integer::is_small;
use crate::array::{Draft, Kind, Scalar, Slice};
use crate::bits::low_bits;
use bytemuck::{Pod, cast};
use std::array::from_fn;

const MOST_FLOATS: usize = 32;

/// `a op w`, if one is a short vector or a few floats, the other is like it or a scalar, and nothing is unusual.
#[inline]
pub(super) fn dyadic(op: ScalarOp, a: &Array, w: &Array) -> Option<Array> {
    let model = if a.rank() == 0 { w } else { a };
    (w.rank() == 0 || w.has_shape(model.shape())).then_some(())?;
    let (kind, len) = (a.storage_kind().join(w.storage_kind()), model.len());
    match kind {
        Kind::Float if (1..=MOST_FLOATS).contains(&len) => floats(op, a, w, model),
        _ if model.rank() != 1 || len == 0 => None,
        Kind::Bool if let Some(table) = truth_table(op) => logic(table, a, w, len),
        Kind::Bool | Kind::I8 => lanes::<i8, 24>(op, a, w, len).or_else(|| lanes::<i16, 12>(op, a, w, len)),
        Kind::Char8 if matches!(op, Equal | NotEqual) => lanes::<i8, 24>(op, a, w, len),
        Kind::I16 => lanes::<i16, 12>(op, a, w, len).or_else(|| lanes::<i32, 6>(op, a, w, len)),
        Kind::I32 => lanes::<i32, 6>(op, a, w, len),
        _ => None,
    }
}

fn logic(table: [u8; 4], a: &Array, w: &Array, len: usize) -> Option<Array> {
    let words = |side: &Array| side.short_key().or_else(|| Some([(-side.integer()?) as u64; 3]));
    let (x, y, [neither, right, left, both]) = (words(a)?, words(w)?, table.map(|bit| 0_u64.wrapping_sub(bit.into())));
    let word = |at: usize| !x[at] & (!y[at] & neither | y[at] & right) | x[at] & (!y[at] & left | y[at] & both);
    Array::short(Kind::Bool, len, from_fn(word))
}

/// A scalar in every lane, or a short vector's items in the first. Those must fit `T`.
#[inline(always)]
fn spread<T: Lane, const N: usize>(side: &Array) -> Option<[T; N]>
where
    [T; N]: Pod,
{
    let Some(words) = side.short_key() else {
        return match side.as_scalar()? {
            Scalar::Int(value) => Some([T::wrapping(value); N]),
            Scalar::Char(letter) => Some([T::wrapping(u32::from(letter).into()); N]),
            _ => None,
        };
    };
    Some(match side.kind() {
        kind if kind.bits() == T::KIND.bits() => cast(words),
        Kind::Bool => from_fn(|lane| T::wrapping((words[0] >> lane & 1) as i64)),
        Kind::I8 => from_fn(|lane| T::wrapping(cast::<_, [i8; 24]>(words)[lane].into())),
        _ => from_fn(|lane| T::wrapping(cast::<_, [i16; 12]>(words)[lane % 12].into())),
    })
}

#[inline(never)]
fn lanes<T: Lane, const N: usize>(op: ScalarOp, a: &Array, w: &Array, len: usize) -> Option<Array>
where
    [T; N]: Pod,
{
    Array::is_short(T::KIND, len).then_some(())?;
    let (x, y) = (spread::<T, N>(a)?, spread::<T, N>(w)?);
    #[inline(always)]
    fn bits<const N: usize>(holds: impl Fn(usize) -> bool) -> u64 {
        crate::simd::pack(
            #[inline(always)]
            |lane| lane < N && holds(lane),
        )
    }
    macro_rules! checked {
        ($f:path) => {{
            let has_failed = bits::<N>(|lane| $f(x[lane], y[lane]).1 < T::default()) & low_bits(len) != 0;
            (!has_failed).then(|| from_fn(|lane| $f(x[lane], y[lane]).0))?
        }};
    }
    let truths = |word: u64| {
        Array::short(Kind::Bool, len, [if matches!(op, Equal | Less | Greater) { word } else { !word }, 0, 0])
    };
    let results: [T; N] = match op {
        Plus => checked!(T::sum),
        Minus => checked!(T::difference),
        Times => checked!(T::product),
        Min => from_fn(|lane| x[lane].min(y[lane])),
        Max => from_fn(|lane| x[lane].max(y[lane])),
        Equal | NotEqual => return truths(bits::<N>(|lane| x[lane] == y[lane])),
        Less | GreaterEqual => return truths(bits::<N>(|lane| x[lane] < y[lane])),
        Greater | LessEqual => return truths(bits::<N>(|lane| x[lane] > y[lane])),
        _ => return None,
    };
    Array::short(T::KIND, len, cast(results))
}

/// `|w` of a short vector of bytes.
#[inline]
pub(super) fn magnitude(w: &Array) -> Option<Array> {
    let bytes = cast::<_, [i8; 24]>(w.short_key().filter(|_| w.kind() == Kind::I8)?).map(i8::wrapping_abs);
    (bytes[..22].iter().fold(0, |signs, byte| signs | byte) >= 0)
        .then(|| Array::short(Kind::I8, w.len(), cast(bytes)))?
}

#[inline(never)]
fn floats(op: ScalarOp, a: &Array, w: &Array, model: &Array) -> Option<Array> {
    #[derive(Clone, Copy)]
    enum Side<'a> {
        One(f64),
        Many(&'a [f64]),
    }
    #[inline(always)]
    fn side(array: &Array) -> Option<Side<'_>> {
        match (array.as_scalar(), array.data()) {
            (Some(scalar), _) => scalar.exact_float().map(Side::One),
            (None, Slice::Float(items)) => Some(Side::Many(items)),
            _ => None,
        }
    }
    #[inline(always)]
    fn each(a: Side<'_>, w: Side<'_>, out: &mut [f64], f: impl Fn(f64, f64) -> f64) -> bool {
        let write = |are_small: bool, (slot, result): (&mut f64, f64)| {
            *slot = result;
            are_small & is_small(result)
        };
        match (a, w) {
            (Side::Many(a), Side::Many(w)) => {
                out.iter_mut().zip(a.iter().zip(w).map(|(&x, &y)| f(x, y))).fold(true, write)
            }
            (Side::Many(a), Side::One(y)) => out.iter_mut().zip(a.iter().map(|&x| f(x, y))).fold(true, write),
            (Side::One(x), Side::Many(w)) => out.iter_mut().zip(w.iter().map(|&y| f(x, y))).fold(true, write),
            (Side::One(_), Side::One(_)) => false,
        }
    }
    let (a, w) = matches!(op, Plus | Minus | Times | Divide | Min | Max).then(|| side(a).zip(side(w)))??;
    let mut draft = Draft::new(Kind::Float, model.shape()).ok()?;
    let out = draft.items();
    let are_small = match op {
        Plus => each(a, w, out, |x, y| x + y),
        Minus => each(a, w, out, |x, y| x - y),
        Times => each(a, w, out, |x, y| x * y),
        Divide => each(a, w, out, |x, y| x / y),
        Min => each(a, w, out, smaller),
        _ => each(a, w, out, larger),
    };
    are_small.then(|| draft.finish())
}
