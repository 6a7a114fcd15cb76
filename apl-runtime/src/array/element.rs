//! The Rust types of stored items, and the macros that let one generic body serve several.
//!
//! Any bytes are a valid flat item, so storage can be read and written by width alone, with no `unsafe`.

use super::{Array, Kind, Scalar, Slice, SliceMut};
use crate::base::Signed;
use crate::{Complex, Error, Result};
use bytemuck::{Pod, Zeroable};

/// A type that storage holds. Booleans have none, being bits.
pub(crate) trait Element: Clone + Send + Sync + 'static {
    const KIND: Kind;
    fn lend(items: &[Self]) -> Slice<'_>;
    fn lend_mut(items: &mut [Self]) -> SliceMut<'_>;
    /// The items of `data`, if they have this type.
    fn slice(data: Slice<'_>) -> Option<&[Self]>;

    /// The item, disclosed.
    fn to_array(&self) -> Array;
    /// An item that this type can hold.
    fn from_item(item: &Array) -> Self;
}

/// Every type but `Array`.
pub(crate) trait Flat: Element + Pod + PartialEq {}

impl<T: Element + Pod + PartialEq> Flat for T {}

pub(crate) trait Integer: Flat + Signed {}

impl<T: Flat + Signed> Integer for T {}

macro_rules! characters {
    ($($name:ident $type:ty)*) => {$(
        /// A code point. As in Dyalog it may be a surrogate, which no `char` holds.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        pub(crate) struct $name(pub $type);

        // SAFETY: it is a transparent unsigned integer.
        unsafe impl Zeroable for $name {}
        // SAFETY: as above.
        unsafe impl Pod for $name {}
    )*};
}

characters!(Char8 u8 Char16 u16 Char32 u32);

impl Char32 {
    #[inline]
    pub fn new(point: i64) -> Option<Self> {
        (0..=char::MAX as i64).contains(&point).then_some(Self(point as u32))
    }

    #[inline]
    pub fn to_char(self) -> Option<char> {
        char::from_u32(self.0)
    }

    /// The character for a Rust string. `role` names the text that it is from in the DOMAIN ERROR.
    #[inline]
    pub fn for_text(self, role: &str) -> Result<char> {
        self.to_char().ok_or_else(|| Error::domain(format!("{role} cannot hold the surrogate ⎕UCS {}", self.0)))
    }
}

impl From<char> for Char32 {
    #[inline(always)]
    fn from(letter: char) -> Self {
        Self(letter.into())
    }
}

#[inline]
fn integer(item: &Array) -> i64 {
    item.integer().unwrap_or(0)
}

#[inline]
fn real(item: &Array) -> f64 {
    item.as_real().unwrap_or_else(|| complex(item).re)
}

#[inline]
fn complex(item: &Array) -> Complex {
    item.as_scalar().and_then(Scalar::to_complex).unwrap_or_default()
}

#[inline]
fn code_point(item: &Array) -> u32 {
    item.as_point().unwrap_or(0)
}

macro_rules! elements {
    ($($variant:ident($type:ty): |$item:ident| $to_array:expr, $from_item:expr;)*) => {$(
        impl Element for $type {
            const KIND: Kind = Kind::$variant;
            #[inline(always)]
            fn lend(items: &[Self]) -> Slice<'_> { Slice::$variant(items) }
            #[inline(always)]
            fn lend_mut(items: &mut [Self]) -> SliceMut<'_> { SliceMut::$variant(items) }
            #[inline(always)]
            fn slice(data: Slice<'_>) -> Option<&[Self]> {
                if let Slice::$variant(items) = data { Some(items) } else { None }
            }
            #[inline(always)]
            fn to_array(&self) -> Array { let $item = self; $to_array }
            #[inline]
            fn from_item($item: &Array) -> Self { $from_item }
        }
    )*};
}

elements! {
    I8(i8): |item| Array::int((*item).into()), integer(item) as i8;
    I16(i16): |item| Array::int((*item).into()), integer(item) as i16;
    I32(i32): |item| Array::int((*item).into()), integer(item) as i32;
    I64(i64): |item| Array::int(*item), integer(item);
    Float(f64): |item| Array::float(*item), real(item);
    Complex(Complex): |item| Array::complex(item.re, item.im), complex(item);
    Char8(Char8): |item| char::from(item.0).into(), Char8(code_point(item) as u8);
    Char16(Char16): |item| Array::point(Char32(item.0.into())), Char16(code_point(item) as u16);
    Char32(Char32): |item| Array::point(*item), Char32(code_point(item));
    Nested(Array): |item| item.clone(), item.clone();
}

/// Runs one body for whichever [`Flat`] type a `Slice` or `SliceMut` holds. Arms for `Bool` and `Nested` follow it.
macro_rules! each_flat {
    ($container:ident, $data:expr, |$items:pat_param| $body:expr, $($arms:tt)+) => {
        match $data {
            $crate::array::$container::I8($items) => $body,
            $crate::array::$container::I16($items) => $body,
            $crate::array::$container::I32($items) => $body,
            $crate::array::$container::I64($items) => $body,
            $crate::array::$container::Float($items) => $body,
            $crate::array::$container::Complex($items) => $body,
            $crate::array::$container::Char8($items) => $body,
            $crate::array::$container::Char16($items) => $body,
            $crate::array::$container::Char32($items) => $body,
            $($arms)+
        }
    };
}
pub(crate) use each_flat;

/// The same for the [`Integer`] types. Arms for everything else follow the body.
macro_rules! each_integer {
    ($container:ident, $data:expr, |$items:pat_param| $body:expr, $($arms:tt)+) => {
        match $data {
            $crate::array::$container::I8($items) => $body,
            $crate::array::$container::I16($items) => $body,
            $crate::array::$container::I32($items) => $body,
            $crate::array::$container::I64($items) => $body,
            $($arms)+
        }
    };
}
pub(crate) use each_integer;

/// Runs one body with `$unit` as the unsigned type that is as wide as an item of `$kind`, which is flat and not `Bool`.
macro_rules! with_width {
    ($kind:expr, |$unit:ident| $body:expr) => {
        match $kind.bits() {
            8 => {
                type $unit = u8;
                $body
            }
            16 => {
                type $unit = u16;
                $body
            }
            32 => {
                type $unit = u32;
                $body
            }
            64 => {
                type $unit = u64;
                $body
            }
            _ => {
                type $unit = [u64; 2];
                $body
            }
        }
    };
}
pub(crate) use with_width;
