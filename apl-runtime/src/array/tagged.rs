//! The two words of an `Array`, which hold a simple scalar, a short flat vector or a pointer.
//!
//! ```text
//! 14 bytes: the items, with zeros after them, or else a Block or an Arc | a count of items | a tag
//! ```
//!
//! Two words go to a function in registers. More would go through memory, where a read of what was just written in
//! other pieces stalls. Safety rests on the tag, which only this file makes: it says what the first word is, and the
//! type of any items.

use super::indexer::{Indexer, IndexerMut};
use super::integer::is_wide;
use super::{Block, Char32, Chunk, Decimal, Header, Kind, Scalar, Slice, SliceMut};
use crate::Complex;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::num::NonZeroU64;
use std::ptr::NonNull;
use std::sync::Arc;

/// An APL array. Cloning shares the storage.
#[repr(C, align(8))]
pub struct Array {
    first: MaybeUninit<u64>,
    last: NonZeroU64,
}

// The low half of a tag is a `Kind`, unless there is a block.
const SCALAR: u8 = 0x10;
const SHORT: u8 = 0x20;
const INT: u8 = SCALAR | Kind::I64 as u8;
const FLOAT: u8 = SCALAR | Kind::Float as u8;
const CHAR: u8 = SCALAR | Kind::Char32 as u8;
const NULL: u8 = SCALAR | Kind::Nested as u8;
/// This and the next two own what they point to. It is a reference's, or with a mark in the last word a decimal's.
const SHARED: u8 = 0x40 | SCALAR | Kind::Nested as u8;
const BLOCK: u8 = 0x80;
/// A complex scalar is too large for the words, so it has a block of rank 0.
const COMPLEX: u8 = BLOCK | SCALAR;

/// The last words of the two kinds of `SHARED` scalar.
const OF_REFERENCE: u64 = u64::from_ne_bytes([0, 0, 0, 0, 0, 0, 1, SHARED]);
const OF_DECIMAL: u64 = u64::from_ne_bytes([1, 0, 0, 0, 0, 0, 1, SHARED]);

/// The shapes of short vectors borrow from here.
static LENGTHS: [usize; 256] = {
    let (mut lengths, mut length) = ([0; 256], 0);
    while length < lengths.len() {
        lengths[length] = length;
        length += 1;
    }
    lengths
};

/// A load is quicker than a shift of two words.
const LOW_BITS: &[u128; 128] = &{
    let (mut masks, mut count) = ([0; 128], 0);
    while count < masks.len() {
        masks[count] = (1 << count) - 1;
        count += 1;
    }
    masks
};

impl Array {
    #[inline(always)]
    const fn tagged(tag: u8, len: u8, [first, last]: [u64; 2]) -> Self {
        let last = NonZeroU64::new(last | u64::from_ne_bytes([0, 0, 0, 0, 0, 0, len, tag])).expect("no tag is zero");
        Self { first: MaybeUninit::new(first), last }
    }

    /// `owner` must be the type that `tag` says.
    #[inline(always)]
    fn owning<T>(tag: u8, owner: T) -> Self {
        const { assert!(size_of::<T>() <= 8) };
        let mut array = Self::tagged(tag, 1, [0; 2]);
        // SAFETY: the first word is large and aligned enough, and nothing reads it before this.
        unsafe { array.first.as_mut_ptr().cast::<T>().write(owner) };
        array
    }

    #[inline(always)]
    fn tag(&self) -> u8 {
        self.last.get().to_ne_bytes()[7]
    }

    /// `⎕NULL`
    pub const NULL: Self = Self::tagged(NULL, 1, [0; 2]);

    /// An integer scalar.
    #[inline(always)]
    pub const fn int(value: i64) -> Self {
        Self::tagged(INT, 1, [value as u64, 0])
    }

    /// A scalar from a float that is known to be finite.
    #[inline(always)]
    #[doc(hidden)]
    pub const fn float(value: f64) -> Self {
        Self::tagged(FLOAT, 1, [value.to_bits(), 0])
    }

