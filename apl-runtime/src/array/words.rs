//! The three words of an `Array`, which hold a simple scalar, a short flat vector or a pointer.
//!
//! ```text
//! 22 bytes: the items, with zeros after them, or else a Block or an Arc<Space> | a count of items | a tag
//! ```
//!
//! An enum would have a tag of one byte, and be moved in odd pieces that stall each read of what was just written.
//! Safety rests on the tag, which only this file makes: it says what the first word is, and the type of any items.

use super::{Block, Kind, Scalar, Slice, SliceMut};
use crate::Complex;
use crate::namespace::Space;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::num::NonZeroU64;
use std::ptr::NonNull;
use std::sync::Arc;

/// An APL array. Cloning shares the storage.
#[repr(C, align(8))]
pub struct Array {
    first: MaybeUninit<u64>,
    second: u64,
    last: NonZeroU64,
}

// The low half of a tag is a `Kind`, unless there is a block.
const SCALAR: u8 = 0x10;
const SHORT: u8 = 0x20;
const INT: u8 = SCALAR | Kind::I64 as u8;
const FLOAT: u8 = SCALAR | Kind::Float as u8;
const COMPLEX: u8 = SCALAR | Kind::Complex as u8;
const CHAR: u8 = SCALAR | Kind::Char32 as u8;
const NULL: u8 = SCALAR | Kind::Nested as u8;
/// This and the next own what they point to.
const SPACE: u8 = 0x40 | Kind::Nested as u8;
const BLOCK: u8 = 0x80;

/// How many bytes of items a short vector holds.
const SHORT_BYTES: usize = 22;

/// The shapes of short vectors borrow from here.
static LENGTHS: [usize; 256] = {
    let (mut lengths, mut length) = ([0; 256], 0);
    while length < lengths.len() {
        lengths[length] = length;
        length += 1;
    }
    lengths
};

/// Words whose first so many bytes, up to 24, are all ones.
#[inline]
fn leading_bytes(count: usize) -> [u64; 3] {
    const MASKS: [[u8; 24]; 2] = [[u8::MAX; 24], [0; 24]];
    bytemuck::pod_read_unaligned(&MASKS.as_flattened()[24 - count..][..24])
}

impl Array {
    #[inline(always)]
    const fn tagged(tag: u8, len: u8, [first, second, last]: [u64; 3]) -> Self {
        let last = NonZeroU64::new(last | u64::from_ne_bytes([0, 0, 0, 0, 0, 0, len, tag])).expect("no tag is zero");
        Self { first: MaybeUninit::new(first), second, last }
    }

    /// `owner` must be the type that `tag` says.
    #[inline(always)]
    fn owning<T>(tag: u8, owner: T) -> Self {
        const { assert!(size_of::<T>() <= 8) };
        let mut array = Self::tagged(tag, 1, [0; 3]);
        // SAFETY: the first word is large and aligned enough, and nothing reads it before this.
        unsafe { array.first.as_mut_ptr().cast::<T>().write(owner) };
        array
    }

    #[inline(always)]
    fn tag(&self) -> u8 {
        self.last.get().to_ne_bytes()[7]
    }

    /// `⎕NULL`
    pub const NULL: Self = Self::tagged(NULL, 1, [0; 3]);

    /// An integer scalar.
    #[inline(always)]
    pub const fn int(value: i64) -> Self {
        Self::tagged(INT, 1, [value as u64, 0, 0])
    }

    /// A scalar from a float that is known to be finite.
    #[inline(always)]
    #[doc(hidden)]
    pub const fn float(value: f64) -> Self {
        Self::tagged(FLOAT, 1, [value.to_bits(), 0, 0])
    }

    /// A complex scalar, which is real if `im` is zero.
    #[inline]
    #[doc(hidden)]
    pub fn complex(re: f64, im: f64) -> Self {
        if im == 0.0 { Self::float(re) } else { Self::tagged(COMPLEX, 1, [re.to_bits(), im.to_bits(), 0]) }
    }

