//! The scalar functions of real numbers, in decimal. Each gives `None` where binary has the answer or the error.

use super::circle::circle;
use super::working::Working;
use crate::array::Decimal;
use crate::array::ScalarOp::{self, *};
use crate::{Array, Result};

/// No decimal holds the factorial of anything greater.
const MOST_FACTORIAL: i128 = 2200;

fn rounded(op: ScalarOp, value: Working) -> Option<Result<Array>> {
    Some(value.rounded().map(Array::from).ok_or_else(|| op.refuses("has no finite result")))
}

fn are_close(a: Working, w: Working, tolerance: f64) -> bool {
    a.rounded().zip(w.rounded()).is_some_and(|(a, w)| a.compare(w, tolerance).is_eq())
}

fn floor(x: Working, tolerance: f64) -> Working {
    let nearest = x.nearest();
    let is_near =
        if nearest.is_zero() { are_close(x + 1, 1.into(), tolerance) } else { are_close(x, nearest, tolerance) };
    if is_near { nearest } else { x.floor() }
}

fn residue(a: Working, w: Working, tolerance: f64) -> Working {
    if a.is_zero() {
        return w;
    }
    let quotient = w / a;
    // From this size on, every decimal is whole.
    let is_huge = quotient.abs() > Working::read("1e70");
    if is_huge || are_close(quotient, quotient.nearest(), tolerance) { 0.into() } else { w - a * quotient.floor() }
}

fn gcd(mut a: Working, mut w: Working, tolerance: f64) -> Working {
    while !a.is_zero() {
        (a, w) = (residue(a, w, tolerance), a);
    }
    w.abs()
}

/// The product of `count` numbers from `top` down.
fn falling(top: Working, count: i128) -> Working {
    (0..count as i32).fold(1.into(), |product: Working, step| product * (top - step))
}

/// `None` at a pole, and beyond the range of decimals.
fn factorial(x: Working) -> Option<Working> {
    /// From here on, these terms of Stirling's series give more digits than a result has.
    const START: i32 = 1000;
    const TERMS: [(i32, i32); 7] = [(1, 12), (-1, 360), (1, 1260), (-1, 1680), (1, 1188), (-691, 360_360), (1, 156)];
    let whole = x.floor().rounded()?.whole().filter(|whole| whole.abs() <= MOST_FACTORIAL)?;
    if x == x.floor() {
        return (whole >= 0).then(|| falling(x, whole));
    }
    let steps = (START - whole as i32).max(0);
    let z = x + steps;
    let series =
        TERMS.iter().rfold(Working::from(0), |sum, &(over, under)| sum / (z * z) + Working::from(over) / under);
    Some((z * z.ln() - z + series / z).exp() * (Working::pi() * z * 2).sqrt() / falling(z, steps.into()))
}

/// Exact, unless the modulus is too long for an integer and the distance to a multiple is negligible beside it.
fn whole_residue(a: i128, w: i128, tolerance: f64) -> i128 {
    let rest = (w % a + a) % a;
    let distance = rest.abs().min((a - rest).abs());
    let is_near = distance < w.abs() && distance as f64 <= tolerance * a.abs() as f64;
    if is_near && i64::try_from(a).is_err() { 0 } else { rest }
}

fn on_wholes(op: ScalarOp, a: i128, w: i128, tolerance: f64) -> Option<i128> {
    match op {
        Plus => Some(a + w),
        Minus => Some(a - w),
        Times => a.checked_mul(w),
        Divide if w != 0 && a % w == 0 => Some(a / w),
        Residue if a != 0 => Some(whole_residue(a, w, tolerance)),
        _ => None,
    }
}

pub(super) fn dyadic(op: ScalarOp, a: Decimal, w: Decimal, tolerance: f64) -> Option<Result<Array>> {
    if let Some(result) = a.whole().zip(w.whole()).and_then(|(a, w)| Decimal::new(on_wholes(op, a, w, tolerance)?, 0)) {
        return Some(Ok(result.into()));
    }
    let order = a.compare(w, if op.is_predicate() { tolerance } else { 0.0 });
    Some(Ok(match op {
        Less => order.is_lt().into(),
        LessEqual => order.is_le().into(),
        Equal => order.is_eq().into(),
        GreaterEqual => order.is_ge().into(),
        Greater => order.is_gt().into(),
        NotEqual => order.is_ne().into(),
        Min | Max => (if order.is_lt() == (op == Min) { a } else { w }).into(),
        _ => return rounded(op, calculated(op, a, w, tolerance)?),
    }))
}

fn calculated(op: ScalarOp, a: Decimal, w: Decimal, tolerance: f64) -> Option<Working> {
    let (x, y, zero) = (Working::from(a), Working::from(w), Working::from(0));
    let tolerance = if a.whole().and(w.whole()).is_some() { 0.0 } else { tolerance };
    Some(match op {
        Plus => x + y,
        Minus => x - y,
        Times => x * y,
        Divide if y != zero => x / y,
        Residue => residue(x, y, tolerance),
        Power if x > zero => x.pow(y),
        Power if x == zero && y > zero => zero,
        // The library takes a negative base only with a small power.
        Power
            if let (digits, zeros @ 0..) = w.parts()
                && x < zero =>
        {
            (-x).pow(y) * if zeros == 0 && digits % 2 != 0 { -1 } else { 1 }
        }
        Root if x != zero && y > zero => y.pow(Working::from(1) / x),
        Log if x > zero && y > zero && x != 1.into() => y.ln() / x.ln(),
        Or => gcd(x, y, tolerance),
        And if x == zero || y == zero => zero,
        And => x * (y / gcd(x, y, tolerance)).nearest(),
        Circle => circle(a.whole()?.try_into().ok()?, y)?,
        Binomial => {
            let Some((chosen, all)) = a.whole().zip(w.whole()) else {
                return Some(factorial(y)? / (factorial(x)? * factorial(y - x)?));
            };
            let count = Some(chosen.min(all - chosen)).filter(|count| (0..=10 * MOST_FACTORIAL).contains(count))?;
            falling(y, count) / falling((count as i32).into(), count)
        }
        _ => return None,
    })
}

pub(super) fn monadic(op: ScalarOp, w: Decimal, tolerance: f64) -> Option<Result<Array>> {
    let (x, zero) = (Working::from(w), Working::from(0));
    let value = match op {
        Plus => x,
        Minus => -x,
        Times => (w.parts().0.signum() as i32).into(),
        Divide if x != zero => Working::from(1) / x,
        Residue => x.abs(),
        Min => floor(x, tolerance),
        Max => -floor(-x, tolerance),
        Power => x.exp(),
        Log if x > zero => x.ln(),
        Root if x >= zero => x.sqrt(),
        Circle => x * Working::pi(),
        Binomial => factorial(x)?,
        _ => return None,
    };
    rounded(op, value)
}
