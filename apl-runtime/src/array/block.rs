//! The shared part of an array: a count of references, the shape, and the items or their owner, in one allocation.
//!
//! ```text
//! Header | shape, unless the rank is 1 | items, if they are few, or else an Owner
//! ```
//!
//! Safety rests on three rules. `items` always points to `len` valid items of `kind`. Nothing is changed except
//! through the only reference to a block, and to its parent if it has one. A parent is never itself a view.

use super::{Array, Element, Kind, Slice};
use crate::Result;
use crate::memory::pool::{self, Size};
use crate::memory::{self, Buffer};
use std::alloc::Layout;
use std::cell::Cell;
use std::mem::{ManuallyDrop, replace};
use std::ptr::{NonNull, slice_from_raw_parts_mut};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicUsize, fence};

#[repr(C, align(8))]
struct Header {
    references: AtomicUsize,
    len: usize,
    items: NonNull<u8>,
    kind: Kind,
    rank: u8,
    is_inline: bool,
    size: Size,
}

/// What keeps items that are not inline.
enum Owner {
    /// The block drops the items, which need not start the buffer.
    Buffer(Buffer),
    /// The items are some of this block's.
    Parent(Block),
    /// They are Rust's: see [`super::Loan`].
    Lender,
    /// There are none, and this is their nested prototype.
    Prototype(Array),
}

pub(super) struct Block(NonNull<Header>);

// SAFETY: the count is atomic, shared blocks are never changed, and everything that a block holds is `Send` and `Sync`.
unsafe impl Send for Block {}
// SAFETY: as above.
unsafe impl Sync for Block {}

/// Where the items or their owner start.
#[inline]
fn payload_offset(rank: usize) -> usize {
    size_of::<Header>() + if rank == 1 { 0 } else { 8 * rank }
}

/// The size of a block with `bytes` of items inline, if there is one.
#[inline]
fn inline_size(rank: usize, bytes: usize) -> Option<Size> {
    (bytes <= pool::MOST_BYTES.saturating_sub(payload_offset(rank)))
        .then(|| Size::holding(payload_offset(rank) + bytes))
}

impl Block {
    /// # Safety
    /// `start` must be a free block of `size`, which has room for the shape. The caller must then fill the payload.
    #[inline]
    unsafe fn at(start: NonNull<u8>, size: Size, kind: Kind, shape: &[usize], len: usize) -> Self {
        let (header, rank) = (start.cast::<Header>(), shape.len());
        // SAFETY: the header, the shape and the start of the payload are within the block.
        unsafe {
            let items = start.add(payload_offset(rank));
            header.write(Header { references: 1.into(), len, items, kind, rank: rank as u8, is_inline: true, size });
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
            let block = Self::at(pool::reuse(size).unwrap_or_else(|| pool::allocate(size)), size, kind, shape, len);
            block.payload().cast().write(owner);
            let header = &mut *block.0.as_ptr();
            (header.items, header.is_inline) = (items, false);
            block
        }
    }

