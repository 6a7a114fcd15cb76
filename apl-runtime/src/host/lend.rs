//! The Rust types that APL can read through a reference.

use super::no_number::refuse_marks;
use super::{IntoArray, Run};
use crate::array::{Slice, text_array};
use crate::base::memory;
use crate::typed::Argument;
use crate::typed::argument::{finite, require_finite};
use crate::{Array, Complex, Error, Result};
use bytemuck::cast_slice;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;
use std::sync::Arc;

/// A Rust type that APL can read through a reference. Generic code needs `T: Lend` to pass a `&[T]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed to APL",
    label = "APL reads this as data",
    note = "pass a number, `bool`, `char`, string or `apl::Array`, or a slice, array, `Vec`, range or tuple of them",
    note = "for a function or closure, write `fn` before it, as in `apl!(\"f x\", fn f = f64::sqrt)`",
    note = "for an `Option`, pass what it holds, as in `x = x.unwrap_or(0)`, or `x = x.as_slice()` for no items or one",
    note = "for an iterator, collect it first, as in `x = x.collect::<Vec<_>>()`",
    note = "in generic code, add the bound `T: apl::Lend`"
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

    /// The items, if they are numbers that can be changed a few at a time.
    #[doc(hidden)]
    fn run_of(_items: &mut [Self]) -> Option<Box<dyn Run + '_>>
    where
        Self: Sized,
    {
        None
    }

    #[doc(hidden)]
    fn as_run(&mut self) -> Option<Box<dyn Run + '_>> {
        None
    }

    #[doc(hidden)]
    fn prototype() -> Array {
        Array::int(0)
    }
}

macro_rules! stored_as_is {
    ($($type:ty, $variant:ident, |$value:ident| $scalar:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Lend for $type {
            #[inline]
            fn to_array(&self) -> Result<Array> { let $value = *self; $scalar }
            #[inline]
            fn lend_slice(items: &[Self]) -> Argument<'_> {
                Argument::flat(smallvec::smallvec![items.len()], Slice::$variant(cast_slice(items)))
            }
            fn run_of(items: &mut [Self]) -> Option<Box<dyn Run + '_>> {
                Some(Box::new(items))
            }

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
        #[diagnostic::do_not_recommend]
        impl Lend for $type {
            fn to_array(&self) -> Result<Array> { $widen(*self)?.to_array() }
            fn run_of(items: &mut [Self]) -> Option<Box<dyn Run + '_>> {
                Some(Box::new(items))
            }

            fn lend_slice(items: &[Self]) -> Argument<'_> {
                // Bytes below 128 are the same when they are signed.
                if size_of::<Self>() == 1 && cast_slice(items).is_ascii() {
                    return i8::lend_slice(cast_slice(items));
                }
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

#[diagnostic::do_not_recommend]
impl Lend for Complex {
    fn to_array(&self) -> Result<Array> {
        Ok(Array::complex(finite(self.re)?, finite(self.im)?))
    }
}

#[diagnostic::do_not_recommend]
impl Lend for Array {
    #[inline]
    fn to_array(&self) -> Result<Array> {
        refuse_marks(self).map(|()| self.clone())
    }

    #[inline]
    fn lend(&self) -> Argument<'_> {
        refuse_marks(self).map_or_else(|error| Argument::converted(Err(error)), |()| Argument::borrowed(self))
    }
}

macro_rules! text {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Lend for $type {
            fn to_array(&self) -> Result<Array> { text_array(self) }
            fn lend(&self) -> Argument<'_> {
                let letters = Slice::Char8(cast_slice(self.as_bytes()));
                let ascii = || Argument::flat(smallvec::smallvec![self.len()], letters);
                if self.is_ascii() { ascii() } else { Argument::converted(self.to_array()) }
            }
            fn prototype() -> Array { Array::from("") }
        }
    )*};
}

text!(str, String);

macro_rules! sequences {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Lend, $($generics)*> Lend for $type {
            fn to_array(&self) -> Result<Array> { self.lend().array() }
            #[inline]
            fn lend(&self) -> Argument<'_> { T::lend_slice(self) }
            fn as_run(&mut self) -> Option<Box<dyn Run + '_>> { T::run_of(self) }
            fn prototype() -> Array { Array::empty(&[0], T::prototype()) }
        }
    )*};
}

sequences!([] [T], [] Vec<T>, [const N: usize] [T; N]);

macro_rules! pointers {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Lend + ?Sized> Lend for $type {
            fn to_array(&self) -> Result<Array> { (**self).to_array() }
            #[inline]
            fn lend(&self) -> Argument<'_> { (**self).lend() }
            fn prototype() -> Array { T::prototype() }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

#[diagnostic::do_not_recommend]
impl<T: Lend + ToOwned + ?Sized> Lend for Cow<'_, T> {
    fn to_array(&self) -> Result<Array> {
        (**self).to_array()
    }

    fn lend(&self) -> Argument<'_> {
        (**self).lend()
    }

    fn prototype() -> Array {
        T::prototype()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend + Clone> Lend for VecDeque<T> {
    fn to_array(&self) -> Result<Array> {
        self.lend().array()
    }

    fn lend(&self) -> Argument<'_> {
        match self.as_slices() {
            (items, []) => T::lend_slice(items),
            _ => Argument::converted(memory::collect(self.len(), self.iter().cloned()).and_then(T::move_vec)),
        }
    }

    fn prototype() -> Array {
        <[T]>::prototype()
    }
}

macro_rules! ranges {
    ($($type:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Lend + Clone> Lend for $type<T> where Self: Iterator<Item = T> {
            fn to_array(&self) -> Result<Array> {
                memory::collect(self.size_hint().0, self.clone()).and_then(T::move_vec)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Lend + Clone> IntoArray for $type<T> where Self: Iterator<Item = T> {
            fn into_array(self) -> Result<Array> {
                self.to_array()
            }
        }
    )*};
}
ranges!(Range RangeInclusive);
