//! New blocks.

use super::{Block, Header, Owner, make_blank, payload_offset};
use crate::array::{Array, Kind, MAX_RANK, Slice};
use crate::base::memory::pool::{self, Size};
use crate::base::memory::{self, Buffer};
use crate::base::simd::Chunk;
use crate::{Complex, Result};
use std::mem::{ManuallyDrop, replace};
use std::ptr::NonNull;

/// A vector with more than this is adopted where it is.
const MOST_MOVED_BYTES: usize = 480;

/// The size of a block with `bytes` of items inline, if there is one.
#[inline]
fn inline_size(rank: usize, bytes: usize) -> Option<Size> {
    (bytes <= pool::MOST_BYTES.saturating_sub(payload_offset(rank)))
        .then(|| Size::holding(payload_offset(rank) + bytes))
}

impl Block {
    /// # Safety
    /// `start` must be a free block of `size`, which has room for the shape. The caller must then fill the payload.
    #[inline(always)]
    unsafe fn at(start: NonNull<u8>, size: Size, kind: Kind, shape: &[usize], len: usize) -> Self {
        let (header, rank) = (start.cast::<Header>(), shape.len());
        // SAFETY: the header, the shape and the start of the payload are within the block.
        unsafe {
            let items = start.add(payload_offset(rank));
            memory::make_blank(items.as_ptr(), size.bytes() - payload_offset(rank));
            let (references, is_inline, owns_items) = (1.into(), true, true);
            header.write(Header { references, len, items, kind, rank: rank as u8, is_inline, owns_items, size });
            match *shape {
                [] | [_] => {}
                [rows, columns] => header.add(1).cast().write([rows, columns]),
                _ => header.add(1).cast().copy_from_nonoverlapping(NonNull::from(shape).cast::<usize>(), rank),
            }
        }
        Self(header)
    }

    /// # Safety
    /// `items` must point to `len` valid items for as long as `owner` lasts.
    unsafe fn owned_by(owner: Owner, items: NonNull<u8>, kind: Kind, shape: &[usize], len: usize) -> Self {
        let size = Size::holding(payload_offset(shape.len()) + size_of::<Owner>());
        // SAFETY: the block has room for the shape and the owner, and nothing else refers to it yet.
        unsafe {
            let block = Self::at(pool::reuse(size).unwrap_or_else(|| uncounted(size)), size, kind, shape, len);
            let owns_items = matches!(owner, Owner::Buffer(_));
            block.payload().cast().write(owner);
            let header = &mut *block.0.as_ptr();
            (header.items, header.is_inline, header.owns_items) = (items, false, owns_items);
            block
        }
    }

    /// Like `blank`, if the items fit inline and a free block is at hand. It makes no calls.
    #[inline(always)]
    pub fn blank_small(kind: Kind, shape: &[usize], len: usize) -> Option<Self> {
        (len <= pool::MOST_BYTES && shape.len() <= 2).then_some(())?;
        let size = inline_size(shape.len(), kind.chunks(len) * size_of::<Chunk>())?;
        // SAFETY: there is room for the items, and they are made valid before anything else can happen.
        unsafe {
            let block = Self::at(pool::reuse(size)?, size, kind, shape, len);
            make_blank(kind, block.header().items, len);
            Some(block)
        }
    }

    /// `len` items, which are arbitrary if flat and zeros if nested, with room for `capacity`.
    #[inline(never)]
    pub fn blank(kind: Kind, shape: &[usize], len: usize, capacity: usize) -> Result<Self> {
        let bytes = kind.bytes(capacity.max(len));
        // SAFETY: either way there is room for the items, and they are made valid before anything else can happen.
        unsafe {
            let block = match inline_size(shape.len(), bytes) {
                Some(size) => Self::at(pool::reuse(size).map_or_else(|| counted(size), Ok)?, size, kind, shape, len),
                None => Self::in_buffer(kind, shape, len, bytes)?,
            };
            make_blank(kind, block.header().items, len);
            Ok(block)
        }
    }

