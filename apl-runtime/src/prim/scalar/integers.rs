//! The loops for Booleans, integers and characters. One that overflows declines, and a wider type is tried.

use super::ScalarOp::{self, *};
use super::dyadic::exact;
use super::loops::{checked, either, flag, predicate, total, unary};
use super::pairing::{Feed, Pairing, Types};
use super::real::int_residue;
use crate::array::{Integer, Kind};
use crate::simd::math::{to_float, to_int};
use crate::{Array, Result};
use std::ops::{BitAnd, BitOr, BitXor};

/// The arithmetic of one width. Each flag is negative if the result does not fit.
pub(super) trait Lane:
    Integer + Default + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    fn sum(self, other: Self) -> (Self, Self);
    fn difference(self, other: Self) -> (Self, Self);
    /// It may also decline a product that only just fits.
    fn product(self, other: Self) -> (Self, Self);
    /// `self|value`, by way of floats, whose division vectorises.
    fn residue(self, value: Self) -> (Self, Self);
    fn magnitude(self) -> Self;
}

macro_rules! lanes {
    ($($type:ty: |$x:ident, $y:ident| $product:expr, $residue:expr;)*) => {$(
        impl Lane for $type {
            #[inline(always)]
            fn sum(self, other: Self) -> (Self, Self) {
                let sum = self.wrapping_add(other);
                (sum, (self ^ sum) & (other ^ sum))
            }
            #[inline(always)]
            fn difference(self, other: Self) -> (Self, Self) {
                let difference = self.wrapping_sub(other);
                (difference, (self ^ other) & (self ^ difference))
            }
            #[inline(always)]
            fn product(self, $y: Self) -> (Self, Self) { let $x = self; ($x.wrapping_mul($y), -Self::from($product)) }
            #[inline(always)]
            fn residue(self, $y: Self) -> (Self, Self) { let $x = self; $residue }
            #[inline(always)]
            fn magnitude(self) -> Self { self.wrapping_abs() }
        }
    )*};
}

lanes! {
    i8: |x, y| i16::from(x) * i16::from(y) != i16::from(x.wrapping_mul(y)), (short_residue(x.into(), y.into()) as i8, 0);
    i16: |x, y| ((i32::from(x) * i32::from(y)) >> 16) as i16 != x.wrapping_mul(y) >> 15, (short_residue(x, y), 0);
    i32: |x, y| (x as f32 * y as f32).abs() > 2.147e9, (long_residue(x.into(), y.into()) as i32, 0);
    i64: |x, y| (x.wrapping_add(1 << 31) | y.wrapping_add(1 << 31)) >> 32 != 0,
        (long_residue(to_float(x), to_float(y)), flag((x.wrapping_add(1 << 50) | y.wrapping_add(1 << 50)) >> 51 != 0));
}

/// The quotient is too far from any other whole number to round to it.
#[inline(always)]
fn short_residue(modulus: i16, value: i16) -> i16 {
    const ROUNDER: f32 = (3 << 22) as f32;
    let (divisor, dividend) = (f32::from(modulus), f32::from(value));
    let quotient = ((dividend / divisor).floor() + ROUNDER).to_bits() as i16;
    value.wrapping_sub(modulus.wrapping_mul(quotient))
}

#[inline(always)]
fn long_residue(modulus: f64, value: f64) -> i64 {
    to_int(if modulus == 0.0 { value } else { value - modulus * (value / modulus).floor() })
}

macro_rules! with_lane {
    ($kind:expr, $function:ident($($argument:expr),*)) => {
        match $kind.bits() {
            ..=8 => $function::<i8>($($argument),*),
            16 => $function::<i16>($($argument),*),
            32 => $function::<i32>($($argument),*),
            _ => $function::<i64>($($argument),*),
        }
    };
}

