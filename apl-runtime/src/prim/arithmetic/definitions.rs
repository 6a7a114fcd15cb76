//! The arithmetic functions, with a module for each. Their forms have the same names in every module.
//!
//! | Form | Takes | On overflow |
//! |---|---|---|
//! | `unchecked` | floats, complex numbers, and integers that are known to fit | the caller tests the result |
//! | `int` | `i64` | it also gives `true`, as for any result that is not an integer |
//! | `lane` | integers of any width, in a vectorised loop | it also gives a negative number |

pub(crate) mod plus {
    use crate::prim::arithmetic::Lane;

    #[inline(always)]
    pub fn unchecked<T: std::ops::Add<Output = T>>(a: T, w: T) -> T {
        a + w
    }

    #[inline(always)]
    pub fn int(a: i64, w: i64) -> (i64, bool) {
        a.overflowing_add(w)
    }

    #[inline(always)]
    pub fn lane<T: Lane>(a: T, w: T) -> (T, T) {
        let sum = a.wrapping_add(w);
        (sum, (a ^ sum) & (w ^ sum))
    }
}

pub(crate) mod minus {
    use crate::prim::arithmetic::Lane;

    #[inline(always)]
    pub fn unchecked<T: std::ops::Sub<Output = T>>(a: T, w: T) -> T {
        a - w
    }

    #[inline(always)]
    pub fn int(a: i64, w: i64) -> (i64, bool) {
        a.overflowing_sub(w)
    }

    #[inline(always)]
    pub fn lane<T: Lane>(a: T, w: T) -> (T, T) {
        let difference = a.wrapping_sub(w);
        (difference, (a ^ w) & (a ^ difference))
    }
}

pub(crate) mod times {
    use crate::prim::arithmetic::Lane;

    #[inline(always)]
    pub fn unchecked<T: std::ops::Mul<Output = T>>(a: T, w: T) -> T {
        a * w
    }

    #[inline(always)]
    pub fn int(a: i64, w: i64) -> (i64, bool) {
        a.overflowing_mul(w)
    }

    /// It may also decline a product that only just fits.
    #[inline(always)]
    pub fn lane<T: Lane>(a: T, w: T) -> (T, T) {
        (a.wrapping_mul(w), T::wrapping(-i64::from(a.may_overflow_times(w))))
    }
}

pub(crate) mod divide {
    /// For real numbers. `complex::divide` keeps a complex divisor from overflowing.
    #[inline(always)]
    pub fn unchecked(a: f64, w: f64) -> f64 {
        a / w
    }

    #[inline(always)]
    pub fn int(a: i64, w: i64) -> (i64, bool) {
        if w > 0 && w & (w - 1) == 0 {
            return (a >> w.trailing_zeros(), a & (w - 1) != 0);
        }
        a.checked_div(w).map_or((0, true), |quotient| (quotient, quotient * w != a))
    }
}

pub(crate) mod residue {
    use crate::array::integer::is_integer;
    use crate::prim::arithmetic::Lane;
    use crate::prim::arithmetic::real::are_close;

    #[inline(always)]
    pub fn int(modulus: i64, value: i64) -> (i64, bool) {
        let residue = match modulus {
            1.. => value.rem_euclid(modulus),
            0 => value,
            _ if value.wrapping_rem(modulus) > 0 => value.wrapping_rem(modulus) + modulus,
            _ => value.wrapping_rem(modulus),
        };
        (residue, false)
    }

    #[inline(always)]
    pub fn lane<T: Lane>(modulus: T, value: T) -> (T, T) {
        modulus.residue_by_floats(value)
    }

    /// For whole numbers whose quotient is too far from another whole number to round to it. The modulus is not 0.
    #[inline(always)]
    pub fn whole(modulus: f64, value: f64) -> f64 {
        value - modulus * (value / modulus).floor()
    }

    #[inline]
    pub fn float(modulus: f64, value: f64, tolerance: f64) -> f64 {
        if modulus == 0.0 { value } else { from_remainder(modulus, value, value % modulus, tolerance) }
    }

    /// The residue, given the `remainder` that has the sign of `value`. It has no branches, so that loops vectorise.
    #[inline(always)]
    pub fn from_remainder(modulus: f64, value: f64, remainder: f64, tolerance: f64) -> f64 {
        let quotient = value / modulus;
        let is_multiple =
            !quotient.is_finite() | ((quotient != 0.0) & are_close(quotient, quotient.round_ties_even(), tolerance));
        let result =
            if (remainder != 0.0) & ((remainder < 0.0) != (modulus < 0.0)) { remainder + modulus } else { remainder };
        if (is_multiple & !(is_integer(modulus) & is_integer(value))) | (result == modulus) { 0.0 } else { result }
    }
}

pub(crate) mod min {
    use crate::prim::arithmetic::Lane;

    /// Plain comparison compiles to one vector instruction, which `f64::min` does not.
    #[inline(always)]
    pub fn unchecked<T: PartialOrd>(a: T, w: T) -> T {
        if a < w { a } else { w }
    }

    #[inline(always)]
    pub fn int(a: i64, w: i64) -> (i64, bool) {
        (unchecked(a, w), false)
    }

    #[inline(always)]
    pub fn lane<T: Lane>(a: T, w: T) -> (T, T) {
        (unchecked(a, w), T::default())
    }
}

pub(crate) mod max {
    use crate::prim::arithmetic::Lane;

    #[inline(always)]
    pub fn unchecked<T: PartialOrd>(a: T, w: T) -> T {
        if a > w { a } else { w }
    }

    #[inline(always)]
    pub fn int(a: i64, w: i64) -> (i64, bool) {
        (unchecked(a, w), false)
    }

    #[inline(always)]
    pub fn lane<T: Lane>(a: T, w: T) -> (T, T) {
        (unchecked(a, w), T::default())
    }
}

pub(crate) mod power {
    /// Not a number where the result is complex.
    #[inline]
    pub fn unchecked(base: f64, exponent: f64) -> f64 {
        match exponent {
            2.0 => base * base,
            3.0 => base * base * base,
            0.5 => base.sqrt(),
            _ => base.powf(exponent),
        }
    }

    #[inline(always)]
    pub fn int(base: i64, exponent: i64) -> (i64, bool) {
        exponent.try_into().map_or((0, true), |exponent| base.overflowing_pow(exponent))
    }
}
