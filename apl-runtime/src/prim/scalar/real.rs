//! Arithmetic and tolerant comparison on single integers and floats.

use super::ScalarOp;
use crate::Array;
use crate::array::Scalar;
use crate::array::integer::{EXACT_LIMIT, is_in_wide_range, is_integer, is_small};
use crate::simd::math;

/// Plain comparison compiles to one vector instruction, which `f64::max` does not.
#[inline]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Whether `⎕CT` spans the gap. That settles equality unless the gap is 1 or more, when both may be integers.
#[inline]
pub(crate) fn are_close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * larger(a.abs(), b.abs())
}

/// Two integers compare exactly.
#[inline]
pub(crate) fn tolerantly_equal(a: f64, b: f64, tolerance: f64) -> bool {
    are_close(a, b, tolerance) && (a == b || !(is_integer(a) & is_integer(b)))
}

#[inline]
pub(crate) fn tolerantly_less(a: f64, b: f64, tolerance: f64) -> bool {
    (a < b) & !tolerantly_equal(a, b, tolerance)
}

/// Whether `result`, of float arithmetic on `arguments`, stands where a wide integer may be due.
#[inline(always)]
pub(crate) fn may_be_rounded<const N: usize>(arguments: [f64; N], result: f64) -> bool {
    arguments.into_iter().fold(is_in_wide_range(result), |all, argument| all & is_integer(argument))
}

/// A whole float, in integer storage if it is an integer.
#[inline]
pub(super) fn whole(value: f64) -> Array {
    if is_small(value) { Array::int(value as i64) } else { Array::float(value) }
}

#[inline]
pub(crate) fn floor(value: f64, tolerance: f64) -> f64 {
    // Adding 2*52 leaves no room for a fraction. Unlike `round`, this needs no library call, so loops vectorise.
    let shift = (EXACT_LIMIT / 2.0).copysign(value);
    let nearest = if value.abs() < shift.abs() { value + shift - shift } else { value };
    if nearest - value > tolerance * larger(value.abs(), 1.0) { nearest - 1.0 } else { nearest }
}

#[inline]
pub(crate) fn int_residue(modulus: i64, value: i64) -> i64 {
    if modulus == 0 {
        return value;
    }
    let remainder = value.wrapping_rem(modulus);
    if remainder != 0 && (remainder < 0) != (modulus < 0) { remainder + modulus } else { remainder }
}

#[inline]
pub(crate) fn residue(modulus: f64, value: f64, tolerance: f64) -> f64 {
    if modulus == 0.0 { value } else { residue_from(modulus, value, value % modulus, tolerance) }
}

/// The residue, given the `remainder` that has the sign of `value`. It has no branches, so that loops vectorise.
#[inline(always)]
pub(super) fn residue_from(modulus: f64, value: f64, remainder: f64, tolerance: f64) -> f64 {
    let quotient = value / modulus;
    let is_multiple =
        !quotient.is_finite() | ((quotient != 0.0) & are_close(quotient, quotient.round_ties_even(), tolerance));
    let result =
        if (remainder != 0.0) & ((remainder < 0.0) != (modulus < 0.0)) { remainder + modulus } else { remainder };
    if (is_multiple & !(is_integer(modulus) & is_integer(value))) | (result == modulus) { 0.0 } else { result }
}

/// Not a number where the result is complex.
#[inline]
pub(crate) fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        2.0 => base * base,
        3.0 => base * base * base,
        0.5 => base.sqrt(),
        _ => base.powf(exponent),
    }
}

/// The loops' own function wherever that has an answer, so that every route gives the same digits.
pub(super) fn ln(value: f64) -> f64 {
    Some(math::ln(value)).filter(|result| !result.is_nan()).unwrap_or_else(|| value.ln())
}

/// Like [`ln`], for the sine or the cosine.
pub(super) fn sine(value: f64, is_cosine: bool) -> f64 {
    let large = || if is_cosine { value.cos() } else { value.sin() };
    Some(math::sine(value, is_cosine.into())).filter(|result| !result.is_nan()).unwrap_or_else(large)
}

pub(super) fn int_gcd(a: i64, b: i64) -> Option<i64> {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.try_into().ok()
}

/// Divides by the denominator of the simplest fraction that is tolerantly `a÷b`, so that rounding does not build up.
pub(super) fn gcd(a: f64, b: f64, tolerance: f64) -> f64 {
    let (large, small) = (larger(a.abs(), b.abs()), smaller(a.abs(), b.abs()));
    let all_whole = large.fract() == 0.0 && small.fract() == 0.0;
    let (mut dividend, mut divisor) = (large, small);
    let (mut previous, mut denominator) = (1.0, 0.0);
    while divisor != 0.0 {
        let remainder = dividend % divisor;
        let quotient = ((dividend - remainder) / divisor).round();
        (previous, denominator) = (denominator, quotient * denominator + previous);
        if !all_whole && remainder <= tolerance * large * denominator {
            return small / denominator;
        }
        (dividend, divisor) = (divisor, remainder);
    }
    dividend
}

/// The result, if it is an integer that is cheap to find.
#[inline(always)]
pub(crate) fn on_ints(op: ScalarOp, a: i64, w: i64) -> Option<i64> {
    use ScalarOp::*;
    Some(match op {
        Plus => a.checked_add(w)?,
        Minus => a.checked_sub(w)?,
        Times => a.checked_mul(w)?,
        Divide if a.checked_rem(w)? == 0 => a / w,
        Power if w == 2 => a.checked_mul(a)?,
        Residue => int_residue(a, w),
        Min => a.min(w),
        Max => a.max(w),
        And if (a | w) & !1 == 0 => a & w,
        Or if (a | w) & !1 == 0 => a | w,
        Less => (a < w).into(),
        LessEqual => (a <= w).into(),
        Equal => (a == w).into(),
        GreaterEqual => (a >= w).into(),
        Greater => (a > w).into(),
        NotEqual => (a != w).into(),
        _ => return None,
    })
}

/// The result, if it is real, cheap to find, and of a magnitude below `limit`.
#[inline(always)]
pub(crate) fn on_floats(op: ScalarOp, a: f64, w: f64, tolerance: f64, limit: f64) -> Option<Scalar> {
    use ScalarOp::*;
    let truth = |holds: bool| Some(Scalar::Int(holds.into()));
    let value = match op {
        Plus => a + w,
        Minus => a - w,
        Times => a * w,
        Divide => a / w,
        Residue => residue(a, w, tolerance),
        Min => smaller(a, w),
        Max => larger(a, w),
        Power => power(a, w),
        Less => return truth(tolerantly_less(a, w, tolerance)),
        LessEqual => return truth(!tolerantly_less(w, a, tolerance)),
        Equal => return truth(tolerantly_equal(a, w, tolerance)),
        GreaterEqual => return truth(!tolerantly_less(a, w, tolerance)),
        Greater => return truth(tolerantly_less(w, a, tolerance)),
        NotEqual => return truth(!tolerantly_equal(a, w, tolerance)),
        _ => return None,
    };
    (value.abs() < limit).then_some(Scalar::Float(value))
}
