//! The loops for Booleans, integers and characters. One that overflows declines, and a wider type is tried.

use super::dyadic::exact;
use super::loops::{checked, either, flag, predicate, total, unary};
use super::pairing::{Extended, Pairing, Types};
use crate::array::Kind;
use crate::array::ScalarOp::{self, *};
use crate::prim::arithmetic::{Comparison, Lane, residue, times, with_definition};
use crate::{Array, Result};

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

/// The comparison that `op` is, with the arguments in its order.
#[inline]
pub(super) fn comparison<'a>(op: ScalarOp, pairing: &Pairing<'a>) -> Option<(Comparison, Pairing<'a>)> {
    let comparison = Comparison::of(op)?;
    let (a, w) = comparison.ordered(pairing.a?, pairing.w);
    Some((comparison, Pairing { a: Some(a), w, ..*pairing }))
}

/// A comparison of integers, or `=` or `≠` of characters, read as `kind`.
pub(super) fn compare(op: ScalarOp, pairing: &Pairing<'_>, kind: Kind) -> Result<Option<Array>> {
    fn compare<T: Lane>(op: ScalarOp, pairing: &Pairing<'_>, types: Types) -> Result<Option<Array>> {
        let Some((Comparison { is_equality, is_negated, .. }, pairing)) = comparison(op, pairing) else {
            return Ok(None);
        };
        match is_equality {
            true => pairing.run(types, &predicate(is_negated, |x: T, y| (x == y, 0_i8))),
            false => pairing.run(types, &predicate(is_negated, |x: T, y| (x < y, 0_i8))),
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
        Residue => with_lane!(kind, residues(pairing)),
        Power | And | Or | Binomial => {
            let results = checked(move |x, y| exact(op, x, y).map_or((0, -1), |result| (result, 0)));
            Ok(pairing.run(Types::all(Kind::I64), &results)?.map(Array::narrowed))
        }
        _ => compare(op, pairing, kind),
    }
}

fn arithmetic<T: Lane>(op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let types = Types::all(T::KIND);
    if op == Times && T::KIND == Kind::I64 {
        let halves = checked(|x: i64, y: i64| (i64::from(x as i32) * i64::from(y as i32), times::lane(x, y).1));
        let whole = checked(|x, y| (times::int(x, y).0, flag(times::int(x, y).1)));
        return pairing.run(types, &either(halves, whole));
    }
    with_definition!(op, [Plus Minus Times Min Max], |f| pairing.run(types, &checked(f::lane::<T>)), else Ok(None))
}

/// A sum, difference or product always fits twice the width.
fn widening<T: Lane, R: Lane + From<T>>(op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let types = Types::new(T::KIND, R::KIND);
    with_definition!(op, [Plus Minus Times], |f| pairing.run(types, &total(|x: T, y| f::lane(R::from(x), R::from(y)).0)), else Ok(None))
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
    pairing.run(Types::all(T::KIND), &total(|x: T, y| T::default().wrapping_sub(x) & y))
}

/// The value of an argument that is one integer.
pub(super) fn constant(argument: Option<Extended<'_>>) -> Option<i64> {
    argument.filter(|argument| argument.array.len() == 1)?.lent(0).integer()
}

/// The narrowest type for the residues of a modulus that is one integer other than 0.
pub(super) fn residue_kind(modulus: Option<i64>) -> Option<Kind> {
    modulus.filter(|&modulus| modulus != 0).map(|modulus| Kind::of_integer(modulus - modulus.signum()))
}

fn residues<T: Lane>(pairing: &Pairing<'_>) -> Result<Option<Array>> {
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
        _ if T::KIND == Kind::I64 => {
            pairing.run(types, &either(checked(residue::lane::<T>), total(|x, y| residue::int(x, y).0)))
        }
        _ => pairing.run(types, &checked(residue::lane::<T>)),
    }
}

/// `×w` or `|w`, unless a result does not fit.
pub(super) fn monadic(op: ScalarOp, pairing: &Pairing<'_>, kind: Kind) -> Result<Option<Array>> {
    fn sign<T: Lane>(pairing: &Pairing<'_>) -> Result<Option<Array>> {
        let sign = unary(|y: T| (y.clamp(T::wrapping(-1), T::wrapping(1)).into() as i8, 0_i8));
        pairing.run(Types::new(T::KIND, Kind::I8), &sign)
    }
    fn magnitude<T: Lane>(pairing: &Pairing<'_>) -> Result<Option<Array>> {
        pairing.run(Types::all(T::KIND), &unary(|y: T| (y.wrapping_abs(), y.wrapping_abs())))
    }
    if op == Times {
        return with_lane!(kind, sign(pairing));
    }
    with_lane!(kind, magnitude(pairing))?.map_or_else(|| magnitude::<i64>(pairing), |result| Ok(Some(result)))
}
