//! Factorials and binomial coefficients, extended by the gamma function. Poles give results that are not finite.

use crate::Complex;
use std::f64::consts::{PI, TAU};

pub(crate) fn factorial(x: f64) -> f64 {
    if x.fract() == 0.0 && (0.0..=170.0).contains(&x) {
        (2..=x as u32).map(f64::from).product()
    } else {
        libm::tgamma(x + 1.0)
    }
}

/// `!n`, if it is an integer that fits.
pub(crate) fn int_factorial(n: i64) -> Option<i64> {
    (n >= 0).then(|| (1..=n).try_fold(1, i64::checked_mul))?
}

/// `k!n`, if it fits.
pub(crate) fn int_binomial(k: i64, n: i64) -> Option<i64> {
    let (k, n) = (i128::from(k), i128::from(n));
    let (k, n, sign_power) = match (k < 0, n < 0, n < k) {
        (false, false, false) => (k, n, 0),
        (false, true, _) => (k, k - n - 1, k),
        (true, true, false) => (-n - 1, -k - 1, n - k),
        _ => return Some(0),
    };
    // Each step at least doubles the count, so the loop is short.
    let k = k.min(n - k);
    let ways = (1..=k).try_fold(1_i128, |ways, taken| Some(ways.checked_mul(n - k + taken)? / taken))?;
    (if sign_power % 2 == 0 { ways } else { -ways }).try_into().ok()
}

/// A logarithm of `!z`: Stirling's series, after moving `z` far enough right for it to converge.
pub(crate) fn log_factorial(z: Complex) -> Complex {
    if z.re < -1.0 {
        return (PI * z / (PI * z).sin()).ln() - log_factorial(-z);
    }
    let (mut shifted, mut product) = (z, Complex::ONE);
    while shifted.norm() < 15.0 {
        shifted += 1.0;
        product *= shifted;
    }
    let inverse = shifted.inv();
    let coefficients = [1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0];
    let series = coefficients.iter().fold(Complex::ZERO, |sum, term| sum * inverse * inverse + term) * inverse;
    (shifted + 0.5) * shifted.ln() - shifted + TAU.ln() / 2.0 + series - product.ln()
}

/// The ways to choose `k` of `n`, for whole numbers with `0≤k≤n`.
fn choose(k: f64, n: f64) -> f64 {
    let k = k.min(n - k);
    let (mut ways, mut taken) = (1.0_f64, 1.0);
    while taken <= k && ways.is_finite() {
        let factor = n - k + taken;
        ways = if (ways * factor).is_finite() { ways * factor / taken } else { ways / taken * factor };
        taken += 1.0;
    }
    ways.round()
}

pub(crate) fn binomial(k: f64, n: f64) -> f64 {
    let alternating = |power: f64| if power % 2.0 == 0.0 { 1.0 } else { -1.0 };
    let is_pole = |x: f64| x < 0.0 && x.fract() == 0.0;
    if k.fract() == 0.0 && n.fract() == 0.0 {
        return match (k < 0.0, n < 0.0, n < k) {
            (false, false, false) => choose(k, n),
            (false, true, _) => alternating(k) * choose(k, k - n - 1.0),
            (true, true, false) => alternating(n - k) * choose(-n - 1.0, -k - 1.0),
            _ => 0.0,
        };
    }
    if is_pole(k) || is_pole(n - k) {
        return 0.0;
    }
    let direct = factorial(n) / factorial(k) / factorial(n - k);
    if direct.is_normal() {
        return direct;
    }
    let [top, left, right] = [n, k, n - k].map(|x| libm::lgamma_r(x + 1.0));
    (top.0 - left.0 - right.0).exp() * f64::from(top.1 * left.1 * right.1)
}

pub(crate) fn complex_binomial(k: Complex, n: Complex) -> Complex {
    let is_pole = |z: Complex| z.im == 0.0 && z.re < 0.0 && z.re.fract() == 0.0;
    if is_pole(n) {
        f64::NAN.into()
    } else if is_pole(k) || is_pole(n - k) {
        Complex::ZERO
    } else {
        (log_factorial(n) - log_factorial(k) - log_factorial(n - k)).exp()
    }
}
