//! Where Rust meets APL. This file has the Rust types that can be arguments.

mod argument;
mod convert;
mod function;
#[cfg(feature = "ndarray")]
mod with_ndarray;
#[cfg(feature = "serde")]
mod with_serde;

pub(crate) use argument::Flat;
pub use argument::{Argument, by_value, in_place};
pub(crate) use convert::exactly;
pub use function::{FunctionValue, IntoFunction, converted, wrong_valence};

use crate::array::Slice;
use crate::{Array, Complex, Error, Result, memory};
use argument::{finite, require_finite};
use bytemuck::cast_slice;

/// A Rust type that APL can read through a reference.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed to APL",
    note = "pass a number, `bool`, `char`, string or `apl::Array`, or a slice, array, `Vec` or tuple of them"
)]
pub trait Lend {
    /// The value as an array.
    fn to_array(&self) -> Result<Array>;

    #[doc(hidden)]
    fn lend(&self) -> Argument<'_> {
        Argument::converted(self.to_array())
    }

    #[doc(hidden)]
    fn lend_slice(items: &[Self]) -> Argument<'_>
    where
        Self: Sized,
    {
        let convert = || {
            let arrays = memory::try_collect(items.iter().map(Self::to_array))?;
            Ok(if arrays.is_empty() { Array::empty(&[0], Self::prototype()) } else { Array::strand(arrays) })
        };
        Argument::converted(convert())
    }

    #[doc(hidden)]
    fn move_vec(items: Vec<Self>) -> Result<Array>
    where
        Self: Sized,
    {
        Self::lend_slice(&items).array()
    }

    #[doc(hidden)]
    fn prototype() -> Array {
        Array::int(0)
    }
}

macro_rules! stored_as_is {
    ($($type:ty, $variant:ident, |$value:ident| $scalar:expr;)*) => {$(
        impl Lend for $type {
            #[inline]
            fn to_array(&self) -> Result<Array> { let $value = *self; $scalar }
            #[inline]
            fn lend_slice(items: &[Self]) -> Argument<'_> { Argument::flat(smallvec::smallvec![items.len()], Slice::$variant(cast_slice(items))) }
            fn move_vec(items: Vec<Self>) -> Result<Array> {
                require_finite(Slice::$variant(cast_slice(&items))).map(|()| Array::vector(items))
            }
        }
    )*};
}

stored_as_is! {
    bool, I8, |value| Ok(value.into());
    i8, I8, |value| Ok(Array::int(value.into()));
    i16, I16, |value| Ok(Array::int(value.into()));
    i32, I32, |value| Ok(Array::int(value.into()));
    i64, I64, |value| Ok(Array::int(value));
    f64, Float, |value| finite(value).map(Array::float);
    char, Char32, |value| Ok(value.into());
}

macro_rules! widened {
    ($($($type:ty),+ => $wide:ty, $widen:expr;)*) => {$($(
        impl Lend for $type {
            fn to_array(&self) -> Result<Array> { $widen(*self)?.to_array() }
            fn lend_slice(items: &[Self]) -> Argument<'_> {
                let convert = || {
                    let mut wide: Vec<$wide> = memory::reserve(items.len())?;
                    items.iter().try_for_each(|&item| $widen(item).map(|item| wide.push(item)))?;
                    wide.into_array()
                };
                Argument::converted(convert())
            }
        }
    )+)*};
}

widened! {
    u8 => i16, |value| Ok::<_, Error>(i16::from(value));
    u16 => i32, |value| Ok::<_, Error>(i32::from(value));
    i128, isize, u32, u64, u128, usize => i64, integer;
    f32 => f64, |value| Ok::<_, Error>(f64::from(value));
}

#[inline]
fn integer<T: TryInto<i64> + Copy + std::fmt::Display>(value: T) -> Result<i64> {
    value.try_into().map_err(|_| Error::domain(format!("{value} does not fit APL's 64-bit integers")))
}

impl Lend for Complex {
    fn to_array(&self) -> Result<Array> {
        Ok(Array::complex(finite(self.re)?, finite(self.im)?))
    }
}

impl Lend for Array {
    #[inline]
    fn to_array(&self) -> Result<Array> {
        Ok(self.clone())
    }

    #[inline]
    fn lend(&self) -> Argument<'_> {
        Argument::borrowed(self)
    }
}

