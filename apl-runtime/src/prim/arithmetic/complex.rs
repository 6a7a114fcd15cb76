//! Floor, residue, divisors, powers and the circular functions on complex numbers.

use super::real;
use crate::Complex;
use crate::prim::arithmetic::min;
use std::f64::consts::FRAC_PI_2;

/// Scales first, since a magnitude may overflow where neither part does.
pub(crate) fn equal(a: Complex, b: Complex, tolerance: f64) -> bool {
    (a - b).norm() <= (a * tolerance).norm().max((b * tolerance).norm())
}

/// `|z`. The library's function is slow, and needed only where the squares could overflow or lose digits.
#[inline(always)]
pub(crate) fn magnitude(z: Complex) -> f64 {
    let squares = z.norm_sqr();
    if z.im != 0.0 && (1e-200..1e200).contains(&squares) { squares.sqrt() } else { z.norm() }
}

#[inline(always)]
pub(crate) fn divide(a: Complex, b: Complex) -> Complex {
    if b.im == 0.0 { a.unscale(b.re) } else { divide_by_complex(a, b) }
}

/// Scales first, so that squaring the divisor cannot overflow.
fn divide_by_complex(a: Complex, b: Complex) -> Complex {
    let scale = b.re.abs().max(b.im.abs());
    if (1e-100..1e100).contains(&scale) { a / b } else { a.unscale(scale) / b.unscale(scale) }
}

/// McDonnell's floor, which is never as much as 1 away.
pub(crate) fn floor(z: Complex, tolerance: f64) -> Complex {
    let corner = Complex::new(real::floor(z.re, tolerance), real::floor(z.im, tolerance));
    let Complex { re, im } = z - corner;
    if real::tolerantly_less(re + im, 1.0, tolerance) {
        corner
    } else if im + tolerance <= re {
        // As in Dyalog, a tie goes this way only without tolerance.
        corner + 1.0
    } else {
        corner + Complex::I
    }
}

fn nearest(z: Complex) -> Complex {
    Complex::new(z.re.round(), z.im.round())
}

pub(crate) fn residue(modulus: Complex, value: Complex, tolerance: f64) -> Complex {
    if modulus == Complex::ZERO {
        return value;
    }
    let quotient = divide(value, modulus);
    if equal(quotient, nearest(quotient), tolerance) {
        Complex::ZERO
    } else {
        value - modulus * floor(quotient, tolerance)
    }
}

/// The associate in the first quadrant.
pub(crate) fn gcd(mut a: Complex, mut b: Complex, tolerance: f64) -> Complex {
    let negligible = tolerance.max(f64::EPSILON) * a.norm().max(b.norm());
    while b.norm() > negligible && b.is_finite() {
        (a, b) = (b, a - b * nearest(divide(a, b)));
    }
    let associates = [a, a * Complex::I, -a, -a * Complex::I];
    associates.into_iter().find(|z| z.re > 0.0 && z.im >= 0.0).unwrap_or(a)
}

/// The point on the unit circle at `angle`, given its cosine and sine. A part that is only the rounding error of the
/// angle is dropped, so that `*○0J1` is `¯1`.
#[inline(always)]
pub(crate) fn turn(angle: f64, cosine: f64, sine: f64) -> Complex {
    let noise = min::unchecked(angle.abs() * f64::EPSILON, 1e-14);
    let clean = |part: f64| if part.abs() < noise { 0.0 } else { part };
    Complex::new(clean(cosine), clean(sine))
}

pub(crate) fn exp(z: Complex) -> Complex {
    let turn = turn(z.im, real::sine(z.im, true), real::sine(z.im, false));
    if z.re == 0.0 { turn } else { turn * crate::base::simd::math::exp(z.re) }
}

pub(crate) fn power(base: Complex, exponent: Complex) -> Complex {
    if exponent.im == 0.0 && exponent.re.fract() == 0.0 && exponent.re.abs() <= 1024.0 {
        let product = base.powu(exponent.re.abs() as u32);
        if exponent.re < 0.0 { divide(Complex::ONE, product) } else { product }
    } else if exponent == Complex::from(0.5) {
        base.sqrt()
    } else if base == Complex::ZERO {
        Complex::from(if exponent.re > 0.0 { 0.0 } else { f64::NAN })
    } else {
        exp(exponent * base.ln())
    }
}

/// `code○x` where the result is real; otherwise not a number.
pub(crate) fn real_circle(code: i64, x: f64) -> f64 {
    match code {
        0 => ((1.0 - x) * (1.0 + x)).sqrt(),
        1 | 2 => super::real::sine(x, code == 2),
        3 => x.tan(),
        4 => x.hypot(1.0),
        5 => x.sinh(),
        6 => x.cosh(),
        7 => x.tanh(),
        -1 => x.asin(),
        -2 => x.acos(),
        -3 => x.atan(),
        -4 => ((x - 1.0) * (x + 1.0)).sqrt().copysign(x),
        -5 => x.asinh(),
        -6 => x.acosh(),
        -7 => x.atanh(),
        _ => f64::NAN,
    }
}

/// `code○z`, unless there is no such function.
pub(crate) fn circle(code: i64, z: Complex) -> Option<Complex> {
    if z.im == 0.0 {
        let value = real_circle(code, z.re);
        if !value.is_nan() {
            return Some(value.into());
        }
    }
    // Adding zero clears a negative zero, which would pick the other side of the branch cut.
    let root = |z: Complex| Complex::new(z.re, z.im + 0.0).sqrt();
    let asin = || -Complex::I * (Complex::I * z + root(1.0 - z * z)).ln();
    Some(match code {
        0 => root(1.0 - z * z),
        1 => z.sin(),
        2 => z.cos(),
        3 => z.tan(),
        4 => root(1.0 + z * z),
        5 => z.sinh(),
        6 => z.cosh(),
        7 => z.tanh(),
        8 => root(-1.0 - z * z),
        9 => z.re.into(),
        10 => magnitude(z).into(),
        11 => z.im.into(),
        12 => Complex::new(z.re + 0.0, z.im + 0.0).arg().into(),
        -1 => asin(),
        -2 => FRAC_PI_2 - asin(),
        -3 => z.atan(),
        -4 => (z + 1.0) * root((z - 1.0) / (z + 1.0)),
        -5 => z.asinh(),
        -6 => z.acosh(),
        -7 if z.im == 0.0 => Complex::new(z.re.recip().atanh(), FRAC_PI_2.copysign(z.re)),
        -7 => z.atanh(),
        -8 => -root(-1.0 - z * z),
        -9 => z,
        -10 => z.conj(),
        -11 => z * Complex::I,
        -12 => exp(z * Complex::I),
        _ => return None,
    })
}