    /// A complex scalar, which is real if `im` is zero.
    #[inline]
    #[doc(hidden)]
    pub fn complex(re: f64, im: f64) -> Self {
        if im == 0.0 { Self::float(re) } else { Self::owning(COMPLEX, Block::of_complex(Complex::new(re, im))) }
    }

    #[inline]
    pub(crate) fn point(value: Char32) -> Self {
        Self::tagged(CHAR, 1, [bytemuck::cast([value.0, 0]), 0])
    }

    pub(super) fn of_decimal(value: Decimal) -> Self {
        let mut array = Self::owning(SHARED, Arc::new(value));
        array.last |= OF_DECIMAL;
        array
    }

    #[inline]
    pub(crate) fn as_decimal(&self) -> Option<&Arc<Decimal>> {
        // SAFETY: the last word says what the first is.
        (self.last.get() == OF_DECIMAL).then(|| unsafe { &*self.first.as_ptr().cast() })
    }

    /// # Safety
    /// `header` must be what `Arc::into_raw` gave for a [`super::Referent`].
    pub(super) unsafe fn of_header(header: *const Header) -> Self {
        Self::owning(SHARED, header)
    }

    #[inline]
    pub(super) fn of_block(block: Block) -> Self {
        Self::owning(BLOCK, block)
    }

    /// Whether a vector fits in the `Array` itself. Only where the first byte of a word is its lowest does any.
    #[inline(always)]
    pub(crate) fn is_short(kind: Kind, len: usize) -> bool {
        const ENDS: [u8; 11] = [65, 15, 8, 4, 2, 2, 1, 15, 8, 4, 0];
        cfg!(target_endian = "little") && len < ENDS[kind as usize].into()
    }

    /// A vector of the `len` items in the low bits of `items`, if it is short.
    #[inline(always)]
    pub(crate) fn short(kind: Kind, len: usize, items: u128) -> Option<Self> {
        if !Self::is_short(kind, len) {
            return None;
        }
        let items = items & LOW_BITS[len * kind.bits() % 128];
        Some(Self::tagged(SHORT | kind as u8, len as u8, [items as u64, (items >> 64) as u64]))
    }

    /// For a short vector, a number that starts with its items, and is another's exactly when its type and bytes are.
    #[inline(always)]
    pub(crate) fn short_key(&self) -> Option<u128> {
        if self.tag() & SHORT == 0 {
            return None;
        }
        // SAFETY: the first word of a short vector is plain bytes.
        Some(u128::from(unsafe { self.first.assume_init() }) | u128::from(self.last.get()) << 64)
    }

    /// The storage, the length and the items of a short vector. Zeros follow the items.
    #[inline(always)]
    pub(super) fn short_vector(&self) -> Option<(Kind, usize, u128)> {
        let (items, (kind, len)) = (self.short_key()? << 16 >> 16, self.own_items());
        Some((kind, len, items))
    }

    /// The flat items of a small array that has an axis, and then any bytes, up to a whole number of chunks.
    #[inline(always)]
    pub(crate) fn chunks(&self) -> Option<&[Chunk]> {
        match self.block() {
            Some(block) => block.chunks(),
            // SAFETY: a short vector is one chunk of plain bytes.
            None if self.tag() & SHORT != 0 => {
                Some(std::slice::from_ref(unsafe { NonNull::from(self).cast().as_ref() }))
            }
            None => None,
        }
    }

    /// The first word, if the tag is `wanted`, which must be that of a number or a character.
    #[inline(always)]
    fn scalar_word(&self, wanted: u8) -> Option<u64> {
        // SAFETY: those scalars are plain bytes.
        if self.tag() == wanted { Some(unsafe { self.first.assume_init() }) } else { None }
    }

    /// The value, if this is a scalar that is stored as an integer.
    #[inline(always)]
    pub(crate) fn as_int(&self) -> Option<i64> {
        Some(self.scalar_word(INT)? as i64)
    }

