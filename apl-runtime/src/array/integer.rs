//! When a number is an integer.
//!
//! That depends on the item alone, never on its storage or its neighbours. A whole number below 2*53 is an integer
//! wherever it is stored. A *wide* integer, of 2*53 or more, is one only as an `i64`, so float storage never holds
//! one: beside a number that is not an integer, it goes in `Nested` storage.

use super::{Array, Kind, Scalar, Slice};
use crate::base::simd::{every, every_float};
use apl_language::EXACT_LIMIT;

pub(crate) use apl_language::{is_small, is_wide};

/// A float of this magnitude has no room for a fraction, so adding it and taking it away rounds.
pub(crate) const NO_FRACTIONS: f64 = EXACT_LIMIT / 2.0;

/// `value`, and a number that is negative unless it [`is_small`], for loops that gather their failures in a sign bit.
#[inline(always)]
pub(crate) fn small(value: f64) -> (f64, i64) {
    below(EXACT_LIMIT, value)
}

/// The same for a float that need only be finite.
#[inline(always)]
pub(crate) fn finite(value: f64) -> (f64, i64) {
    below(f64::INFINITY, value)
}

/// Fails if the magnitude of `value` reaches `limit`, as that of NaN does.
#[inline(always)]
pub(crate) fn below(limit: f64, value: f64) -> (f64, i64) {
    (value, (limit.to_bits() as i64 - 1) - value.abs().to_bits() as i64)
}

/// The magnitude below which any sum of so many `terms` [`is_small`].
#[inline(always)]
pub(crate) fn bound_on_terms(terms: usize) -> f64 {
    EXACT_LIMIT / terms as f64
}

#[inline(always)]
pub(crate) fn is_integer(value: f64) -> bool {
    // Unlike `floor`, this needs no library call.
    let (magnitude, shift) = (value.abs(), NO_FRACTIONS);
    is_small(value) & ((magnitude >= shift) | (magnitude + shift - shift == magnitude))
}

/// Whether a wide integer could round to `value`.
#[inline(always)]
pub(crate) fn is_in_wide_range(value: f64) -> bool {
    !is_small(value) & (value.abs() <= i64::MAX as f64)
}

/// Whether `result`, of float arithmetic on `arguments`, stands where a wide integer may be due.
#[inline(always)]
pub(crate) fn may_be_rounded<const N: usize>(arguments: [f64; N], result: f64) -> bool {
    arguments.into_iter().fold(is_in_wide_range(result), |all, argument| all & is_integer(argument))
}

/// Whether all of `items` are too small for floats to round a sum of `terms` of them.
pub(crate) fn are_small_terms(items: &[f64], terms: usize) -> bool {
    let bound = bound_on_terms(terms);
    every_float(items, |item| item.abs() < bound)
}

/// The same of the integers among them.
pub(crate) fn add_exactly(items: &[f64], terms: usize) -> bool {
    let bound = bound_on_terms(terms);
    are_small_terms(items, terms) || every_float(items, |item| (item.abs() < bound) | !is_integer(item))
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
    /// A whole float, in integer storage if it is an integer.
    #[inline]
    pub(crate) fn whole(value: f64) -> Self {
        if is_small(value) { Self::int(value as i64) } else { Self::float(value) }
    }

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