    /// # Safety
    /// The caller must make the items valid.
    unsafe fn in_buffer(kind: Kind, shape: &[usize], len: usize, bytes: usize) -> Result<Self> {
        const LINE: usize = 64;
        // Loops are quicker on items that start a cache line, but wide ones must start the buffer to become a `Vec`.
        let slack = if kind.bits() < 64 { LINE } else { 0 };
        let buffer = Buffer::new(bytes.saturating_add(slack)).map_err(|_| memory::no_room(len))?;
        let skipped = slack.min(buffer.start().addr().get().wrapping_neg() % LINE);
        // SAFETY: as the caller promises, and the slack covers what is skipped.
        unsafe {
            let items = buffer.start().add(skipped);
            Ok(Self::owned_by(Owner::Buffer(buffer), items, kind, shape, len))
        }
    }

    /// `len` flat items, if they fit inline, and `write` fills their chunks and gives `true`.
    #[inline(always)]
    pub fn of_chunks(
        kind: Kind,
        shape: &[usize],
        len: usize,
        write: impl FnOnce(&mut [Chunk]) -> bool,
    ) -> Option<Self> {
        if kind == Kind::Nested || len > 8 * pool::MOST_BYTES || shape.len() > MAX_RANK {
            return None;
        }
        let chunks = kind.chunks(len);
        let size = inline_size(shape.len(), chunks * size_of::<Chunk>())?;
        // SAFETY: the block has room for the chunks, which `at` makes blank, and any bytes are a valid flat item.
        unsafe {
            let block = Self::at(pool::reuse(size).or_else(|| counted(size).ok())?, size, kind, shape, len);
            write(std::slice::from_raw_parts_mut(block.header().items.cast().as_ptr(), chunks)).then_some(block)
        }
    }

    /// Flat items of `kind` in the memory of `items`, which are as wide as they are, or are words for Booleans.
    pub fn of_flat<T: bytemuck::Pod>(kind: Kind, shape: &[usize], len: usize, items: Vec<T>) -> Self {
        let is_aligned = align_of::<T>() >= kind.bytes(1).min(align_of::<u64>());
        assert!(kind != Kind::Nested && is_aligned && kind.bytes(len) == size_of_val(&items[..]));
        // SAFETY: as just checked, and any bytes are a valid flat item.
        unsafe { Self::adopt(kind, shape, len, items) }
    }

    #[inline]
    pub fn of_complex(value: Complex) -> Self {
        let size = Size::holding(payload_offset(0) + size_of::<Complex>());
        // SAFETY: the block has room for the item.
        unsafe {
            let block = Self::at(pool::reuse(size).unwrap_or_else(|| uncounted(size)), size, Kind::Complex, &[], 1);
            block.header().items.cast().write(value);
            block
        }
    }

    pub const MOST_TUPLE_ITEMS: usize = 16;

    /// A scalar or a vector of a few `items`.
    #[inline]
    pub fn of_tuple<const N: usize>(shape: &[usize], items: [Array; N]) -> Self {
        assert!(N <= Self::MOST_TUPLE_ITEMS && shape.len() <= 1 && shape.iter().product::<usize>() == N);
        let size = Size::holding(payload_offset(shape.len()) + size_of_val(&items));
        // SAFETY: the block has room for the items, each of which is moved once.
        unsafe {
            let start = pool::reuse(size).unwrap_or_else(|| uncounted(size));
            let block = Self::at(start, size, Kind::Nested, shape, N);
            for (position, item) in ManuallyDrop::new(items).iter().enumerate() {
                block.header().items.cast().add(position).write(std::ptr::read(item).moved());
            }
            block
        }
    }

    /// A vector of a few `items`, which are left as zeros.
    #[inline]
    pub fn of_moved(items: &mut [Array]) -> Self {
        assert!(items.len() <= Self::MOST_TUPLE_ITEMS);
        let size = Size::holding(payload_offset(1) + size_of_val(items));
        // SAFETY: the block has room for the items.
        unsafe {
            let start = pool::reuse(size).unwrap_or_else(|| uncounted(size));
            let block = Self::at(start, size, Kind::Nested, &[items.len()], items.len());
            for (position, item) in items.iter_mut().enumerate() {
                block.header().items.cast().add(position).write(replace(item, Array::int(0)));
            }
            block
        }
    }

