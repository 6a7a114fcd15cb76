//! Borrowed items of any type, in row-major order.

use super::{Array, Char8, Char16, Char32, Element, Kind, each_flat};
use crate::Complex;
use crate::base::bits::{Bits, BitsMut};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::ptr::NonNull;
use std::slice::{from_raw_parts, from_raw_parts_mut};

macro_rules! slices {
    ($($variant:ident($type:ty)),*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum Slice<'a> { Bool(Bits<'a>), $($variant(&'a [$type]),)* Nested(&'a [Array]) }

        pub(crate) enum SliceMut<'a> { Bool(BitsMut<'a>), $($variant(&'a mut [$type]),)* Nested(&'a mut [Array]) }

        impl<'a> Slice<'a> {
            /// # Safety
            /// `start` must point to `len` items of `kind` that last, unchanged, for `'a`.
            #[inline]
            pub(super) unsafe fn from_raw(kind: Kind, start: NonNull<u8>, len: usize) -> Self {
                // SAFETY: as the caller promises.
                unsafe {
                    match kind {
                        Kind::Bool => Self::Bool(Bits::from_raw(start.cast(), len)),
                        $(Kind::$variant => Self::$variant(from_raw_parts(start.as_ptr().cast(), len)),)*
                        Kind::Nested => Self::Nested(from_raw_parts(start.as_ptr().cast(), len)),
                    }
                }
            }

            #[inline]
            pub fn kind(self) -> Kind {
                match self { Self::Bool(_) => Kind::Bool, $(Self::$variant(_) => Kind::$variant,)* Self::Nested(_) => Kind::Nested }
            }
        }

        impl<'a> SliceMut<'a> {
            /// # Safety
            /// `start` must point to `len` items of `kind` that nothing else uses for `'a`.
            #[inline]
            pub(super) unsafe fn from_raw(kind: Kind, start: NonNull<u8>, len: usize) -> Self {
                let start = start.as_ptr();
                // SAFETY: as the caller promises.
                unsafe {
                    match kind {
                        Kind::Bool => Self::Bool(BitsMut::new(from_raw_parts_mut(start.cast(), len.div_ceil(64)), len)),
                        $(Kind::$variant => Self::$variant(from_raw_parts_mut(start.cast(), len)),)*
                        Kind::Nested => Self::Nested(from_raw_parts_mut(start.cast(), len)),
                    }
                }
            }

            /// `len` flat items in `bytes`, which must be aligned and long enough for them.
            #[inline]
            pub fn in_bytes(kind: Kind, bytes: &'a mut [u8], len: usize) -> Self {
                let bytes = &mut bytes[..kind.bytes(len)];
                match kind {
                    Kind::Bool => Self::Bool(BitsMut::new(cast_slice_mut(bytes), len)),
                    $(Kind::$variant => Self::$variant(cast_slice_mut(bytes)),)*
                    Kind::Nested => Self::Nested(&mut []),
                }
            }

            /// The same items, for as long as these are not used.
            #[inline(always)]
            pub fn reborrow(&mut self) -> SliceMut<'_> {
                match self {
                    Self::Bool(bits) => SliceMut::Bool(bits.reborrow()),
                    $(Self::$variant(items) => SliceMut::$variant(items),)*
                    Self::Nested(items) => SliceMut::Nested(items),
                }
            }

            #[inline]
            pub fn as_slice(&self) -> Slice<'_> {
                match self {
                    Self::Bool(bits) => Slice::Bool(bits.as_bits()),
                    $(Self::$variant(items) => Slice::$variant(items),)*
                    Self::Nested(items) => Slice::Nested(items),
                }
            }
        }
    };
}

slices!(
    I8(i8),
    I16(i16),
    I32(i32),
    I64(i64),
    Float(f64),
    Complex(Complex),
    Char8(Char8),
    Char16(Char16),
    Char32(Char32)
);

impl<'a> Slice<'a> {
    #[inline]
    pub fn len(self) -> usize {
        each_flat!(Slice, self, |items| items.len(), Self::Bool(bits) => bits.len(), Self::Nested(items) => items.len())
    }

    /// The item at `index`, disclosed.
    #[inline]
    pub fn item(self, index: usize) -> Array {
        each_flat!(Slice, self, |items| items[index].to_array(),
            Self::Bool(bits) => bits.get(index).into(),
            Self::Nested(items) => items[index].clone(),
        )
    }

    /// The memory of flat items, as `T`, which must not need more alignment than they have. Booleans give their words.
    #[inline]
    pub fn raw<T: Pod>(self) -> &'a [T] {
        cast_slice(self.bytes())
    }

    /// Arms that are all alike need no jump.
    #[inline(always)]
    fn bytes(self) -> &'a [u8] {
        let start: *const u8 = each_flat!(Slice, self, |items| items.as_ptr().cast(),
            Self::Bool(bits) => bits.words().as_ptr().cast(),
            Self::Nested(items) => items.as_ptr().cast(),
        );
        // SAFETY: flat items are plain bytes, of this size.
        unsafe { from_raw_parts(start, self.flat_size()) }
    }

    #[inline(always)]
    fn flat_size(self) -> usize {
        if self.kind() == Kind::Nested { 0 } else { self.kind().bytes_of(self.len()) }
    }
}

impl<'a> SliceMut<'a> {
    /// Like [`Slice::raw`].
    #[inline]
    pub fn raw<T: Pod>(self) -> &'a mut [T] {
        cast_slice_mut(self.bytes())
    }

    #[inline(always)]
    fn bytes(self) -> &'a mut [u8] {
        let size = self.as_slice().flat_size();
        let start: *mut u8 = each_flat!(SliceMut, self, |items| items.as_mut_ptr().cast(),
            Self::Bool(bits) => bits.into_words().as_mut_ptr().cast(),
            Self::Nested(items) => items.as_mut_ptr().cast(),
        );
        // SAFETY: flat items are plain bytes, of this size, and any bytes are valid for them.
        unsafe { from_raw_parts_mut(start, size) }
    }
}
