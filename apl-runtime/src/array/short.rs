//! Cutting, joining and reversing short vectors in registers, as numbers whose lowest bits are the first item.

use super::{Array, Draft, Kind};

impl Array {
    /// The items of a short vector, with zeros after them.
    #[inline(always)]
    pub(crate) fn short_items(&self) -> Option<u128> {
        Some(self.short_vector()?.2)
    }

    /// A vector of `len` zeros, if it is short.
    #[inline(always)]
    pub(super) fn short_zeros(kind: Kind, len: usize) -> Option<Self> {
        Self::short(kind, len, 0)
    }

    /// Like `short`, for items at the start of `bytes`. Reading on past them is quicker than a copy of any size.
    #[inline]
    pub(super) fn short_prefix(kind: Kind, bytes: &[u8], len: usize) -> Option<Self> {
        Self::is_short(kind, len).then_some(())?;
        let items = match (bytes.first_chunk(), bytes.first_chunk().zip(bytes.last_chunk())) {
            (Some(&all), _) => u128::from_le_bytes(all),
            (_, Some((&first, &last))) => {
                u128::from(u64::from_le_bytes(first)) | u128::from(u64::from_le_bytes(last)) << (8 * (bytes.len() - 8))
            }
            _ => bytes.iter().rfold(0_u64, |items, &byte| items << 8 | u64::from(byte)).into(),
        };
        Self::short(kind, len, items)
    }

    /// A vector of the low `len` bits of `word`, for a length up to 64.
    #[inline(always)]
    pub(crate) fn of_bits(len: usize, word: u64) -> Self {
        Self::short(Kind::Bool, len, word.into())
            .unwrap_or_else(|| Self::from_raw(Kind::Bool, &[len], vec![word; len.min(1)]))
    }

    /// Like `of_bits`, for any shape that has from 1 to 64 items.
    #[inline(always)]
    pub(crate) fn of_shaped_bits(shape: &[usize], word: u64) -> Option<Self> {
        if let &[len] = shape {
            return Some(Self::of_bits(len, word));
        }
        let mut draft = Draft::new(Kind::Bool, shape).ok()?;
        *draft.items().first_mut()? = word;
        Some(draft.finish())
    }

    /// The items, if they are from 1 to 64 Booleans that are stored as bits.
    #[inline(always)]
    pub(crate) fn only_word(&self) -> Option<u64> {
        if self.kind() == Kind::Bool && (1..=64).contains(&self.len()) {
            Some(self.chunks()?.first()?[0])
        } else {
            None
        }
    }

    /// `len` items from `start` on, if this is a short vector.
    #[inline(always)]
    pub(super) fn short_part(&self, start: usize, len: usize) -> Option<Self> {
        let (kind, _, items) = self.short_vector()?;
        Self::short(kind, len, items >> (start * kind.bits()))
    }

    /// `amount↑self`, if it is a short vector that needs no fill.
    #[inline(always)]
    pub(crate) fn taken_short(&self, amount: i64) -> Option<Self> {
        let count = usize::try_from(amount.unsigned_abs()).ok()?;
        let left = self.short_vector()?.1.checked_sub(count)?;
        self.short_part(if amount < 0 { left } else { 0 }, count)
    }

    /// `amount↓self`, if it is a short vector.
    #[inline(always)]
    pub(crate) fn dropped_short(&self, amount: i64) -> Option<Self> {
        let len = self.short_vector()?.1;
        let count = amount.unsigned_abs().min(len as u64) as usize;
        self.short_part(if amount < 0 { 0 } else { count }, len - count)
    }

    /// Like `short_vector`, and also for an integer or a character, whose one item may have bits to spare.
    #[inline(always)]
    fn short_list(&self) -> Option<(Kind, usize, u128)> {
        match (self.as_int(), self.as_point()) {
            (Some(value), _) => Some((Kind::of_integer(value), 1, value.cast_unsigned().into())),
            (_, Some(point)) => Some((Kind::of_code_point(point), 1, point.into())),
            _ => self.short_vector(),
        }
    }

