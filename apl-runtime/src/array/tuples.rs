//! Making a vector of a few items, and taking one apart, with no search for its type where tags tell.

use super::{Array, Block, Kind};
use std::mem::ManuallyDrop;
use std::ops::Deref;

impl Array {
    /// A vector of these disclosed items.
    #[inline]
    pub(crate) fn tuple<const N: usize>(items: [Array; N]) -> Self {
        let (mut has_arrays, mut has_text, mut has_numbers, mut are_ints, mut are_real) =
            (false, false, false, true, true);
        let (mut ints, mut reals) = ([0; N], [0.0; N]);
        for (at, item) in items.iter().enumerate() {
            let (int, real) = (item.as_int(), item.as_real());
            (ints[at], reals[at]) = (int.unwrap_or(0), real.unwrap_or(0.0));
            (are_ints, are_real, has_numbers) =
                (are_ints & int.is_some(), are_real & real.is_some(), has_numbers | real.is_some());
            (has_arrays, has_text) = (has_arrays | !item.is_simple_scalar(), has_text | item.as_point().is_some());
        }
        if N <= Block::MOST_TUPLE_ITEMS && (has_arrays || has_text && has_numbers) {
            return Self::of_block(Block::of_tuple(&[N], items));
        } else if are_real || are_ints {
            // Numbers need no dropping.
            std::mem::forget(items);
            return if are_ints { Self::ints(&ints) } else { Self::floats(&reals) };
        }
        Self::nested(&[N], items)
    }

    /// The disclosed items, if this is a vector of so many. They are moved out if nothing shares it.
    #[inline(always)]
    pub(crate) fn into_tuple<const N: usize>(self) -> Result<[Array; N], Self> {
        if self.of_rank().is_none_or(|(shape, _)| shape != [N]) {
            return Err(self);
        }
        let array = match self.into_block() {
            Ok(block) => match block.into_tuple() {
                Ok(items) => return Ok(items),
                Err(block) => Self::of_block(block),
            },
            Err(short) => short,
        };
        Ok(array.copied_tuple())
    }

    /// The disclosed items, if this is a vector of so many, without taking a share of any.
    #[inline(always)]
    pub(crate) fn lent_tuple<const N: usize>(&self) -> Option<impl Deref<Target = [Array; N]> + '_> {
        let ([len], items) = self.of_rank()?;
        if len != N || items.kind() == Kind::Complex {
            return None;
        }
        let mut tuple = ManuallyDrop::new([Self::NULL; N]);
        for (position, slot) in tuple.iter_mut().enumerate() {
            let item = match items.stored::<Array>(position) {
                // SAFETY: the copy is never dropped or changed, and lasts no longer than the item.
                Some(item) => unsafe { std::ptr::read(item) },
                None => items.get(position)?,
            };
            std::mem::forget(std::mem::replace(slot, item));
        }
        Some(tuple)
    }

    /// The first disclosed items.
    #[inline(always)]
    pub(crate) fn copied_tuple<const N: usize>(&self) -> [Array; N] {
        let (items, mut tuple) = (self.indexer(), [Self::NULL; N]);
        for (position, slot) in tuple.iter_mut().enumerate() {
            *slot = items.get(position).unwrap_or(Self::NULL);
        }
        tuple
    }

    /// A vector of `len` integers, which `item` gives and `kind` holds.
    #[inline(always)]
    pub(super) fn packed_ints(kind: Kind, len: usize, item: impl Fn(usize) -> i64) -> Option<Self> {
        #[inline(always)]
        fn packed<const BITS: usize>(len: usize, item: impl Fn(usize) -> i64) -> u128 {
            let mut words = [0; 2];
            for at in 0..len.min(128 / BITS) {
                words[at * BITS / 64] |= (item(at) as u64 & u64::MAX >> (64 - BITS)) << (at * BITS % 64);
            }
            u128::from(words[0]) | u128::from(words[1]) << 64
        }
        Self::is_short(kind, len).then_some(())?;
        let items = match kind {
            Kind::Bool => packed::<1>(len, item),
            Kind::I8 => packed::<8>(len, item),
            Kind::I16 => packed::<16>(len, item),
            Kind::I32 => packed::<32>(len, item),
            _ => packed::<64>(len, item),
        };
        Self::short(kind, len, items)
    }
}
