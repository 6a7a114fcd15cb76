//! An array that is still being written.

use super::{Array, Block, Kind, Slice, SliceMut, item_count};
use crate::Result;
use bytemuck::Pod;

/// Storage that nothing shares, and that need not keep the invariants of an [`Array`] until it is finished.
pub(crate) struct Draft(Array);

impl Draft {
    /// Flat items are arbitrary, so every one must be written. Nested ones are zeros.
    #[inline]
    pub fn new(kind: Kind, shape: &[usize]) -> Result<Self> {
        let len = match *shape {
            [len] if let Some(short) = Array::short_zeros(kind, len) => return Ok(Self(short)),
            [len] => len,
            _ => item_count(shape)?,
        };
        Self::block(kind, shape, len).map(|block| Self(Array::of_block(block)))
    }

    fn block(kind: Kind, shape: &[usize], len: usize) -> Result<Block> {
        Block::blank_small(kind, shape, len).map_or_else(|| Block::blank(kind, shape, len, len), Ok)
    }

    /// The items of `source`, stored as `kind`, which must hold them.
    pub fn copy_of(source: &Array, kind: Kind) -> Result<Self> {
        let mut draft = Self::new(kind, source.shape())?;
        draft.data().write(0, source.data(), 0..source.len());
        Ok(draft)
    }

    /// Like `copy_of`, for the items as they are now.
    pub fn copied(&self, kind: Kind) -> Result<Self> {
        Self::copy_of(&self.0, kind)
    }

    /// The storage of `source` itself, if it is of `kind` and nothing shares it, and otherwise a copy. Only success
    /// takes the value out of `source`.
    #[inline]
    pub fn taken_from(source: &mut Array, kind: Kind) -> Result<Self> {
        let copy = if source.kind() == kind && source.is_unique() { None } else { Some(Self::copy_of(source, kind)?) };
        let taken = std::mem::replace(source, Array::NULL);
        Ok(copy.unwrap_or(Self(taken)))
    }

    #[inline]
    pub fn data(&mut self) -> SliceMut<'_> {
        // SAFETY: a draft starts with storage that nothing shares, and never lends the array that holds it.
        unsafe { self.0.unique_data() }
    }

    /// The memory of flat items: see [`Slice::raw`].
    #[inline]
    pub fn items<T: Pod>(&mut self) -> &mut [T] {
        self.data().raw()
    }

    /// The items as they are now.
    #[inline]
    pub fn written(&self) -> Slice<'_> {
        self.0.data()
    }

    /// Clears the bits after the last Boolean, and stores nested items flat if they can be. With no items, they
    /// become numeric.
    #[inline]
    pub fn finish(self) -> Array {
        let mut array = self.0;
        if matches!(array.kind(), Kind::Bool | Kind::Nested) || array.block().is_some_and(|block| block.rank() == 0) {
            array = array.settled();
        }
        array
    }
}

impl Default for Draft {
    fn default() -> Self {
        Self(Array::zilde())
    }
}

impl Array {
    /// A copy that keeps the `code` of the type that dyadic `⎕DR` gave it, unless it is a simple scalar.
    pub(crate) fn with_given_type(&self, code: i16) -> Result<Self> {
        let mut draft = Draft(Self::of_block(Draft::block(self.kind(), self.shape(), self.len())?));
        draft.data().write(0, self.data(), 0..self.len());
        Ok(draft.finish().into_block().map_or_else(|scalar| scalar, |block| Self::of_block(block.typed(code))))
    }

    pub(crate) fn given_type(&self) -> Option<i16> {
        self.block()?.given_type()
    }

    /// Restores the invariants of storage that has just been made.
    pub(super) fn settled(mut self) -> Self {
        if self.rank() == 0 {
            let item = self.item(0);
            return if item.is_simple_scalar() { item } else { self };
        }
        if let Slice::Nested(items) = self.data() {
            let kind = Kind::of_items(items);
            return if kind == Kind::Nested { self } else { Draft::copy_of(&self, kind).map_or(self, Draft::finish) };
        }
        if let Some(SliceMut::Bool(mut bits)) = self.data_mut() {
            bits.clear_tail();
        }
        self
    }
}
