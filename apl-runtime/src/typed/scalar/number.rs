//! The two kinds of real machine number. Each operation also says whether it failed, so that it needs no branch.

use super::{Choice, Unboxed};
use crate::prim::arithmetic::real::{self, tolerantly_equal, tolerantly_less};
use crate::prim::arithmetic::{divide, minus, plus, power, residue, times};
use crate::typed::fuse::Limits;

type Outcome<T> = (T, bool);

/// `i64`, `f64` or a complex number.
pub trait Number: Arithmetic + Unboxed + Choice + From<i32> + PartialOrd {}

impl Number for i64 {}
impl Number for f64 {}

pub trait Arithmetic: Sized {
    fn from_int(value: i64, limits: Limits) -> Outcome<Self>;
    fn convert<T: Arithmetic>(self, limits: Limits) -> Outcome<T>;
    fn from_float(value: f64) -> Outcome<Self>;
    /// For a float, whose sums and products leave it to the caller to see that they are exact.
    fn if_float(self) -> Option<f64>;
    fn plus(self, w: Self) -> Outcome<Self>;
    fn minus(self, w: Self) -> Outcome<Self>;
    fn times(self, w: Self) -> Outcome<Self>;
    fn scaled(self, factor: i32) -> Outcome<Self>;
    fn divide(self, w: Self, limits: Limits) -> Outcome<Self>;
    fn residue(self, w: Self, limits: Limits) -> Outcome<Self>;
    fn power(self, w: Self, limits: Limits) -> Outcome<Self>;
    fn floor(self, limits: Limits) -> Outcome<i64>;
    fn equal(self, w: Self, limits: Limits) -> bool;
    fn less(self, w: Self, limits: Limits) -> bool;
}

impl Arithmetic for i64 {
    #[inline(always)]
    fn if_float(self) -> Option<f64> {
        None
    }
    #[inline(always)]
    fn from_int(value: i64, _: Limits) -> Outcome<Self> {
        (value, false)
    }
    #[inline(always)]
    fn convert<T: Arithmetic>(self, limits: Limits) -> Outcome<T> {
        T::from_int(self, limits)
    }
    #[inline(always)]
    fn from_float(value: f64) -> Outcome<Self> {
        (value as i64, value as i64 as f64 != value)
    }
    #[inline(always)]
    fn plus(self, w: Self) -> Outcome<Self> {
        plus::int(self, w)
    }
    #[inline(always)]
    fn minus(self, w: Self) -> Outcome<Self> {
        minus::int(self, w)
    }
    #[inline(always)]
    fn times(self, w: Self) -> Outcome<Self> {
        times::int(self, w)
    }
    #[inline(always)]
    fn scaled(self, factor: i32) -> Outcome<Self> {
        // A test of range leaves the product free to become a shift or an addition, and leaves room for an offset.
        let bound = (Self::MAX - (1 << 31)) / Self::from(factor).abs().max(1);
        (self.wrapping_mul(factor.into()), !(-bound..=bound).contains(&self))
    }
    #[inline(always)]
    fn divide(self, w: Self, _: Limits) -> Outcome<Self> {
        divide::int(self, w)
    }
    #[inline(always)]
    fn residue(self, w: Self, _: Limits) -> Outcome<Self> {
        residue::int(self, w)
    }
    #[inline(always)]
    fn power(self, w: Self, _: Limits) -> Outcome<Self> {
        power::int(self, w)
    }
    #[inline(always)]
    fn floor(self, _: Limits) -> Outcome<i64> {
        (self, false)
    }
    #[inline(always)]
    fn equal(self, w: Self, _: Limits) -> bool {
        self == w
    }
    #[inline(always)]
    fn less(self, w: Self, _: Limits) -> bool {
        self < w
    }
}

/// A float may stand for an integer, so it fails where an integer would be more exact.
#[inline(always)]
pub(crate) fn exact(value: f64, limits: Limits) -> Outcome<f64> {
    let is_exact = value.abs() < limits.exact_below;
    (value, !is_exact)
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn if_float(self) -> Option<f64> {
        Some(self)
    }
    #[inline(always)]
    fn from_int(value: i64, limits: Limits) -> Outcome<Self> {
        exact(value as f64, limits)
    }
    #[inline(always)]
    fn convert<T: Arithmetic>(self, _: Limits) -> Outcome<T> {
        T::from_float(self)
    }
    #[inline(always)]
    fn from_float(value: f64) -> Outcome<Self> {
        (value, false)
    }
    #[inline(always)]
    fn plus(self, w: Self) -> Outcome<Self> {
        (plus::unchecked(self, w), false)
    }
    #[inline(always)]
    fn minus(self, w: Self) -> Outcome<Self> {
        (minus::unchecked(self, w), false)
    }
    #[inline(always)]
    fn times(self, w: Self) -> Outcome<Self> {
        (times::unchecked(self, w), false)
    }
    #[inline(always)]
    fn scaled(self, factor: i32) -> Outcome<Self> {
        (self * f64::from(factor), false)
    }
    #[inline(always)]
    fn divide(self, w: Self, limits: Limits) -> Outcome<Self> {
        exact(divide::unchecked(self, w), limits)
    }
    #[inline(always)]
    fn residue(self, w: Self, limits: Limits) -> Outcome<Self> {
        match (i64::from_float(self), i64::from_float(w)) {
            ((modulus, false), (whole, false)) => {
                (residue::int(modulus, whole).0 as f64, exact(self.abs() + w.abs(), limits).1)
            }
            _ => exact(residue::float(self, w, limits.tolerance), limits),
        }
    }
    #[inline(always)]
    fn power(self, w: Self, limits: Limits) -> Outcome<Self> {
        exact(power::unchecked(self, w), limits)
    }
    #[inline(always)]
    fn floor(self, limits: Limits) -> Outcome<i64> {
        (real::floor(self, limits.tolerance) as i64, exact(self, limits).1)
    }
    #[inline(always)]
    fn equal(self, w: Self, limits: Limits) -> bool {
        tolerantly_equal(self, w, limits.tolerance)
    }
    #[inline(always)]
    fn less(self, w: Self, limits: Limits) -> bool {
        self < w && tolerantly_less(self, w, limits.tolerance)
    }
}
