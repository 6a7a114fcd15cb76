//! What only the sole reference to a block can do: grow it, shorten it and take it apart.

use super::{Block, Header, Owner, make_blank};
use crate::array::{Array, Element, Kind};
use crate::base::memory::{Buffer, pool};
use std::alloc::Layout;
use std::mem::{ManuallyDrop, replace};
use std::ptr::slice_from_raw_parts_mut;

impl Block {
    /// Takes over the buffer of a parent that nothing else refers to, so that a view can grow or become a `Vec`.
    fn succeed_parent(&mut self) {
        let Some(Owner::Parent(parent)) = self.owner() else { return };
        if !self.is_unique() || !matches!(parent.owner(), Some(Owner::Buffer(_))) {
            return;
        }
        // SAFETY: both blocks are ours alone. The parent is left with no buffer, so it drops no items; those outside
        // the view are dropped here, and the rest become this block's.
        unsafe {
            let (all, own) = (parent.nested_items(), self.nested_items());
            let buffer = replace(parent.payload().cast::<Owner>().as_mut(), Owner::Lender);
            drop(replace(self.payload().cast::<Owner>().as_mut(), buffer));
            (*self.0.as_ptr()).owns_items = true;
            if self.kind() == Kind::Nested {
                let (first, before) =
                    (all.cast::<Array>(), own.cast::<Array>().offset_from_unsigned(all.cast::<Array>()));
                let after = before + own.len();
                slice_from_raw_parts_mut(first, before).drop_in_place();
                slice_from_raw_parts_mut(first.add(after), all.len() - after).drop_in_place();
            }
        }
    }

    /// Adds `cells` major cells of `more` blank items in all, if there is room and nothing shares the items.
    #[inline]
    pub fn try_extend(&mut self, cells: usize, more: usize) -> bool {
        if !self.header().owns_items {
            self.succeed_parent();
        }
        let Header { kind, items, len, rank, size, .. } = *self.header();
        let end = match self.owner() {
            _ if self.is_shared() || rank == 0 => return false,
            None => self.address() + size.bytes(),
            Some(Owner::Buffer(buffer)) => buffer.start().addr().get() + buffer.size(),
            Some(_) => return false,
        };
        let (used, needed) = (kind.bytes(len), kind.bytes(len.saturating_add(more)));
        if needed > end - items.addr().get() {
            return false;
        }
        // SAFETY: the block is ours alone and has the room, and the new items are made valid.
        unsafe {
            match kind {
                Kind::Bool => items.add(used).write_bytes(0, needed - used),
                _ => make_blank(kind, items.add(used), more),
            }
            (*self.0.as_ptr()).len += more;
            if rank > 1 {
                *self.0.as_ptr().add(1).cast::<usize>() += cells;
            }
        }
        true
    }

    /// Keeps only `len` items of a vector, from `start` on, if it has them and this is its only reference.
    pub fn try_keep(&mut self, start: usize, len: usize) -> bool {
        let Header { kind, len: all, items, rank, is_inline, owns_items, .. } = *self.header();
        let can_move = kind != Kind::Bool || (start == 0 && owns_items);
        if rank != 1 || start > all || len > all - start || !can_move || self.is_shared() {
            return false;
        }
        // SAFETY: the header is ours alone, and so are items that it owns. It no longer counts those that are dropped,
        // and inline ones move down, since they must start a chunk.
        unsafe {
            let (header, kept) = (&mut *self.0.as_ptr(), items.add(kind.bytes(start)));
            header.len = len;
            if kind == Kind::Nested && owns_items {
                slice_from_raw_parts_mut(items.cast::<Array>().as_ptr(), start).drop_in_place();
                slice_from_raw_parts_mut(kept.cast::<Array>().as_ptr().add(len), all - start - len).drop_in_place();
            }
            match start {
                0 => {}
                _ if is_inline => items.copy_from(kept, kind.bytes(len)),
                _ => header.items = kept,
            }
        }
        true
    }

    /// The items, if they have this type and are the start of a buffer that nothing shares.
    pub fn into_vec<T: Element>(mut self) -> Result<Vec<T>, Self> {
        self.succeed_parent();
        let is_movable = |buffer: &Buffer| buffer.start() == self.header().items && buffer.suits(Layout::new::<T>());
        if self.kind() != T::KIND
            || self.is_shared()
            || !matches!(self.owner(), Some(Owner::Buffer(own)) if is_movable(own))
        {
            return Err(self);
        }
        let block = ManuallyDrop::new(self);
        // SAFETY: as just checked. The buffer is moved out, and the block is freed without dropping it or the items.
        unsafe {
            let (owner, len) = (block.payload().cast::<Owner>().read(), block.len());
            pool::free(block.0.cast(), block.header().size);
            Ok(if let Owner::Buffer(buffer) = owner { buffer.into_vec(len) } else { Vec::new() })
        }
    }

    /// The items, if there are so many, nested and inline, and nothing shares them.
    #[inline(always)]
    pub fn into_tuple<const N: usize>(self) -> Result<[Array; N], Self> {
        let Header { kind, len, items, is_inline, size, .. } = *self.header();
        if kind != Kind::Nested || len != N || !is_inline || self.is_shared() {
            return Err(self);
        }
        // SAFETY: as just checked. The items are moved out, and the block is freed without dropping them.
        unsafe {
            let tuple = std::array::from_fn(|position| items.cast::<Array>().add(position).read().moved());
            pool::free(ManuallyDrop::new(self).0.cast(), size);
            Ok(tuple)
        }
    }
}
