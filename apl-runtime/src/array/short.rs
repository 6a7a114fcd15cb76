//! Cutting, joining and reversing short vectors in registers, as numbers of 192 bits whose lowest are the first item.

use super::{Array, Kind, Scalar};

const IS_LITTLE_ENDIAN: bool = cfg!(target_endian = "little");

#[inline(always)]
fn shifted_down([first, second, third]: [u64; 3], shift: usize) -> [u64; 3] {
    let pair = |low: u64, high: u64| ((u128::from(high) << 64 | u128::from(low)) >> (shift % 64)) as u64;
    let words = [pair(first, second), pair(second, third), pair(third, 0), 0, 0, 0];
    std::array::from_fn(|at| words[(shift / 64).min(3) + at])
}

#[inline(always)]
fn shifted_up([first, second, third]: [u64; 3], shift: usize) -> [u64; 3] {
    let pair = |low: u64, high: u64| ((u128::from(high) << 64 | u128::from(low)) << (shift % 64) >> 64) as u64;
    let words = [0, 0, 0, pair(0, first), pair(first, second), pair(second, third)];
    std::array::from_fn(|at| words[3 - (shift / 64).min(3) + at])
}

impl Array {
    /// The items of a short vector, with zeros after them.
    #[inline(always)]
    fn short_items(&self) -> Option<[u64; 3]> {
        self.short_key().filter(|_| IS_LITTLE_ENDIAN).map(|[first, second, third]| [first, second, third << 16 >> 16])
    }

    /// A short vector of the `len` items in the low bits of `items`.
    #[inline]
    pub(crate) fn packed(kind: Kind, len: usize, items: u128) -> Option<Self> {
        (IS_LITTLE_ENDIAN && len * kind.bits() <= 128).then_some(())?;
        Self::short(kind, len, [items as u64, (items >> 64) as u64, 0])
    }

    /// `len` items from `start` on, if this is a short vector.
    #[inline]
    pub(super) fn short_part(&self, start: usize, len: usize) -> Option<Self> {
        Self::short(self.kind(), len, shifted_down(self.short_items()?, start * self.kind().bits()))
    }

    /// `self,other`, if they are short vectors or scalars that make a short vector with no conversion.
    #[inline]
    pub(crate) fn joined_short(&self, other: &Self) -> Option<Self> {
        let kind = self.storage_kind().join(other.storage_kind());
        let items = |part: &Self| match part.as_scalar().filter(|_| IS_LITTLE_ENDIAN) {
            None => part.short_items().filter(|_| part.kind() == kind),
            Some(Scalar::Int(value)) if kind.is_integer() => {
                Some([value as u64 & crate::bits::low_bits(kind.bits()), 0, 0])
            }
            Some(Scalar::Float(value)) if kind == Kind::Float => Some([value.to_bits(), 0, 0]),
            Some(Scalar::Char(value)) if kind.is_text() => Some([value.into(), 0, 0]),
            _ => None,
        };
        let (left, right) = (items(self)?, shifted_up(items(other)?, self.len() * kind.bits()));
        Self::short(kind, self.len() + other.len(), std::array::from_fn(|at| left[at] | right[at]))
    }

    /// `⌽self`, if it is a short vector.
    #[inline]
    pub(crate) fn reversed_short(&self) -> Option<Self> {
        const LOW_HALVES: u64 = 0x0000_ffff_0000_ffff;
        let ([first, second, third], kind) = (self.short_items()?, self.kind());
        let words = [third, second, first];
        let words = match kind.bits() {
            1 => words.map(u64::reverse_bits),
            8 => words.map(u64::swap_bytes),
            16 => words.map(|word| ((word & LOW_HALVES) << 16 | word >> 16 & LOW_HALVES).rotate_left(32)),
            32 => words.map(|word| word.rotate_left(32)),
            64 => words,
            _ => return None,
        };
        Self::short(kind, self.len(), shifted_down(words, 192 - self.len() * kind.bits()))
    }
}