    #[inline]
    pub(super) fn char(value: char) -> Self {
        Self::tagged(CHAR, 1, [bytemuck::cast([u32::from(value), 0]), 0, 0])
    }

    pub(crate) fn space(space: Space) -> Self {
        Self::owning(SPACE, Arc::new(space))
    }

    #[inline]
    pub(super) fn of_block(block: Block) -> Self {
        Self::owning(BLOCK, block)
    }

    /// Whether a vector fits in the `Array` itself.
    #[inline]
    pub(crate) fn is_short(kind: Kind, len: usize) -> bool {
        const ENDS: [u8; 11] = [129, 23, 12, 6, 3, 3, 2, 23, 12, 6, 0];
        len < ENDS[kind as usize].into()
    }

    /// A vector of `len` zeros, if it is short.
    #[inline]
    pub(super) fn short_zeros(kind: Kind, len: usize) -> Option<Self> {
        Self::is_short(kind, len).then(|| Self::tagged(SHORT | kind as u8, len as u8, [0; 3]))
    }

    /// A vector of the `len` items that `words` start with, if it is short.
    #[inline]
    pub(crate) fn short(kind: Kind, len: usize, words: [u64; 3]) -> Option<Self> {
        Self::is_short(kind, len).then_some(())?;
        let mask = match kind {
            Kind::Bool => [crate::bits::low_bits(len), crate::bits::low_bits(len.saturating_sub(64)), 0],
            _ => leading_bytes(kind.bytes(len).min(SHORT_BYTES)),
        };
        Some(Self::tagged(SHORT | kind as u8, len as u8, std::array::from_fn(|at| words[at] & mask[at])))
    }

    /// Like `short`, for items at the start of `bytes`. Reading on past them is quicker than a copy of any size.
    #[inline]
    pub(super) fn short_prefix(kind: Kind, bytes: &[u8], len: usize) -> Option<Self> {
        Self::is_short(kind, len).then_some(())?;
        let words = bytes.first_chunk::<24>().copied().unwrap_or_else(|| {
            let mut room = [0; 24];
            room[..bytes.len()].copy_from_slice(bytes);
            room
        });
        Self::short(kind, len, bytemuck::cast(words))
    }

    /// For a short vector, words that start with its items and are equal exactly when its type and bytes are.
    #[inline]
    pub(crate) fn short_key(&self) -> Option<[u64; 3]> {
        // SAFETY: the first word of a short vector is plain bytes.
        (self.tag() & 0xf0 == SHORT).then(|| [unsafe { self.first.assume_init() }, self.second, self.last.get()])
    }

    /// The value, if this is a simple scalar.
    #[inline(always)]
    pub(crate) fn as_scalar(&self) -> Option<Scalar> {
        // SAFETY: it is read only for the scalars that are plain bytes.
        let first = || unsafe { self.first.assume_init() };
        match self.tag() {
            INT => Some(Scalar::Int(first() as i64)),
            FLOAT => Some(Scalar::Float(f64::from_bits(first()))),
            // SAFETY: the tag is given only to a `char`, and scalars are never written to.
            CHAR => Some(Scalar::Char(unsafe { char::from_u32_unchecked(bytemuck::cast::<_, [u32; 2]>(first())[0]) })),
            COMPLEX => Some(Scalar::Complex(Complex::new(f64::from_bits(first()), f64::from_bits(self.second)))),
            NULL => Some(Scalar::Null),
            SPACE => self.shared_space().map(|space| Scalar::Reference(Arc::as_ptr(space).addr())),
            _ => None,
        }
    }

    #[inline(always)]
    fn shared_space(&self) -> Option<&Arc<Space>> {
        // SAFETY: the tag says what the first word is.
        (self.tag() == SPACE).then(|| unsafe { &*self.first.as_ptr().cast() })
    }

    pub(crate) fn as_space(&self) -> Option<&Space> {
        self.shared_space().map(Arc::as_ref)
    }

    #[inline(always)]
    pub(super) fn block(&self) -> Option<&Block> {
        // SAFETY: the tag says what the first word is.
        (self.tag() >= BLOCK).then(|| unsafe { &*self.first.as_ptr().cast() })
    }