    /// `len` items, which are arbitrary if flat and zeros if nested, with room for `capacity`.
    #[inline(always)]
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
        let buffer = Buffer::new(bytes).map_err(|_| memory::no_room(len))?;
        let items = buffer.start();
        // SAFETY: as the caller promises.
        Ok(unsafe { Self::owned_by(Owner::Buffer(buffer), items, kind, shape, len) })
    }

    /// Flat items of `kind` in the memory of `items`, which are as wide as they are, or are words for Booleans.
    pub fn of_flat<T: bytemuck::Pod>(kind: Kind, shape: &[usize], len: usize, items: Vec<T>) -> Self {
        let is_aligned = align_of::<T>() >= kind.bytes(1).min(align_of::<u64>());
        assert!(kind != Kind::Nested && is_aligned && kind.bytes(len) == size_of_val(&items[..]));
        // SAFETY: as just checked, and any bytes are a valid flat item.
        unsafe { Self::adopt(kind, shape, len, items) }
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
            let Some(size) = inline_size(shape.len(), bytes) else {
                return Self::owned_by(Owner::Buffer(buffer), items, kind, shape, len);
            };
            let block = Self::at(pool::reuse(size).unwrap_or_else(|| pool::allocate(size)), size, kind, shape, len);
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

    /// `len` of these items from `start` on, in place. Booleans can only be shared whole.
    pub fn view(&self, start: usize, shape: &[usize], len: usize) -> Self {
        let Header { kind, items, len: all, .. } = *self.header();
        assert!(start <= all && len <= all - start && (kind != Kind::Bool || len == all));
        // SAFETY: the range is within the items, which the root keeps.
        unsafe { Self::owned_by(Owner::Parent(self.root().clone()), items.add(kind.bytes(start)), kind, shape, len) }
    }

    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: the block lasts as long as any reference to it.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    fn payload(&self) -> NonNull<u8> {
        // SAFETY: the payload starts within the block, or at its end.
        unsafe { self.0.cast::<u8>().add(payload_offset(self.header().rank.into())) }
    }

    #[inline]
    fn owner(&self) -> Option<&Owner> {
        // SAFETY: the payload is an owner unless the items are inline.
        (!self.header().is_inline).then(|| unsafe { self.payload().cast().as_ref() })
    }

    /// The block that a view is of, or else this one.
    #[inline]
    fn root(&self) -> &Self {
        if let Some(Owner::Parent(parent)) = self.owner() { parent } else { self }
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        self.header().kind
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.header().len
    }

    #[inline]
    pub fn shape(&self) -> &[usize] {
        let header = self.header();
        // SAFETY: the shape follows the header, unless it is the length.
        unsafe {
            let start = if header.rank == 1 { &raw const header.len } else { self.0.as_ptr().add(1).cast() };
            std::slice::from_raw_parts(start, header.rank.into())
        }
    }

    /// The type and count of the items, and where they start.
    #[inline]
    pub fn raw_items(&self) -> ((Kind, usize), NonNull<u8>) {
        let header = self.header();
        ((header.kind, header.len), header.items)
    }

    #[inline]
    pub fn is_shared(&self) -> bool {
        self.header().references.load(Acquire) != 1
    }

    /// Whether nothing else can see the items, so that they may be changed.
    #[inline]
    pub fn is_unique(&self) -> bool {
        !self.is_shared()
            && match self.owner() {
                None | Some(Owner::Buffer(_)) => true,
                Some(Owner::Parent(parent)) => !parent.is_shared() && !parent.is_borrowed(),
                Some(Owner::Lender | Owner::Prototype(_)) => false,
            }
    }

    pub fn is_borrowed(&self) -> bool {
        matches!(self.root().owner(), Some(Owner::Lender))
    }

    pub fn prototype(&self) -> Option<&Array> {
        if let Some(Owner::Prototype(prototype)) = self.owner() { Some(prototype) } else { None }
    }

    #[inline]
    pub fn address(&self) -> usize {
        self.0.addr().get()
    }

    /// How much memory a view would keep from being freed.
    pub fn kept_bytes(&self) -> usize {
        match self.root().owner() {
            Some(Owner::Buffer(buffer)) => buffer.size(),
            _ => self.kind().bytes(self.root().len()),
        }
    }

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
            if self.kind() == Kind::Nested {
                let (first, before) =
                    (all.cast::<Array>(), own.cast::<Array>().offset_from_unsigned(all.cast::<Array>()));
                let after = before + own.len();
                slice_from_raw_parts_mut(first, before).drop_in_place();
                slice_from_raw_parts_mut(first.add(after), all.len() - after).drop_in_place();
            }
        }
    }

    /// Meaningless unless the storage is nested.
    fn nested_items(&self) -> *mut [Array] {
        slice_from_raw_parts_mut(self.header().items.as_ptr().cast(), self.len())
    }

    /// Adds `cells` major cells of `more` blank items in all, if there is room and nothing shares the items.
    #[inline]
    pub fn try_extend(&mut self, cells: usize, more: usize) -> bool {
        self.succeed_parent();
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

    /// # Safety
    /// This must be the last reference, and must not be used again.
    #[inline]
    unsafe fn destroy(&mut self) {
        let Header { kind, is_inline, size, .. } = *self.header();
        // SAFETY: as the caller promises.
        unsafe {
            match kind {
                Kind::Nested => self.destroy_nested(),
                _ if is_inline => pool::free(self.0.cast(), size),
                _ => self.free(),
            }
        }
    }

    /// Blocks beyond a few levels wait in a list for the outermost, so that no depth needs stack or memory.
    ///
    /// # Safety
    /// As for `destroy`.
    #[inline(never)]
    unsafe fn destroy_nested(&mut self) {
        const MOST_DEPTH: usize = 16;
        thread_local! {
            static DEPTH: Cell<usize> = const { Cell::new(0) };
            static WAITING: Cell<Option<NonNull<Header>>> = const { Cell::new(None) };
        }
        let depth = DEPTH.get();
        // SAFETY: a waiting block has no references, so the place of their count can link it to the next.
        unsafe {
            if depth == MOST_DEPTH {
                return self.0.cast().write(WAITING.replace(Some(self.0)));
            }
            DEPTH.set(depth + 1);
            self.free();
            while let Some(next) = WAITING.get().filter(|_| depth == 0) {
                WAITING.set(next.cast().read());
                ManuallyDrop::new(Self(next)).free();
            }
        }
        DEPTH.set(depth);
    }

    /// # Safety
    /// As for `destroy`.
    #[inline(never)]
    unsafe fn free(&mut self) {
        let Header { kind, is_inline, size, .. } = *self.header();
        // SAFETY: as the caller promises, so what the block owns is dropped once.
        unsafe {
            let owner = (!is_inline).then(|| self.payload().cast::<Owner>().read());
            if kind == Kind::Nested && matches!(owner, None | Some(Owner::Buffer(_))) {
                self.nested_items().drop_in_place();
            }
            pool::free(self.0.cast(), size);
            if let Some(Owner::Buffer(buffer)) = owner {
                buffer.recycle();
            }
        }
    }
}

#[cold]
fn counted(size: Size) -> Result<NonNull<u8>> {
    memory::allocated(2 * size.bytes()).map(|()| pool::allocate(size))
}

/// # Safety
/// `start` must be valid for writing `len` items of `kind`.
#[inline]
unsafe fn make_blank(kind: Kind, start: NonNull<u8>, len: usize) {
    // SAFETY: as the caller promises.
    unsafe {
        match kind {
            Kind::Nested => (0..len).for_each(|index| start.cast().add(index).write(Array::int(0))),
            _ => memory::make_blank(start.as_ptr(), kind.bytes(len)),
        }
    }
}

impl Clone for Block {
    #[inline]
    fn clone(&self) -> Self {
        // Every reference takes memory, and none is ever forgotten, so the count cannot overflow.
        self.header().references.fetch_add(1, Relaxed);
        Self(self.0)
    }
}

impl Drop for Block {
    #[inline]
    fn drop(&mut self) {
        // The only reference needs no locked instruction, since nothing can copy it meanwhile.
        if self.is_shared() {
            if self.header().references.fetch_sub(1, Release) != 1 {
                return;
            }
            fence(Acquire);
        }
        // SAFETY: this was the last reference.
        unsafe { self.destroy() }
    }
}
