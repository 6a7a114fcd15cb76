//! Elementary functions without branches or tables, so that loops over them vectorise.
//!
//! Scalars use them too, which keeps every route to a result the same. They are within two units in the last place.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, LOG2_E};

/// Adding this leaves a number's nearest integer in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// Constants in parts, whose leading ones are short enough to multiply exactly by a small integer.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_485_539_1, 7.440_617_110_012_397e-11];
const HALF_PI_PARTS: [f64; 3] = [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];
const LARGEST_ANGLE: f64 = (1 << 20) as f64;

/// An integer of magnitude below 2*51 as a float. Unlike `as`, AVX2 can do this.
#[inline(always)]
pub(crate) fn to_float(value: i64) -> f64 {
    f64::from_bits(ROUNDER.to_bits().wrapping_add_signed(value)) - ROUNDER
}

/// The inverse of [`to_float`].
#[inline(always)]
pub(crate) fn to_int(value: f64) -> i64 {
    (value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// The reciprocals of the factorials of `first`, `first + step` and so on.
const fn factorial_terms<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut terms, mut factorial, mut n) = ([0.0; N], 1.0, 1);
    while n <= first + step * (N - 1) {
        factorial *= n as f64;
        if n >= first && (n - first).is_multiple_of(step) {
            terms[(n - first) / step] = 1.0 / factorial;
        }
        n += 1;
    }
    terms
}

/// A polynomial with an even number of terms. Its even and odd halves run side by side.
#[inline(always)]
fn polynomial<const N: usize>(terms: [f64; N], x: f64) -> f64 {
    let (square, mut even, mut odd) = (x * x, terms[N - 2], terms[N - 1]);
    let mut at = N - 2;
    while at > 0 {
        at -= 2;
        (even, odd) = (even * square + terms[at], odd * square + terms[at + 1]);
    }
    even + x * odd
}

#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    let x = if x < -800.0 { -800.0 } else { x };
    let x = if x > 800.0 { 800.0 } else { x };
    let twos = x * LOG2_E + ROUNDER - ROUNDER;
    let rest = x - twos * LN_2_PARTS[0] - twos * LN_2_PARTS[1];
    let near_one = 1.0 + (rest + rest * rest * polynomial(const { factorial_terms::<12>(2, 1) }, rest));
    // Two factors reach beyond the normal exponents at both ends.
    let power_of_two = |twos: f64| f64::from_bits((twos + ROUNDER).to_bits().wrapping_add(1023) << 52);
    let half = twos * 0.5 + ROUNDER - ROUNDER;
    near_one * power_of_two(half) * power_of_two(twos - half)
}

/// The natural logarithm of a positive normal number, and NaN for any other.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    const ODD_RECIPROCALS: [f64; 10] = {
        let (mut terms, mut at) = ([0.0; 10], 0);
        while at < terms.len() {
            terms[at] = 2.0 / (2 * at + 3) as f64;
            at += 1;
        }
        terms
    };
    // `x` is a power of two times `1+f`, which lies between the square roots of a half and two.
    let lowest = FRAC_1_SQRT_2.to_bits();
    let bits = x.to_bits().wrapping_add(1_f64.to_bits() - lowest);
    let (twos, f) = (to_float((bits >> 52) as i64) - 1023.0, f64::from_bits((bits << 12 >> 12) + lowest) - 1.0);
    let (s, half_square) = (f / (2.0 + f), 0.5 * f * f);
    let small = s * (half_square + s * s * polynomial(ODD_RECIPROCALS, s * s)) + twos * LN_2_PARTS[1];
    let result = twos * LN_2_PARTS[0] + (f - (half_square - small));
    if (f64::MIN_POSITIVE..f64::INFINITY).contains(&x) { result } else { f64::NAN }
}

/// The sine of `x` plus so many right angles, and NaN where `x` is too large to reduce exactly.
#[inline(always)]
pub(crate) fn sine(x: f64, right_angles: u64) -> f64 {
    let shifted = x * FRAC_2_PI + ROUNDER;
    let (turns, quadrant) = (shifted - ROUNDER, shifted.to_bits().wrapping_add(right_angles));
    let rest = x - turns * HALF_PI_PARTS[0] - turns * HALF_PI_PARTS[1] - turns * HALF_PI_PARTS[2];
    let z = -(rest * rest);
    let sine = rest + rest * z * polynomial(const { factorial_terms::<8>(3, 2) }, z);
    let cosine = 1.0 + (0.5 * z + z * z * polynomial(const { factorial_terms::<8>(4, 2) }, z));
    let result = f64::from_bits((if quadrant & 1 == 0 { sine } else { cosine }).to_bits() ^ (quadrant & 2) << 62);
    if x.abs() < LARGEST_ANGLE { result } else { f64::NAN }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(name: &str, x: f64, found: f64, expected: f64) {
        assert!(found.to_bits().abs_diff(expected.to_bits()) <= 2, "{name} {x}: {found}, not {expected}");
    }

    #[test]
    fn results_are_within_two_units_of_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let x = (rng.f64() - 0.5) * 2_f64.powi(rng.i32(-20..21));
            assert_close("exp", x, exp(x), x.exp());
            assert_close("sin", x, sine(x, 0), x.sin());
            assert_close("cos", x, sine(x, 1), x.cos());
            for x in [x.abs(), 1.0 + x.abs(), 2_f64.powf(rng.f64() * 2000.0 - 1000.0)] {
                assert_close("ln", x, ln(x), x.ln());
            }
        }
        assert_eq!([exp(0.0), ln(1.0), ln(exp(1.0)), sine(0.0, 1)], [1.0, 0.0, 1.0, 1.0]);
    }
}
