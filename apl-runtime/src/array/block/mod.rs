//! The shared part of an array: a count of references, the shape, and the items or their owner, in one allocation.
//!
//! ```text
//! Header | shape, unless the rank is 1 | items, if they are few, or else an Owner
//! ```
//!
//! Safety rests on three rules. `items` always points to `len` valid items of `kind`. Nothing is changed except
//! through the only reference to a block, and to its parent if it has one. A parent is never itself a view.

mod change;
mod lifetime;
mod make;

use super::{Array, Chunk, Kind, Slice};
use crate::base::memory::pool::Size;
use crate::base::memory::{self, Buffer};
use std::mem::ManuallyDrop;
use std::ptr::{NonNull, slice_from_raw_parts_mut};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Acquire;

#[repr(C, align(8))]
struct Header {
    references: AtomicUsize,
    len: usize,
    items: NonNull<u8>,
    kind: Kind,
    rank: u8,
    is_inline: bool,
    /// Whether the items are inline or in a buffer of its own.
    owns_items: bool,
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
    /// They are another library's, which this keeps alive, and are never written.
    #[cfg(feature = "arrow")]
    Foreign(#[allow(dead_code, reason = "it is only dropped")] Box<dyn Send + Sync>),
    /// They are all of this block's, and are never written. Dyadic `⎕DR` gave them the type with this code.
    Typed(i16, Block),
    /// There are none, and this is their nested prototype.
    Prototype(Array),
}

pub(super) struct Block(NonNull<Header>);

// SAFETY: the count is atomic, shared blocks are never changed, and everything that a block holds is `Send` and `Sync`.
unsafe impl Send for Block {}
// SAFETY: as above.
unsafe impl Sync for Block {}

/// Where the items or their owner start. That and the size of a block are whole numbers of chunks.
#[inline]
fn payload_offset(rank: usize) -> usize {
    size_of::<Header>() + if rank == 1 { 0 } else { 8 * rank.next_multiple_of(2) }
}

impl Block {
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

    #[inline(always)]
    pub fn rank(&self) -> usize {
        self.header().rank.into()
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

    #[inline(always)]
    pub fn data(&self) -> Slice<'_> {
        let Header { kind, items, len, .. } = *self.header();
        // SAFETY: the items are valid, and cannot change while the block is borrowed.
        unsafe { Slice::from_raw(kind, items, len) }
    }

    /// Flat items that are inline, and the rest of the chunk that they end in.
    #[inline(always)]
    pub fn chunks(&self) -> Option<&[Chunk]> {
        let Header { kind, items, len, is_inline, .. } = *self.header();
        if !is_inline || kind == Kind::Nested {
            return None;
        }
        // SAFETY: inline items start a chunk, and all of the payload was made blank.
        Some(unsafe { std::slice::from_raw_parts(items.as_ptr().cast(), kind.chunks(len)) })
    }

    #[inline]
    pub fn is_shared(&self) -> bool {
        self.header().references.load(Acquire) != 1
    }

    /// Whether nothing else can see the items, so that they may be changed.
    #[inline(always)]
    pub fn is_unique(&self) -> bool {
        !self.is_shared() && (self.header().owns_items || Self::is_only_view(self.0))
    }

    /// It takes no reference, so that the caller's block can stay in a register.
    #[inline(never)]
    fn is_only_view(header: NonNull<Header>) -> bool {
        let block = ManuallyDrop::new(Self(header));
        matches!(block.owner(), Some(Owner::Parent(parent)) if !parent.is_shared() && parent.header().owns_items)
    }

    #[inline]
    pub fn is_inline(&self) -> bool {
        self.header().is_inline
    }

    pub fn is_borrowed(&self) -> bool {
        matches!(self.root().owner(), Some(Owner::Lender))
    }

    /// A block that was shortened in place is no longer the array that was given the type.
    pub fn given_type(&self) -> Option<i16> {
        match self.owner()? {
            Owner::Typed(code, whole) if whole.len() == self.len() => Some(*code),
            _ => None,
        }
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
            None => self.root().header().size.bytes(),
            Some(Owner::Lender) => 0,
            _ => self.kind().bytes(self.root().len()),
        }
    }

    /// Meaningless unless the storage is nested.
    fn nested_items(&self) -> *mut [Array] {
        slice_from_raw_parts_mut(self.header().items.as_ptr().cast(), self.len())
    }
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