    /// `,self`, if it is an integer, a character or a short vector.
    #[inline(always)]
    pub(crate) fn ravelled_short(&self) -> Option<Self> {
        let (kind, len, items) = self.short_list()?;
        Self::short(kind, len, items)
    }

    /// `self,other`, if they are short vectors or scalars that make a short vector.
    #[inline(always)]
    pub(crate) fn joined_short(&self, other: &Self) -> Option<Self> {
        let ((own, before, front), (others, after, back)) = (self.short_list()?, other.short_list()?);
        if before == 0 || after == 0 {
            return if after == 0 { Self::short(own, before, front) } else { Self::short(others, after, back) };
        }
        let (kind, len) = (own.join(others), before + after);
        Self::is_short(kind, len).then_some(())?;
        if (own != kind && !self.is_simple_scalar()) || (others != kind && !other.is_simple_scalar()) {
            return self.joined_wider(other, kind);
        }
        let bits = before * kind.bits();
        Self::short(kind, len, front & !(u128::MAX << bits) | back << bits)
    }

    #[inline(never)]
    fn joined_wider(&self, other: &Self, kind: Kind) -> Option<Self> {
        let (front, back) = (self.indexer(), other.indexer());
        let item = |at: usize| at.checked_sub(front.len()).map_or_else(|| front.int(at), |at| back.int(at));
        kind.is_integer().then(|| Self::packed_ints(kind, front.len() + back.len(), |at| item(at).unwrap_or(0)))?
    }

    /// Where `item` first is, or else the length; and the length. This must be a vector of bytes, and `item` one.
    #[inline(always)]
    pub(crate) fn find_byte(&self, item: &Self) -> Option<(usize, usize)> {
        const ONES: u64 = u64::MAX / 255;
        let (kind, byte) = match item.as_point() {
            Some(point) => (Kind::Char8, u8::try_from(point).ok()?),
            None => (Kind::I8, i8::try_from(item.as_int()?).ok()?.cast_unsigned()),
        };
        let len = (self.kind() == kind).then(|| self.len())?;
        let Some(items) = self.short_items() else {
            let block = self.block().filter(|block| block.rank() == 1)?;
            return Some((crate::base::simd::find_byte(block.data().raw(), byte), len));
        };
        // The lowest sign that is set is that of the first byte that is equal.
        let [first, second] = [items as u64, (items >> 64) as u64].map(|word| word ^ (ONES * u64::from(byte)));
        let found = |word: u64| (word.wrapping_sub(ONES) & !word & ONES << 7).trailing_zeros() as usize / 8;
        let position = match found(first) {
            8 if len > 8 => 8 + found(second),
            position => position,
        };
        Some((position.min(len), len))
    }

    /// `⌽self`, if it is a short vector.
    #[inline(always)]
    pub(crate) fn reversed_short(&self) -> Option<Self> {
        const LOW_BYTES: u128 = u128::MAX / 0xffff * 0xff;
        let (kind, len, items) = self.short_vector().filter(|short| short.1 > 1)?;
        let bytes = items.swap_bytes();
        let reversed = match kind.bits() {
            1 => u128::from((items as u64).reverse_bits()) << 64,
            8 => bytes,
            16 => (bytes & LOW_BYTES) << 8 | bytes >> 8 & LOW_BYTES,
            _ => (0..3).fold(0, |reversed, at| reversed | u128::from((items >> (32 * at)) as u32) << (96 - 32 * at)),
        };
        Self::short(kind, len, reversed >> (128 - len * kind.bits()))
    }

    /// `amount⌽self`, if it is a short vector and the amount is from 1 to less than its length.
    #[inline]
    pub(crate) fn rotated_short(&self, amount: usize) -> Option<Self> {
        let (items, bits) = (self.short_items()?, self.kind().bits());
        Self::short(self.kind(), self.len(), items >> (amount * bits) | items << ((self.len() - amount) * bits))
    }
}