    /// The value, if this is a scalar that is stored as a float.
    #[inline(always)]
    pub(crate) fn as_float(&self) -> Option<f64> {
        Some(f64::from_bits(self.scalar_word(FLOAT)?))
    }

    /// The value, if this is a scalar that a float holds.
    #[inline(always)]
    pub(crate) fn as_real(&self) -> Option<f64> {
        match (self.as_float(), self.as_int()) {
            (Some(value), _) => Some(value),
            (_, Some(value)) if !is_wide(value) => Some(value as f64),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn as_point(&self) -> Option<u32> {
        Some(bytemuck::cast::<_, [u32; 2]>(self.scalar_word(CHAR)?)[0])
    }

    /// The character, unless it is a surrogate.
    #[inline(always)]
    pub(crate) fn as_char(&self) -> Option<char> {
        char::from_u32(self.as_point()?)
    }

    #[inline(always)]
    pub(crate) fn is_simple_scalar(&self) -> bool {
        self.tag() & SCALAR != 0
    }

    /// Whether dropping it frees nothing.
    #[inline(always)]
    pub(super) fn owns_nothing(&self) -> bool {
        self.tag() < SHARED
    }

    /// The same array in a new place. Inlined code gives this to the call that it falls back on, since an array whose
    /// address is never taken can stay in registers.
    #[inline(always)]
    pub(crate) fn alias(&self) -> impl std::ops::Deref<Target = Self> + '_ {
        ManuallyDrop::new(Self { first: self.first, last: self.last })
    }

    /// Like `alias`, for a call that takes the array.
    #[inline(always)]
    pub(crate) fn moved(self) -> Self {
        let old = ManuallyDrop::new(self);
        Self { first: old.first, last: old.last }
    }

    /// The value, if this is a simple scalar.
    #[inline(always)]
    pub(crate) fn as_scalar(&self) -> Option<Scalar> {
        // SAFETY: it is read only for the scalars that are plain bytes.
        let first = || unsafe { self.first.assume_init() };
        match self.tag() {
            INT => Some(Scalar::Int(first() as i64)),
            FLOAT => Some(Scalar::Float(f64::from_bits(first()))),
            CHAR => self.as_point().map(Char32).map(Scalar::Char),
            COMPLEX => self.indexer().stored(0).copied().map(Scalar::Complex),
            NULL => Some(Scalar::Null),
            SHARED if let Some(value) = self.as_decimal() => Some(Scalar::Decimal(**value)),
            SHARED => self.header().map(|header| Scalar::Reference(header.addr())),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn header(&self) -> Option<*const Header> {
        // SAFETY: the tag says what the first word is.
        (self.last.get() == OF_REFERENCE).then(|| unsafe { *self.first.as_ptr().cast() })
    }

    #[inline(always)]
    pub(super) fn block(&self) -> Option<&Block> {
        // SAFETY: the tag says what the first word is.
        if self.tag() >= BLOCK { Some(unsafe { &*self.first.as_ptr().cast() }) } else { None }
    }

    #[inline]
    pub(super) fn block_mut(&mut self) -> Option<&mut Block> {
        // SAFETY: the tag says what the first word is.
        (self.tag() == BLOCK).then(|| unsafe { &mut *self.first.as_mut_ptr().cast() })
    }

    #[inline(always)]
    pub(super) fn into_block(self) -> Result<Block, Self> {
        if self.tag() != BLOCK {
            return Err(self);
        }
        // SAFETY: the block is moved out of an array that is never dropped.
        Ok(unsafe { ManuallyDrop::new(self).first.as_ptr().cast::<Block>().read() })
    }

    /// The type and count of the items, if there is no block.
    #[inline(always)]
    fn own_items(&self) -> (Kind, usize) {
        let [.., len, tag] = self.last.get().to_ne_bytes();
        // SAFETY: the low half of every tag is a `Kind`, those of blocks included.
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
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.block().map_or(self.own_items().1, Block::len)
    }

    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        self.block().map_or(self.own_items().0, Block::kind)
    }

    /// A null, a namespace or a decimal is its own only item.
    #[inline(always)]
    pub(crate) fn indexer(&self) -> Indexer<'_> {
        let items = match self.block() {
            Some(block) => block.raw_items(),
            None => (self.own_items(), NonNull::from(self).cast()),
        };
        // SAFETY: the items are the block's, or start the array, and cannot change while it is borrowed.
        unsafe { Indexer::from_raw(items) }
    }

    #[inline]
    pub(crate) fn data(&self) -> Slice<'_> {
        self.indexer().slice()
    }

