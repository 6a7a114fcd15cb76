//! Flat vectors short enough to live inside an `Array`, such as words, shapes and indices.

use super::{Kind, Slice, SliceMut};
use std::ptr::NonNull;

const MOST_BYTES: usize = 22;
const MOST_BITS: usize = MOST_BYTES / 8 * 64;

/// The shapes of short vectors borrow from here.
static LENGTHS: [usize; 256] = {
    let (mut lengths, mut length) = ([0; 256], 0);
    while length < lengths.len() {
        lengths[length] = length;
        length += 1;
    }
    lengths
};

/// Room that is not used holds zeros.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Short {
    room: [u8; MOST_BYTES],
    len: u8,
    kind: Kind,
}

impl Short {
    #[inline]
    fn holds(kind: Kind, len: usize) -> bool {
        const MOST: [u8; 11] = [MOST_BITS as u8, 22, 11, 5, 2, 2, 1, 22, 11, 5, 0];
        kind != Kind::Nested && len <= MOST[kind as usize].into()
    }

    /// `len` zeros, if they fit.
    #[inline]
    pub fn zeroed(kind: Kind, len: usize) -> Option<Self> {
        Self::holds(kind, len).then_some(Self { room: [0; MOST_BYTES], len: len as u8, kind })
    }

    /// The `len` items at the start of `bytes`, if they fit. They are not Booleans.
    #[inline]
    pub fn prefix(kind: Kind, bytes: &[u8], len: usize) -> Option<Self> {
        const MASKS: [[u8; 24]; 2] = [[u8::MAX; 24], [0; 24]];
        let mut short = Self::zeroed(kind, len)?;
        let size = len * (kind.bits() / 8);
        // Whole words and a mask avoid both the branches of a copy of any size and a stall on reading it back.
        if let (Some(source), Some(mask)) = (bytes.first_chunk(), MASKS.as_flattened()[24 - size..].first_chunk()) {
            let [source, mask] = [source, mask].map(|bytes: &[u8; 24]| bytemuck::cast::<_, [u64; 3]>(*bytes));
            let mut words: [u64; 3] = std::array::from_fn(|at| source[at] & mask[at]);
            words[2] |= u64::from_ne_bytes([0, 0, 0, 0, 0, 0, short.len, kind as u8]);
            // SAFETY: the last two bytes, which the mask cleared, are the length and the kind.
            return Some(unsafe { std::mem::transmute::<[u64; 3], Self>(words) });
        }
        short.room[..size].copy_from_slice(&bytes[..size]);
        Some(short)
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        self.kind
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    #[inline]
    pub fn shape(&self) -> &'static [usize] {
        std::slice::from_ref(&LENGTHS[self.len()])
    }

    #[inline]
    pub fn data(&self) -> Slice<'_> {
        // SAFETY: the room is aligned and holds `len` flat items, for which any bytes are valid.
        unsafe { Slice::from_raw(self.kind, NonNull::from(&self.room).cast(), self.len()) }
    }

    #[inline]
    pub fn data_mut(&mut self) -> SliceMut<'_> {
        let len = self.len();
        // SAFETY: as for `data`.
        unsafe { SliceMut::from_raw(self.kind, NonNull::from(&mut self.room).cast(), len) }
    }

    /// Words that are equal exactly when the type, the length and the bytes of the items are.
    #[inline]
    pub fn key(&self) -> [u64; 3] {
        // SAFETY: the fields fill the three words, with no padding.
        unsafe { std::mem::transmute::<Self, [u64; 3]>(*self) }
    }
}
