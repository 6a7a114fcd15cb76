//! What each dyadic scalar function gives for two simple scalars.

use crate::array::Scalar;
use crate::array::ScalarOp::{self, *};
use crate::base::error::DmxMessage;
use crate::prim::arithmetic::{
    complex, gamma, minus, on_floats, on_ints, plus, power, real, times, unless_failed, with_definition,
};
use crate::{Array, Complex, Context, Result};

pub(super) fn apply(cx: &Context, op: ScalarOp, a: Scalar, w: Scalar) -> Result<Array> {
    let tolerance = cx.tolerance();
    if let Some(result) = on_reals(op, a, w, tolerance) {
        return Ok(result.into());
    }
    let (Some(x), Some(y)) = (a.to_complex(), w.to_complex()) else {
        return match op {
            Equal | NotEqual => Ok(((a == w) == (op == Equal)).into()),
            _ if a.decimal_order(w, 0.0).is_some() => {
                Err(op.refuses("was given a decimal that is too large for ⎕FR←645"))
            }
            _ => Err(op.needs_numbers()),
        };
    };
    let all_real = x.im == 0.0 && y.im == 0.0;
    let gcd = || if all_real { real::gcd(x.re, y.re, tolerance).into() } else { complex::gcd(x, y, tolerance) };
    let value = match op {
        Plus => plus::unchecked(x, y),
        Minus => minus::unchecked(x, y),
        Times => times::unchecked(x, y),
        Divide => quotient(cx, op, x, y)?,
        Residue => complex::residue(x, y, tolerance),
        Power => complex::power(x, y),
        Log if x == Complex::ZERO || y == Complex::ZERO => return Err(op.refuses("is not defined for 0")),
        Log => quotient(cx, op, y.ln(), x.ln())?,
        Binomial if all_real => return finite(op, gamma::binomial(x.re, y.re).into()).map(tidied),
        Binomial => gamma::complex_binomial(x, y),
        Circle => {
            let value = a.to_int().and_then(|code| complex::circle(code, y));
            value.ok_or_else(|| op.refuses("needs a whole number from ¯12 to 12 on the left"))?
        }
        Root if x == Complex::from(3.0) && y.im == 0.0 && y.re >= 0.0 => y.re.cbrt().into(),
        Root => return Power.dyadic(cx, w.into(), finite(op, quotient(cx, op, Complex::ONE, x)?)?),
        And if x == Complex::ZERO || y == Complex::ZERO => Complex::ZERO,
        And if all_real => (x.re * (y.re / gcd().re).round()).into(),
        And => x * complex::divide(y, gcd()),
        Or => gcd(),
        Nand | Nor => {
            let (Some(x @ 0..=1), Some(y @ 0..=1)) = (a.to_int(), w.to_int()) else {
                return Err(op.refuses("needs 0 or 1"));
            };
            return Ok(Array::int(1 - if op == Nand { x & y } else { x | y }));
        }
        Equal | NotEqual => return Ok((complex::equal(x, y, tolerance) == (op == Equal)).into()),
        Min | Max | Less | LessEqual | GreaterEqual | Greater => {
            let real = |side: Scalar| if side.is_wide() { Some(side) } else { side.to_float().map(Scalar::Float) };
            let result = real(a).zip(real(w)).and_then(|(x, y)| on_reals(op, x, y, tolerance));
            return result.map(Array::from).ok_or_else(|| op.refuses("needs real numbers"));
        }
    };
    finite(op, value)
}

/// The result for two real numbers, if it is exact, or else real, finite and cheap to find.
#[inline(always)]
pub(super) fn on_reals(op: ScalarOp, a: Scalar, w: Scalar, tolerance: f64) -> Option<Scalar> {
    if let Some(x) = a.integer()
        && let Some(y) = w.integer()
        && let Some(result) = exact(op, x, y).map(Scalar::Int).or_else(|| overflowed(op, x, y).map(Scalar::Float))
    {
        return Some(result);
    }
    match (a, w) {
        (Scalar::Int(x), Scalar::Float(y)) | (Scalar::Float(y), Scalar::Int(x)) if matches!(op, Min | Max) => {
            // The integer is kept as it is, and wins a tie, so that the order of the arguments does not matter.
            let order = (x as f64).total_cmp(&y).then_with(|| i128::from(x).cmp(&(y as i128)));
            Some(if order.is_eq() || order.is_lt() == (op == Min) { Scalar::Int(x) } else { Scalar::Float(y) })
        }
        _ => {
            let float = |side| match side {
                Scalar::Int(value) => Some(value as f64),
                Scalar::Float(value) => Some(value),
                _ => None,
            };
            on_floats(op, float(a)?, float(w)?, tolerance)
                .filter(|result| !matches!(result, Scalar::Float(value) if !value.is_finite()))
        }
    }
}

/// The float nearest to a sum, difference or product that does not fit.
fn overflowed(op: ScalarOp, a: i64, w: i64) -> Option<f64> {
    let (a, w) = (i128::from(a), i128::from(w));
    with_definition!(op, [Plus Minus Times], |f| Some(f::unchecked(a, w) as f64), else None)
}

/// The result for two integers, if it is an integer that fits.
pub(super) fn exact(op: ScalarOp, a: i64, w: i64) -> Option<i64> {
    match op {
        Power if a == -1 => Some(1 - 2 * (w & 1)),
        Binomial => gamma::int_binomial(a, w),
        Power => unless_failed(power::int(a, w)),
        Or => real::int_gcd(a, w),
        And if a == 0 || w == 0 => Some(0),
        And => a.checked_mul(w / real::int_gcd(a, w)?),
        _ => on_ints(op, a, w),
    }
}

fn quotient(cx: &Context, op: ScalarOp, dividend: Complex, divisor: Complex) -> Result<Complex> {
    let ratio = complex::divide(dividend, divisor);
    // A divisor that is below the normal floats counts as zero, where it leaves no finite quotient.
    if ratio.is_finite() || divisor.l1_norm() >= f64::MIN_POSITIVE {
        Ok(ratio)
    } else if op == Divide && cx.settings().zero_division_is_zero {
        Ok(Complex::ZERO)
    } else if dividend == Complex::ZERO || (op == Divide && dividend.norm() < cx.tolerance()) {
        // Dyalog takes a dividend below `⎕CT` for zero here.
        Ok(Complex::ONE)
    } else {
        Err(op.refuses("would divide by zero").known_as(DmxMessage::ZeroDivisor))
    }
}

pub(super) fn finite(op: ScalarOp, value: Complex) -> Result<Array> {
    match op {
        _ if value.is_finite() => Ok(Array::complex(value.re, value.im)),
        Plus | Minus | Times => Err(op.refuses("has no finite result").known_as(DmxMessage::Overflow)),
        _ => Err(op.refuses("has no finite result")),
    }
}

/// Puts an integer in integer storage, where later work on it is quicker.
pub(super) fn tidied(value: Array) -> Array {
    match value.as_scalar() {
        Some(Scalar::Float(x)) if x.fract() == 0.0 => Array::whole(x),
        _ => value,
    }
}
