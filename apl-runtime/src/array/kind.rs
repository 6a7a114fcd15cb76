//! The types of storage.

use super::Array;

/// A storage type. Numeric types, then character types, go from narrow to wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub(crate) enum Kind {
    /// A bit for each item.
    Bool,
    I8,
    I16,
    I32,
    I64,
    Float,
    Complex,
    Char8,
    Char16,
    Char32,
    /// Arrays, or simple scalars that no flat type holds together.
    Nested,
}

impl Kind {
    #[inline]
    pub fn is_integer(self) -> bool {
        self <= Self::I64
    }

    #[inline]
    pub fn is_numeric(self) -> bool {
        self <= Self::Complex
    }

    #[inline]
    pub fn is_text(self) -> bool {
        matches!(self, Self::Char8 | Self::Char16 | Self::Char32)
    }

    /// The size of an item in bits.
    #[inline]
    pub fn bits(self) -> usize {
        const BITS: [u8; 11] = [1, 8, 16, 32, 64, 64, 128, 8, 16, 32, 8 * size_of::<Array>() as u8];
        BITS[self as usize].into()
    }

    /// The size of `count` items, which saturates. Booleans fill whole words.
    #[inline]
    pub fn bytes(self, count: usize) -> usize {
        if self == Self::Bool { count.div_ceil(64) * 8 } else { count.saturating_mul(self.bits() / 8) }
    }

    /// The size of `count` items that exist.
    #[inline(always)]
    pub(super) fn bytes_of(self, count: usize) -> usize {
        if self == Self::Bool { count.div_ceil(64) * 8 } else { count * (self.bits() / 8) }
    }

    /// How many chunks hold a few items.
    #[inline(always)]
    pub fn chunks(self, count: usize) -> usize {
        count.wrapping_mul(self.bits()).wrapping_add(127) / 128
    }

    /// The narrowest type that covers both. To store their items in it, see [`Self::keeping_integers`].
    #[inline]
    pub fn join(self, other: Self) -> Self {
        if self.is_numeric() == other.is_numeric() { self.max(other) } else { Self::Nested }
    }

    /// The narrowest type for an integer.
    #[inline]
    pub fn of_integer(value: i64) -> Self {
        match value {
            0 | 1 => Self::Bool,
            _ if i8::try_from(value).is_ok() => Self::I8,
            _ if i16::try_from(value).is_ok() => Self::I16,
            _ if i32::try_from(value).is_ok() => Self::I32,
            _ => Self::I64,
        }
    }

    /// The narrowest type for a few integers.
    #[inline(always)]
    pub fn of_integers(items: &[i64]) -> Self {
        let (mut all, mut magnitudes) = (0, 0);
        for &item in items {
            (all, magnitudes) = (all | item, magnitudes | (item ^ (item >> 63)));
        }
        Self::of_integer(magnitudes).max(if all < 0 { Self::I8 } else { Self::Bool })
    }

    /// The narrowest type for the integers from `least` to `most`.
    #[inline]
    pub fn of_range(least: i64, most: i64) -> Self {
        Self::of_integer(least).max(Self::of_integer(most))
    }

    /// The type for indices up to `most`, from either origin. Loops that write them need not pack bits.
    #[inline]
    pub fn of_indices(most: usize) -> Self {
        Self::of_integer(i64::try_from(most).unwrap_or(i64::MAX)).max(Self::I8)
    }

    #[inline]
    pub fn of_code_point(point: u32) -> Self {
        match point {
            0..=0xff => Self::Char8,
            0x100..=0xffff => Self::Char16,
            _ => Self::Char32,
        }
    }

    /// The least and greatest values of an integer type.
    #[inline]
    pub fn limits(self) -> (i64, i64) {
        match self {
            Self::Bool => (0, 1),
            Self::I8 => (i8::MIN.into(), i8::MAX.into()),
            Self::I16 => (i16::MIN.into(), i16::MAX.into()),
            Self::I32 => (i32::MIN.into(), i32::MAX.into()),
            _ => (i64::MIN, i64::MAX),
        }
    }

    /// The type to store `item` in.
    #[inline]
    pub fn of_item(item: &Array) -> Self {
        match (item.as_int(), item.as_point()) {
            (Some(value), _) => Self::of_integer(value),
            (_, Some(point)) => Self::of_code_point(point),
            _ if item.is_simple_scalar() => item.kind(),
            _ => Self::Nested,
        }
    }
}