    #[inline]
    pub(super) fn block_mut(&mut self) -> Option<&mut Block> {
        // SAFETY: the tag says what the first word is.
        (self.tag() >= BLOCK).then(|| unsafe { &mut *self.first.as_mut_ptr().cast() })
    }

    pub(super) fn into_block(self) -> Result<Block, Self> {
        if self.tag() < BLOCK {
            return Err(self);
        }
        // SAFETY: the block is moved out of an array that is never dropped.
        Ok(unsafe { ManuallyDrop::new(self).first.as_ptr().cast::<Block>().read() })
    }

    /// The type and count of the items, if there is no block.
    #[inline(always)]
    fn own_items(&self) -> (Kind, usize) {
        let [.., len, tag] = self.last.get().to_ne_bytes();
        // SAFETY: the low half of every tag is a `Kind`, that of `BLOCK` included.
        (unsafe { std::mem::transmute::<u8, Kind>(tag & 0x0f) }, len.into())
    }

    /// The length of each axis.
    #[inline]
    pub fn shape(&self) -> &[usize] {
        match self.block() {
            Some(block) => block.shape(),
            None => &std::slice::from_ref(&LENGTHS[self.own_items().1])[..usize::from(self.tag() & SHORT != 0)],
        }
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.block().map_or(self.own_items().1, Block::len)
    }

    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        self.block().map_or(self.own_items().0, Block::kind)
    }

    /// A null or a namespace is its own only item.
    #[inline]
    pub(crate) fn data(&self) -> Slice<'_> {
        let ((kind, len), start) =
            self.block().map_or((self.own_items(), NonNull::from(self).cast()), Block::raw_items);
        // SAFETY: the items are the block's, or start the array, and cannot change while it is borrowed.
        unsafe { Slice::from_raw(kind, start, len) }
    }

    /// Whether it has storage that nothing shares. A simple scalar has none.
    #[inline]
    pub(crate) fn is_unique(&self) -> bool {
        self.block().map_or(self.tag() & SHORT != 0, Block::is_unique)
    }

    /// The storage, if nothing shares it. A change must keep the invariants; a [`super::Draft`] restores them.
    #[inline]
    pub(crate) fn data_mut(&mut self) -> Option<SliceMut<'_>> {
        // SAFETY: as just checked.
        self.is_unique().then(|| unsafe { self.unique_data() })
    }

    /// # Safety
    /// [`Self::is_unique`] must hold.
    #[inline]
    pub(super) unsafe fn unique_data(&mut self) -> SliceMut<'_> {
        let ((kind, len), start) = match self.block() {
            Some(block) => block.raw_items(),
            None => (self.own_items(), NonNull::from(self).cast()),
        };
        // SAFETY: nothing else can see the items, and those of a short vector end before its count and tag.
        unsafe { SliceMut::from_raw(kind, start, len) }
    }

    /// # Safety
    /// The array must own what its first word points to, and must not be used again.
    #[inline(never)]
    unsafe fn release(tag: u8, mut first: MaybeUninit<u64>) {
        // SAFETY: as the caller promises.
        unsafe {
            match tag {
                SPACE => first.as_mut_ptr().cast::<Arc<Space>>().drop_in_place(),
                _ => first.as_mut_ptr().cast::<Block>().drop_in_place(),
            }
        }
    }
}

impl Clone for Array {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.tag() >= SPACE {
            std::mem::forget((self.block().cloned(), self.shared_space().cloned()));
        }
        Self { first: self.first, second: self.second, last: self.last }
    }
}

impl Drop for Array {
    #[inline(always)]
    fn drop(&mut self) {
        if self.tag() >= SPACE {
            // SAFETY: the tag says that it owns what it points to. Passing the word lets a scalar stay in registers.
            unsafe { Self::release(self.tag(), self.first) }
        }
    }
}

// The words hide these types from the compiler, which would otherwise check that they can go to other threads.
const _: fn() = || {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Block, Arc<Space>)>();
};
