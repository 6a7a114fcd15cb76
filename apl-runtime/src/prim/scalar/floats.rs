//! The loops for floats and complex numbers. They decline where a wide integer is due, and never read one.

use super::integers::{comparison, constant, residue_kind};
use super::loops::{Loop, checked, either, flag, predicate, total, unary};
use super::pairing::{Extended, Pairing, Types};
use crate::array::ScalarOp::{self, *};
use crate::array::integer::{below, finite, is_in_wide_range, is_integer, may_be_rounded, small};
use crate::array::{Kind, Scalar};
use crate::base::simd::math;
use crate::prim::arithmetic::real::{self, are_close, tolerantly_equal, tolerantly_less};
use crate::prim::arithmetic::{Comparison, complex, divide, power, residue, with_definition};
use crate::{Array, Complex, Context, Result};

const FLOATS: Types = Types { read: Kind::Float, made: Kind::Float, stored: Kind::Float };
/// Whole numbers below this pass through [`math::to_int`], and the quotient of two cannot round to a third.
const SMALL: f64 = (1_u64 << 50) as f64;

/// For a function that is exact on integers. Large results take a second, more careful loop.
#[inline(always)]
fn unrounded(f: impl Fn(f64, f64) -> f64 + Copy + Sync) -> impl Loop {
    let carefully = move |x, y| {
        let result = f(x, y);
        (result, flag(!result.is_finite() | may_be_rounded([x, y], result)))
    };
    either(checked(move |x, y| small(f(x, y))), checked(carefully))
}

pub(super) fn dyadic(cx: &Context, op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    match op {
        Divide => {
            let zero_gives_zero = cx.settings().zero_division_is_zero;
            let with_zeros = move |x: f64, y: f64| {
                let is_special = (y == 0.0) & (zero_gives_zero | (x == 0.0));
                finite(if is_special { f64::from(u8::from(!zero_gives_zero)) } else { divide::unchecked(x, y) })
            };
            pairing.run(FLOATS, &either(checked(|x: f64, y: f64| finite(divide::unchecked(x, y))), checked(with_zeros)))
        }
        Residue => residues(pairing, cx.tolerance()),
        Min | Max => {
            with_definition!(op, [Min Max], |f| pairing.run(FLOATS, &total(f::unchecked::<f64>)), else Ok(None))
        }
        Power => match (pairing.w.array.len(), pairing.w.lent(0).as_scalar(), pairing.a) {
            (1, Some(Scalar::Float(0.5)), Some(base)) => {
                pairing.only(base).run(FLOATS, &unary(|x: f64| finite(x.sqrt())))
            }
            _ if constant(Some(pairing.w)) == Some(3) => {
                pairing.run(FLOATS, &unrounded(|x, _| power::unchecked(x, 3.0)))
            }
            _ => pairing.run(FLOATS, &unrounded(power::unchecked)),
        },
        Log => pairing.run(FLOATS, &checked(|x: f64, y: f64| finite(if x > 0.0 { y.ln() / x.ln() } else { f64::NAN }))),
        Circle => {
            let (Some(code), values) = (constant(pairing.a), pairing.only(pairing.w)) else { return Ok(None) };
            let any = unary(move |y| finite(complex::real_circle(code, y)));
            match code {
                1 | 2 => values.run(
                    FLOATS,
                    &either(
                        unary(
                            #[inline(always)]
                            move |y| finite(math::sine(y, code as u64 - 1)),
                        ),
                        any,
                    ),
                ),
                _ => values.run(FLOATS, &any),
            }
        }
        _ => with_definition!(op, [Plus Minus Times], |f| pairing.run(FLOATS, &unrounded(f::unchecked)),
            else compare(op, pairing, cx.tolerance())),
    }
}

/// The first loop leaves out the test for two integers, which only large numbers that are close need.
fn compare(op: ScalarOp, pairing: &Pairing<'_>, tolerance: f64) -> Result<Option<Array>> {
    let Some((Comparison { is_equality, is_negated, .. }, pairing)) = comparison(op, pairing) else { return Ok(None) };
    let types = Types::new(Kind::Float, Kind::Bool);
    let equals = |argument: Extended<'_>| {
        (pairing.count >= 256 && argument.array.len() == 1).then(|| equal_range(&argument.lent(0), tolerance))?
    };
    let range = match (pairing.a, is_equality) {
        (Some(a), true) if let Some(range) = equals(pairing.w) => Some((a, range)),
        (Some(a), false) if let Some([least, _]) = equals(pairing.w) => Some((a, [f64::MIN, least.next_down()])),
        (Some(a), true) if let Some(range) = equals(a) => Some((pairing.w, range)),
        (Some(a), false) if let Some([_, most]) = equals(a) => Some((pairing.w, [most.next_up(), f64::MAX])),
        _ => None,
    };
    if let Some((values, [least, most])) = range {
        return pairing
            .only(values)
            .run(types, &predicate(is_negated, move |_, y: f64| ((least <= y) & (y <= most), 0_i8)));
    }
    let close =
        move |x: f64, y: f64| (are_close(x, y, tolerance), flag(are_close(x, y, tolerance) & ((x - y).abs() >= 1.0)));
    let carefully = predicate(is_negated, move |x, y| {
        (if is_equality { tolerantly_equal(x, y, tolerance) } else { tolerantly_less(x, y, tolerance) }, 0_i8)
    });
    if is_equality {
        return pairing.run(types, &either(predicate(is_negated, close), carefully));
    }
    pairing.run(types, &either(predicate(is_negated, move |x, y| ((x < y) & !close(x, y).0, close(x, y).1)), carefully))
}