    /// `items`, moved.
    pub fn of_nested(shape: &[usize], items: Vec<Array>) -> Self {
        // SAFETY: these are the items of nested storage.
        unsafe { Self::adopt(Kind::Nested, shape, items.len(), items) }
    }

    /// # Safety
    /// `items` must be `len` valid items of `kind`.
    #[inline]
    unsafe fn adopt<T>(kind: Kind, shape: &[usize], len: usize, items: Vec<T>) -> Self {
        // SAFETY: as the caller promises.
        unsafe { Self::from_buffer(kind, shape, len, Buffer::adopt(items)) }
    }

    /// # Safety
    /// `buffer` must start with `len` valid items of `kind`, which nothing else owns.
    unsafe fn from_buffer(kind: Kind, shape: &[usize], len: usize, buffer: Buffer) -> Self {
        let (items, bytes) = (buffer.start(), kind.bytes(len));
        // SAFETY: the items are moved into a block with room for them, or else stay in the buffer.
        unsafe {
            let Some(size) = inline_size(shape.len(), bytes).filter(|_| bytes <= MOST_MOVED_BYTES) else {
                return Self::owned_by(Owner::Buffer(buffer), items, kind, shape, len);
            };
            let block = Self::at(pool::reuse(size).unwrap_or_else(|| uncounted(size)), size, kind, shape, len);
            block.payload().copy_from_nonoverlapping(items, bytes);
            block
        }
    }

    /// Nested storage with no items.
    pub fn empty(shape: &[usize], prototype: Array) -> Self {
        let items = NonNull::<Array>::dangling().cast();
        // SAFETY: there are no items, and the pointer is aligned for them.
        unsafe { Self::owned_by(Owner::Prototype(prototype), items, Kind::Nested, shape, 0) }
    }

    /// # Safety
    /// `data` must outlast the block and every view of it.
    pub unsafe fn borrowing(shape: &[usize], data: Slice<'_>) -> Self {
        assert!(data.kind() != Kind::Nested);
        // SAFETY: as the caller promises. Borrowed items are never written.
        unsafe { Self::owned_by(Owner::Lender, NonNull::from(data.raw::<u8>()).cast(), data.kind(), shape, data.len()) }
    }

    /// The flat items that `items` finds in `keeper`, in place.
    #[cfg(feature = "arrow")]
    pub fn foreign<K: Send + Sync + 'static>(shape: &[usize], keeper: K, items: fn(&K) -> Slice<'_>) -> Self {
        let keeper = Box::new(keeper);
        let data = items(&keeper);
        let (start, kind, len) = (NonNull::from(data.raw::<u8>()).cast(), data.kind(), data.len());
        assert!(!matches!(kind, Kind::Bool | Kind::Nested));
        // SAFETY: the items borrow from the box, which does not move its contents and lasts as long as the block.
        unsafe { Self::owned_by(Owner::Foreign(keeper), start, kind, shape, len) }
    }

    /// The same items, with the `code` of a type. Nothing reuses their storage, so no other result can inherit that.
    pub fn typed(self, code: i16) -> Self {
        let (Header { kind, items, len, .. }, shape) = (self.header(), self.shape());
        // SAFETY: the owner keeps the items.
        unsafe { Self::owned_by(Owner::Typed(code, self.clone()), *items, *kind, shape, *len) }
    }

    /// `len` of these items from `start` on, in place. Booleans can only be shared whole.
    pub fn view(&self, start: usize, shape: &[usize], len: usize) -> Self {
        let Header { kind, items, len: all, .. } = *self.header();
        assert!(start <= all && len <= all - start && (kind != Kind::Bool || len == all));
        // SAFETY: the range is within the items, which the root keeps.
        unsafe { Self::owned_by(Owner::Parent(self.root().clone()), items.add(kind.bytes(start)), kind, shape, len) }
    }
}

/// A block for a caller that cannot fail. The next allocation that can will report any shortage.
#[cold]
fn uncounted(size: Size) -> NonNull<u8> {
    counted(size).unwrap_or_else(|_| pool::allocate(size))
}

#[cold]
fn counted(size: Size) -> Result<NonNull<u8>> {
    memory::allocated(2 * size.bytes()).map(|()| pool::allocate(size))
}