macro_rules! text {
    ($($type:ty),*) => {$(
        impl Lend for $type {
            fn to_array(&self) -> Result<Array> { memory::text_array(self) }
            fn lend(&self) -> Argument<'_> {
                let ascii = || Argument::flat(smallvec::smallvec![self.len()], Slice::Char8(cast_slice(self.as_bytes())));
                if self.is_ascii() { ascii() } else { Argument::converted(self.to_array()) }
            }
            fn prototype() -> Array { Array::from("") }
        }
    )*};
}

text!(str, String);

macro_rules! sequences {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<T: Lend, $($generics)*> Lend for $type {
            fn to_array(&self) -> Result<Array> { self.lend().array() }
            #[inline]
            fn lend(&self) -> Argument<'_> { T::lend_slice(self) }
            fn prototype() -> Array { Array::empty(&[0], T::prototype()) }
        }
    )*};
}

sequences!([] [T], [] Vec<T>, [const N: usize] [T; N]);

macro_rules! pointers {
    ($($type:ty),*) => {$(
        impl<T: Lend + ?Sized> Lend for $type {
            fn to_array(&self) -> Result<Array> { (**self).to_array() }
            #[inline]
            fn lend(&self) -> Argument<'_> { (**self).lend() }
            fn prototype() -> Array { T::prototype() }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>);

/// A Rust value that can be an APL argument: a number, `bool`, `char`, string or [`Array`], or a slice, array,
/// `Vec` or tuple of them, by reference or by value.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed to APL",
    note = "pass a number, `bool`, `char`, string or `apl::Array`, or a slice, array, `Vec` or tuple of them"
)]
pub trait IntoArray: Sized {
    /// The value as an array. A `Vec` of a type that arrays store is not copied.
    fn into_array(self) -> Result<Array>;

    #[doc(hidden)]
    fn into_argument<'a>(self) -> Argument<'a>
    where
        Self: 'a,
    {
        Argument::converted(self.into_array())
    }
}

impl<T: Lend + ?Sized> IntoArray for &T {
    fn into_array(self) -> Result<Array> {
        self.to_array()
    }

    #[inline]
    fn into_argument<'a>(self) -> Argument<'a>
    where
        Self: 'a,
    {
        T::lend(self)
    }
}

impl<T: Lend> IntoArray for Vec<T> {
    fn into_array(self) -> Result<Array> {
        T::move_vec(self)
    }
}

impl<T: Lend, const N: usize> IntoArray for [T; N] {
    fn into_array(self) -> Result<Array> {
        self.to_array()
    }
}

/// A fallible closure's result. An error that is not APL's own becomes a DOMAIN ERROR.
impl<T: IntoArray, E: Into<Box<dyn std::error::Error>>> IntoArray for Result<T, E> {
    fn into_array(self) -> Result<Array> {
        let adopt =
            |error: E| error.into().downcast().map_or_else(|other| Error::domain(other.to_string()), |own| *own);
        self.map_err(adopt)?.into_array()
    }
}

macro_rules! by_value {
    ($($type:ty),*) => {$(
        impl IntoArray for $type {
            #[inline]
            fn into_array(self) -> Result<Array> { self.to_array() }
        }
    )*};
}

by_value!(bool, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64, Complex, char, String, Array);

macro_rules! tuples {
    ($(($($type:ident $item:ident),+))*) => {$(
        impl<$($type: Lend),+> Lend for ($($type,)+) {
            fn to_array(&self) -> Result<Array> {
                let ($($item,)+) = self;
                Ok(Array::strand([$($item.to_array()?),+]))
            }
        }

        impl<$($type: Lend),+> IntoArray for ($($type,)+) {
            fn into_array(self) -> Result<Array> { self.to_array() }
        }

        impl<$($type: TryFrom<Array, Error: Into<Error>>),+> TryFrom<Array> for ($($type,)+) {
            type Error = Error;
            fn try_from(array: Array) -> Result<Self> {
                let [$($item),+] = exactly(&array)?;
                Ok(($(converted($item)?,)+))
            }
        }
    )*};
}

tuples!((A a, B b) (A a, B b, C c) (A a, B b, C c, D d) (A a, B b, C c, D d, E e) (A a, B b, C c, D d, E e, F f));