    /// The shape and the items, if the rank is `R`, which is not zero.
    #[inline(always)]
    pub(crate) fn of_rank<const R: usize>(&self) -> Option<([usize; R], Indexer<'_>)> {
        match self.block() {
            Some(block) if block.rank() != R => None,
            Some(block) if R > 1 => Some((*block.shape().first_chunk()?, self.indexer())),
            Some(block) => Some(([block.len(); R], self.indexer())),
            None if R == 1 && self.tag() & SHORT != 0 => Some(([self.own_items().1; R], self.indexer())),
            None => None,
        }
    }

    /// The storage, if nothing shares it.
    #[inline(always)]
    pub(crate) fn indexer_mut(&mut self) -> Option<IndexerMut<'_>> {
        self.is_unique().then_some(())?;
        let items = match self.block() {
            Some(block) => block.raw_items(),
            None => (self.own_items(), NonNull::from(self).cast()),
        };
        // SAFETY: nothing else can see the items, and those of a short vector end before its count and tag.
        Some(unsafe { IndexerMut::new(Indexer::from_raw(items)) })
    }

    /// Whether it has storage that nothing shares. A simple scalar has none.
    #[inline(always)]
    pub(crate) fn is_unique(&self) -> bool {
        if let Some(block) = self.block() { self.tag() == BLOCK && block.is_unique() } else { self.tag() & SHORT != 0 }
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
    unsafe fn release(last: u64, first: MaybeUninit<u64>) {
        #[cold]
        #[inline(never)]
        unsafe fn shared(last: u64, mut first: MaybeUninit<u64>) {
            // SAFETY: the last word says what the first is.
            unsafe {
                match last {
                    OF_DECIMAL => first.as_mut_ptr().cast::<Arc<Decimal>>().drop_in_place(),
                    _ => Arc::decrement_strong_count(Header::whole(*first.as_ptr().cast())),
                }
            }
        }
        // SAFETY: as the caller promises.
        unsafe {
            match last.to_ne_bytes()[7] {
                BLOCK.. => first.as_ptr().cast::<Block>().read().release(),
                _ => shared(last, first),
            }
        }
    }
}

impl Clone for Array {
    #[inline(always)]
    fn clone(&self) -> Self {
        #[cold]
        #[inline(never)]
        fn share(array: &Array) {
            match array.header() {
                // SAFETY: the array owns a share of its referent.
                Some(header) => unsafe { Arc::increment_strong_count(Header::whole(header)) },
                None => std::mem::forget(array.as_decimal().cloned()),
            }
        }
        if self.tag() >= SHARED {
            match self.block() {
                Some(block) => std::mem::forget(block.clone()),
                None => share(&self.alias()),
            }
        }
        Self { first: self.first, last: self.last }
    }
}

impl Drop for Array {
    #[inline(always)]
    fn drop(&mut self) {
        if self.tag() >= SHARED {
            // SAFETY: the tag says that it owns what it points to. Passing the word lets a scalar stay in registers.
            unsafe { Self::release(self.last.get(), self.first) }
        }
    }
}

// The words hide these types from the compiler, which would otherwise check that they can go to other threads.
const _: fn() = || {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Block, Arc<Decimal>)>();
};
