//! What differs between the widths of integer, in a vectorised loop.

use super::residue;
use crate::array::Integer;
use crate::base::simd::math::{to_float, to_int};
use std::ops::{BitAnd, BitOr, BitXor};

pub(crate) trait Lane:
    Integer + Default + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn wrapping_mul(self, other: Self) -> Self;
    fn wrapping_abs(self) -> Self;
    fn may_overflow_times(self, other: Self) -> bool;
    /// `self|value`, and a number that is negative if that may be wrong. Only the division of floats vectorises.
    fn residue_by_floats(self, value: Self) -> (Self, Self);
}

macro_rules! lanes {
    ($($type:ty: |$x:ident, $y:ident| $may_overflow:expr, $residue:expr;)*) => {$(
        impl Lane for $type {
            #[inline(always)]
            fn wrapping_add(self, other: Self) -> Self { self.wrapping_add(other) }
            #[inline(always)]
            fn wrapping_sub(self, other: Self) -> Self { self.wrapping_sub(other) }
            #[inline(always)]
            fn wrapping_mul(self, other: Self) -> Self { self.wrapping_mul(other) }
            #[inline(always)]
            fn wrapping_abs(self) -> Self { self.wrapping_abs() }
            #[inline(always)]
            fn may_overflow_times(self, $y: Self) -> bool { let $x = self; $may_overflow }
            #[inline(always)]
            fn residue_by_floats(self, $y: Self) -> (Self, Self) { let $x = self; $residue }
        }
    )*};
}

lanes! {
    i8: |x, y| i16::from(x) * i16::from(y) != i16::from(x.wrapping_mul(y)), (short_residue(x.into(), y.into()) as i8, 0);
    i16: |x, y| ((i32::from(x) * i32::from(y)) >> 16) as i16 != x.wrapping_mul(y) >> 15, (short_residue(x, y), 0);
    i32: |x, y| (x as f32 * y as f32).abs() > 2.147e9, (long_residue(x.into(), y.into()) as i32, 0);
    i64: |x, y| (x.wrapping_add(1 << 31) | y.wrapping_add(1 << 31)) >> 32 != 0,
        (long_residue(to_float(x), to_float(y)), -i64::from((x.wrapping_add(1 << 50) | y.wrapping_add(1 << 50)) >> 51 != 0));
}

/// The quotient is too far from any other whole number to round to it.
#[inline(always)]
fn short_residue(modulus: i16, value: i16) -> i16 {
    const ROUNDER: f32 = (3 << 22) as f32;
    let (divisor, dividend) = (f32::from(modulus), f32::from(value));
    let quotient = ((dividend / divisor).floor() + ROUNDER).to_bits() as i16;
    value.wrapping_sub(modulus.wrapping_mul(quotient))
}

#[inline(always)]
fn long_residue(modulus: f64, value: f64) -> i64 {
    to_int(if modulus == 0.0 { value } else { residue::whole(modulus, value) })
}