/// The results of `op` for 0 0, 0 1, 1 0 and 1 1, if they are Booleans.
#[inline]
pub(super) fn truth_table(op: ScalarOp) -> Option<[u8; 4]> {
    Some(match op {
        And | Times | Min => [0, 0, 0, 1],
        Or | Max => [0, 1, 1, 1],
        Nand => [1, 1, 1, 0],
        Nor => [1, 0, 0, 0],
        Less | Residue => [0, 1, 0, 0],
        LessEqual | Binomial => [1, 1, 0, 1],
        Equal => [1, 0, 0, 1],
        GreaterEqual | Power => [1, 0, 1, 1],
        Greater => [0, 0, 1, 0],
        NotEqual => [0, 1, 1, 0],
        _ => return None,
    })
}

/// `op` on arguments that are all 0 or 1, if its results are.
pub(super) fn logic(op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let Some([neither, right, left, both]) = truth_table(op) else { return Ok(None) };
    let (kind, ones) = if pairing.has_short_runs() { (Kind::I8, 1) } else { (Kind::Bool, u8::MAX) };
    // Every function of two bits is an exclusive or of some of these terms.
    let [one, x_term, y_term, xy_term] =
        [neither, neither ^ left, neither ^ right, neither ^ left ^ right ^ both].map(|bit| bit * ones);
    let combine = total(move |x: u8, y: u8| one ^ (y & y_term) ^ (x & (x_term ^ (y & xy_term))));
    pairing.run(Types { stored: Kind::Bool, ..Types::all(kind) }, &combine)
}

/// For the six comparisons: whether equality is tested, whether the answer is negated, and the arguments in order.
#[inline]
pub(super) fn comparison<'a>(op: ScalarOp, pairing: &Pairing<'a>) -> Option<(bool, bool, Pairing<'a>)> {
    let pairing = match op {
        Equal | NotEqual | Less | GreaterEqual => *pairing,
        Greater | LessEqual => Pairing { a: Some(pairing.w), w: pairing.a?, ..*pairing },
        _ => return None,
    };
    Some((matches!(op, Equal | NotEqual), matches!(op, NotEqual | GreaterEqual | LessEqual), pairing))
}

/// A comparison of integers, or `=` or `≠` of characters, read as `kind`.
pub(super) fn compare(op: ScalarOp, pairing: &Pairing<'_>, kind: Kind) -> Result<Option<Array>> {
    fn compare<T: Lane>(op: ScalarOp, pairing: &Pairing<'_>, types: Types) -> Result<Option<Array>> {
        match comparison(op, pairing) {
            Some((true, is_negated, pairing)) => pairing.run(types, &predicate(is_negated, |x: T, y| (x == y, 0_i8))),
            Some((false, is_negated, pairing)) => pairing.run(types, &predicate(is_negated, |x: T, y| (x < y, 0_i8))),
            None => Ok(None),
        }
    }
    with_lane!(kind, compare(op, pairing, Types::new(kind.max(Kind::I8), Kind::Bool)))
}

/// `op` on integers of `kind`, if a loop covers it and every result is an integer that fits.
#[inline]
pub(super) fn dyadic(op: ScalarOp, pairing: &Pairing<'_>, kind: Kind) -> Result<Option<Array>> {
    match op {
        Times if let Some(pairing) = with_mask_first(pairing) => with_lane!(kind, masked(&pairing)),
        Plus | Minus | Times | Min | Max => match with_lane!(kind, arithmetic(op, pairing))? {
            None if kind <= Kind::I8 => widening::<i8, i16>(op, pairing),
            None if kind == Kind::I16 => widening::<i16, i32>(op, pairing),
            None if kind == Kind::I32 => widening::<i32, i64>(op, pairing),
            result => Ok(result),
        },
        Residue => with_lane!(kind, residue(pairing)),
        Power | And | Or | Binomial => {
            let results = checked(move |x, y| exact(op, x, y).map_or((0, -1), |result| (result, 0)));
            Ok(pairing.run(Types::all(Kind::I64), &results)?.map(Array::narrowed))
        }
        _ => compare(op, pairing, kind),
    }
}

