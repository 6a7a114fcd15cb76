//! Complex numbers in typed code. Whatever needs an order is given their real parts, and fails if that loses anything.

use super::number::{Arithmetic, Number, exact};
use super::{Choice, Level, Machine, Unboxed};
use crate::array::Indexer;
use crate::prim::arithmetic::{complex, max, minus, plus, times};
use crate::typed::fuse::Limits;
use crate::{Array, Complex};

/// The real and the imaginary part.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Planar(pub f64, pub f64);

impl Planar {
    #[inline(always)]
    fn complex(self) -> Complex {
        Complex::new(self.0, self.1)
    }

    #[inline(always)]
    fn with(self, w: Self, f: impl Fn(Complex, Complex) -> Complex) -> (Self, bool) {
        let z = f(self.complex(), w.complex());
        (Self(z.re, z.im), false)
    }

    #[inline(always)]
    fn checked(z: Complex, limits: Limits) -> (Self, bool) {
        (Self(z.re, z.im), exact(z.re, limits).1 | exact(z.im, limits).1)
    }
}

impl From<i32> for Planar {
    #[inline(always)]
    fn from(value: i32) -> Self {
        Self(value.into(), 0.0)
    }
}

impl Number for Planar {}
impl Choice for Planar {}

impl Arithmetic for Planar {
    #[inline(always)]
    fn from_int(value: i64, limits: Limits) -> (Self, bool) {
        Self::checked((value as f64).into(), limits)
    }
    #[inline(always)]
    fn convert<T: Arithmetic>(self, _: Limits) -> (T, bool) {
        let (real, has_failed) = T::from_float(self.0);
        (real, has_failed | (self.1 != 0.0))
    }
    #[inline(always)]
    fn from_float(value: f64) -> (Self, bool) {
        (Self(value, 0.0), false)
    }
    #[inline(always)]
    fn if_float(self) -> Option<f64> {
        Some(max::unchecked(self.0.abs(), self.1.abs()))
    }
    #[inline(always)]
    fn plus(self, w: Self) -> (Self, bool) {
        self.with(w, plus::unchecked)
    }
    #[inline(always)]
    fn minus(self, w: Self) -> (Self, bool) {
        self.with(w, minus::unchecked)
    }
    #[inline(always)]
    fn times(self, w: Self) -> (Self, bool) {
        self.with(w, times::unchecked)
    }
    #[inline(always)]
    fn scaled(self, factor: i32) -> (Self, bool) {
        (Self(self.0 * f64::from(factor), self.1 * f64::from(factor)), false)
    }
    #[inline(always)]
    fn divide(self, w: Self, limits: Limits) -> (Self, bool) {
        Self::checked(complex::divide(self.complex(), w.complex()), limits)
    }
    fn residue(self, _: Self, _: Limits) -> (Self, bool) {
        (self, true)
    }
    fn power(self, _: Self, _: Limits) -> (Self, bool) {
        (self, true)
    }
    fn floor(self, _: Limits) -> (i64, bool) {
        (0, true)
    }
    #[inline(always)]
    fn equal(self, w: Self, limits: Limits) -> bool {
        if self.1 == 0.0 && w.1 == 0.0 {
            return self.0.equal(w.0, limits);
        }
        complex::equal(self.complex(), w.complex(), limits.tolerance)
    }
    fn less(self, w: Self, limits: Limits) -> bool {
        self.0.less(w.0, limits)
    }
}

impl Unboxed for Planar {
    #[inline(always)]
    fn of(array: &Array, limits: Limits) -> Option<Self> {
        array.is_simple_scalar().then(|| Self::item(array.indexer(), 0, limits))?
    }
    #[inline(always)]
    fn item(items: Indexer<'_>, position: usize, limits: Limits) -> Option<Self> {
        let z = items.stored::<Complex>(position).copied().or_else(|| items.real(position).map(Complex::from))?;
        let (z, has_failed) = Self::checked(z, limits);
        (!has_failed).then_some(z)
    }
    #[inline]
    fn boxed(self, limits: Limits) -> Array {
        if self.1 == 0.0 { self.0.boxed(limits) } else { Array::complex(self.0, self.1) }
    }
}

impl<A: Number, L: Level> Machine<'_, A, L> {
    /// `|⍵`
    #[inline(always)]
    pub fn modulus(&self, w: Planar) -> f64 {
        self.noted(exact(if w.1 == 0.0 { w.0.abs() } else { complex::magnitude(w.complex()) }, self.limits))
    }
}
