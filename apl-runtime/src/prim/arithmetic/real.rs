//! Tolerant comparison, and the functions of real numbers that are more than one instruction.

use super::{max, min};
use crate::array::integer::{NO_FRACTIONS, is_integer};
use crate::base::simd::math;

/// Whether `⎕CT` spans the gap. That settles equality unless the gap is 1 or more, when both may be integers.
#[inline]
pub(crate) fn are_close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * max::unchecked(a.abs(), b.abs())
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

#[inline]
pub(crate) fn floor(value: f64, tolerance: f64) -> f64 {
    // Unlike `round`, this needs no library call, so loops vectorise.
    let shift = NO_FRACTIONS.copysign(value);
    let nearest = if value.abs() < shift.abs() { value + shift - shift } else { value };
    if nearest - value > tolerance * max::unchecked(value.abs(), 1.0) { nearest - 1.0 } else { nearest }
}

/// The loops' own function wherever that has an answer, so that every route gives the same digits.
pub(crate) fn ln(value: f64) -> f64 {
    Some(math::ln(value)).filter(|result| !result.is_nan()).unwrap_or_else(|| value.ln())
}

/// Like [`ln`], for the sine or the cosine.
pub(crate) fn sine(value: f64, is_cosine: bool) -> f64 {
    let large = || if is_cosine { value.cos() } else { value.sin() };
    Some(math::sine(value, is_cosine.into())).filter(|result| !result.is_nan()).unwrap_or_else(large)
}

pub(crate) fn int_gcd(a: i64, b: i64) -> Option<i64> {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.try_into().ok()
}

/// Divides by the denominator of the simplest fraction that is tolerantly `a÷b`, so that rounding does not build up.
pub(crate) fn gcd(a: f64, b: f64, tolerance: f64) -> f64 {
    let (large, small) = (max::unchecked(a.abs(), b.abs()), min::unchecked(a.abs(), b.abs()));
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
