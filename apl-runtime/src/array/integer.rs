//! When a number is an integer.
//!
//! That depends on the item alone, never on its storage or its neighbours. A whole number below 2*53 is an integer
//! wherever it is stored. A *wide* integer, of 2*53 or more, is one only as an `i64`, so float storage never holds
//! one: beside a number that is not an integer, it goes in `Nested` storage.

use super::{Array, Kind, Scalar, Slice};
use crate::simd::{every, every_float};

/// Every whole float of smaller magnitude is exact, and so is its conversion to an integer.
pub(crate) const EXACT_LIMIT: f64 = (1_u64 << 53) as f64;

/// Whether a float is so small that it cannot be a rounded integer. NaN is not.
#[inline(always)]
pub(crate) fn is_small(value: f64) -> bool {
    value.abs() < EXACT_LIMIT
}

#[inline(always)]
pub(crate) fn is_integer(value: f64) -> bool {
    // Adding 2*52 leaves no room for a fraction. Unlike `floor`, this needs no library call.
    let (magnitude, shift) = (value.abs(), EXACT_LIMIT / 2.0);
    is_small(value) & ((magnitude >= shift) | (magnitude + shift - shift == magnitude))
}

/// Whether float storage cannot hold an integer.
#[inline(always)]
pub(crate) fn is_wide(value: i64) -> bool {
    value.unsigned_abs() >= EXACT_LIMIT as u64
}

/// Whether a wide integer could round to `value`.
#[inline(always)]
pub(crate) fn is_in_wide_range(value: f64) -> bool {
    (value.abs() >= EXACT_LIMIT) & (value.abs() <= i64::MAX as f64)
}

/// Whether the integers among `items` are too small for floats to round a sum of `terms` of them.
pub(crate) fn add_exactly(items: &[f64], terms: f64) -> bool {
    let bound = EXACT_LIMIT / terms;
    every_float(items, |item| item.abs() < bound) || every_float(items, |item| (item.abs() < bound) | !is_integer(item))
}

impl Scalar {
    /// The value, if it is an integer. Unlike [`Self::to_int`], this allows no tolerance.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(value),
            Self::Float(value) if is_integer(value) => Some(value as i64),
            _ => None,
        }
    }

    /// The value, if it is real and a float holds it.
    #[inline(always)]
    pub fn exact_float(self) -> Option<f64> {
        match self {
            Self::Float(value) => Some(value),
            Self::Int(value) if !is_wide(value) => Some(value as f64),
            _ => None,
        }
    }

    #[inline]
    pub fn is_wide(self) -> bool {
        matches!(self, Self::Int(value) if is_wide(value))
    }
}

impl Array {
    /// The value, if this is an integer scalar.
    #[inline]
    pub(crate) fn integer(&self) -> Option<i64> {
        match self.as_float() {
            Some(value) if is_integer(value) => Some(value as i64),
            _ => self.as_int(),
        }
    }
}

impl Slice<'_> {
    /// Whether flat storage holds a wide integer.
    #[inline]
    pub fn has_wide(self) -> bool {
        matches!(self, Self::I64(items) if !every(items, |item| !is_wide(item)))
    }

    pub fn are_integers(self) -> bool {
        match self {
            _ if self.kind().is_integer() => true,
            Self::Float(items) => every(items, is_integer),
            _ => (0..self.len()).all(|index| self.item(index).integer().is_some()),
        }
    }
}

impl Kind {
    /// This type, which is the join of the types of `parts`, or another if it would round one of their integers.
    #[inline]
    pub fn keeping_integers<'a>(self, parts: impl IntoIterator<Item = Slice<'a>, IntoIter: Clone>) -> Self {
        let mut parts = parts.into_iter();
        if !matches!(self, Self::Float | Self::Complex) || !parts.clone().any(Slice::has_wide) {
            return self;
        }
        if parts.all(Slice::are_integers) { Self::I64 } else { Self::Nested }
    }

    /// The narrowest type that holds all of `items` unchanged.
    #[inline]
    pub(crate) fn of_items(items: &[Array]) -> Self {
        if items.iter().take(4).all(Array::is_simple_scalar) { Self::of_any_items(items) } else { Self::Nested }
    }

    fn of_any_items(items: &[Array]) -> Self {
        let (mut kind, mut has_wide, mut are_integers) = (items.first().map_or(Self::Bool, Self::of_item), false, true);
        for item in items {
            kind = kind.join(Self::of_item(item));
            has_wide |= item.as_scalar().is_some_and(Scalar::is_wide);
            are_integers = are_integers && item.integer().is_some();
            if kind == Self::Nested || (has_wide && !are_integers) {
                return Self::Nested;
            }
        }
        if has_wide { Self::I64 } else { kind }
    }
}