fn arithmetic<T: Lane>(op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let types = Types::all(T::KIND);
    match op {
        Plus => pairing.run(types, &checked(T::sum)),
        Minus => pairing.run(types, &checked(T::difference)),
        Times if T::KIND == Kind::I64 => {
            let halves = checked(|x: i64, y: i64| (i64::from(x as i32) * i64::from(y as i32), Lane::product(x, y).1));
            let whole = checked(|x: i64, y| x.checked_mul(y).map_or((0, -1), |product| (product, 0)));
            pairing.run(types, &either(halves, whole))
        }
        Times => pairing.run(types, &checked(T::product)),
        Min => pairing.run(types, &total(T::min)),
        _ => pairing.run(types, &total(T::max)),
    }
}

/// A sum, difference or product always fits twice the width.
fn widening<T: Lane, R: Lane + From<T>>(op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let types = Types::new(T::KIND, R::KIND);
    match op {
        Plus => pairing.run(types, &total(|x: T, y| R::from(x).sum(R::from(y)).0)),
        Minus => pairing.run(types, &total(|x: T, y| R::from(x).difference(R::from(y)).0)),
        _ => pairing.run(types, &total(|x: T, y| R::from(x).product(R::from(y)).0)),
    }
}

fn with_mask_first<'a>(pairing: &Pairing<'a>) -> Option<Pairing<'a>> {
    let (a, w) = (pairing.a?, pairing.w);
    [(a, w), (w, a)].into_iter().find(|sides| sides.0.array.kind() == Kind::Bool).map(|(a, w)| Pairing {
        a: Some(a),
        w,
        ..*pairing
    })
}

/// A product with a Boolean cannot overflow, and needs no multiplication.
fn masked<T: Lane>(pairing: &Pairing<'_>) -> Result<Option<Array>> {
    pairing.run(Types::all(T::KIND), &total(|x: T, y| T::default().difference(x).0 & y))
}

/// The value of an argument that is one integer.
pub(super) fn constant(feed: Option<Feed<'_>>) -> Option<i64> {
    feed.filter(|feed| feed.array.len() == 1)?.lent(0).integer()
}

/// The narrowest type for the residues of a modulus that is one integer other than 0.
pub(super) fn residue_kind(modulus: Option<i64>) -> Option<Kind> {
    modulus.filter(|&modulus| modulus != 0).map(|modulus| Kind::of_integer(modulus - modulus.signum()))
}

fn residue<T: Lane>(pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let modulus = constant(pairing.a);
    let types = Types { stored: residue_kind(modulus).unwrap_or(T::KIND), ..Types::all(T::KIND) };
    let (values, one) = (pairing.only(pairing.w), T::wrapping(1));
    match modulus {
        Some(2) => {
            values.run(Types::new(T::KIND, Kind::Bool), &predicate(false, move |_, y: T| (y & one == one, 0_i8)))
        }
        Some(modulus @ 1..) if modulus.count_ones() == 1 => {
            let mask = T::wrapping(modulus - 1);
            values.run(types, &unary(move |y: T| (y & mask, 0_i8)))
        }
        _ if T::KIND == Kind::I64 => pairing.run(types, &either(checked(T::residue), total(int_residue))),
        _ => pairing.run(types, &checked(T::residue)),
    }
}

/// `×w` or `|w`, unless a result does not fit.
pub(super) fn monadic(op: ScalarOp, pairing: &Pairing<'_>, kind: Kind) -> Result<Option<Array>> {
    fn sign<T: Lane>(pairing: &Pairing<'_>) -> Result<Option<Array>> {
        let sign = unary(|y: T| (y.clamp(T::wrapping(-1), T::wrapping(1)).into() as i8, 0_i8));
        pairing.run(Types::new(T::KIND, Kind::I8), &sign)
    }
    fn magnitude<T: Lane>(pairing: &Pairing<'_>) -> Result<Option<Array>> {
        pairing.run(Types::all(T::KIND), &unary(|y: T| (y.magnitude(), y.magnitude())))
    }
    if op == Times {
        return with_lane!(kind, sign(pairing));
    }
    with_lane!(kind, magnitude(pairing))?.map_or_else(|| magnitude::<i64>(pairing), |result| Ok(Some(result)))
}