/// The least and greatest floats that equal `constant`, unless it is so large that integers among those do not.
fn equal_range(constant: &Array, tolerance: f64) -> Option<[f64; 2]> {
    let constant = constant.as_scalar()?.exact_float().filter(|constant| constant.abs() * tolerance < 0.25)?;
    let edge = |direction: f64| {
        let (mut equal, mut unequal) = (constant, constant + direction * 4.0 * tolerance * constant.abs());
        loop {
            let middle = equal.midpoint(unequal);
            if middle == equal || middle == unequal {
                return if are_close(unequal, constant, tolerance) { unequal } else { equal };
            }
            *if are_close(middle, constant, tolerance) { &mut equal } else { &mut unequal } = middle;
        }
    };
    Some([edge(-1.0), edge(1.0)])
}

fn residues(pairing: &Pairing<'_>, tolerance: f64) -> Result<Option<Array>> {
    let is_small = |modulus: f64, value: f64| (modulus != 0.0) & (modulus.abs() < SMALL) & (value.abs() < SMALL);
    if let Some(stored) = residue_kind(constant(pairing.a)) {
        let of_integers = checked(move |modulus: f64, value: f64| {
            (residue::whole(modulus, value), flag(!(is_small(modulus, value) & is_integer(value))))
        });
        if let Some(result) = pairing.run(Types { stored, ..FLOATS }, &of_integers)? {
            return Ok(Some(result));
        }
    }
    // A fused multiplication gives the exact remainder, unless the quotient has rounded to a whole number.
    let quickly = checked(move |modulus: f64, value: f64| {
        let quotient = value / modulus;
        let result = residue::from_remainder(modulus, value, (-quotient.trunc()).mul_add(modulus, value), tolerance);
        (result, flag(!is_small(modulus, value)))
    });
    pairing.run(FLOATS, &either(quickly, total(move |x, y| residue::float(x, y, tolerance))))
}

pub(super) fn complex(op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let types = Types::all(Kind::Complex);
    // Only a real result can stand where a wide integer is due.
    let tested = |z: Complex| (z, finite(z.re).1 | finite(z.im).1 | flag((z.im == 0.0) & is_in_wide_range(z.re)));
    if op == Divide {
        return pairing.run(types, &checked(move |x, y| tested(complex::divide(x, y))));
    }
    with_definition!(op, [Plus Minus Times], |f| pairing.run(types, &checked(move |x, y| tested(f::unchecked(x, y)))), else Ok(None))
}

pub(super) fn monadic_complex(op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let checked = |z: Complex| (z, finite(z.re).1 | finite(z.im).1);
    match op {
        Power => {
            let of_angles = unary(
                #[inline(always)]
                move |z: Complex| {
                    let turn = complex::turn(z.im, math::sine(z.im, 1), math::sine(z.im, 0));
                    (turn, finite(turn.re).1 | flag(z.re != 0.0))
                },
            );
            pairing.run(Types::all(Kind::Complex), &either(of_angles, unary(move |z| checked(complex::exp(z)))))
        }
        Plus => pairing.run(Types::all(Kind::Complex), &unary(move |z: Complex| checked(z.conj()))),
        Residue => {
            pairing.run(Types::new(Kind::Complex, Kind::Float), &unary(|z: Complex| finite(complex::magnitude(z))))
        }
        _ => Ok(None),
    }
}

pub(super) fn monadic(op: ScalarOp, pairing: &Pairing<'_>, tolerance: f64) -> Result<Option<Array>> {
    match op {
        Min | Max => {
            let sign = if op == Min { 1.0 } else { -1.0 };
            let whole = move |x: f64| sign * real::floor(sign * x, tolerance);
            let narrow = unary(move |x| (math::to_int(whole(x)) as i32, below(f64::from(i32::MAX), x).1));
            let results = match pairing.run(Types::new(Kind::Float, Kind::I32), &narrow)? {
                None => pairing.run(FLOATS, &unary(move |x| (whole(x), 0_i8)))?,
                results => results,
            };
            Ok(results.map(Array::narrowed))
        }
        Residue => pairing.run(FLOATS, &unary(|x: f64| (x.abs(), 0_i8))),
        Times => pairing
            .run(Types::new(Kind::Float, Kind::I8), &unary(|x: f64| (i8::from(x > 0.0) - i8::from(x < 0.0), 0_i8))),
        Power => pairing.run(
            FLOATS,
            &unary(
                #[inline(always)]
                |x| finite(math::exp(x)),
            ),
        ),
        Log => pairing.run(
            FLOATS,
            &unary(
                #[inline(always)]
                |x| finite(math::ln(x)),
            ),
        ),
        _ => Ok(None),
    }
}
