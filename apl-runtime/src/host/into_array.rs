//! The Rust values that APL can be given.

use super::{Lend, converted, exactly};
use crate::typed::Argument;
use crate::{Array, Complex, Error, Result};
use std::borrow::Cow;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

/// A Rust value that can be an APL argument: a number, `bool`, `char`, string or [`Array`], or a slice, array,
/// `Vec` or tuple of them, by reference or by value.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed to APL",
    label = "APL reads this as data",
    note = "pass a number, `bool`, `char`, string or `apl::Array`, or a slice, array, `Vec`, range or tuple of them",
    note = "for a function or closure, write `fn` before it, as in `apl!(\"f x\", fn f = f64::sqrt)`",
    note = "for an `Option`, pass what it holds, as in `x = x.unwrap_or(0)`, or `x = x.as_slice()` for no items or one",
    note = "for an iterator, collect it first, as in `x = x.collect::<Vec<_>>()`",
    note = "in generic code, add the bound `T: apl::Lend`"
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

#[diagnostic::do_not_recommend]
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

#[diagnostic::do_not_recommend]
impl<T: Lend> IntoArray for Vec<T> {
    fn into_array(self) -> Result<Array> {
        T::move_vec(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend> IntoArray for VecDeque<T> {
    fn into_array(self) -> Result<Array> {
        T::move_vec(self.into())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend> IntoArray for Box<[T]> {
    fn into_array(self) -> Result<Array> {
        T::move_vec(self.into())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend + ?Sized> IntoArray for Arc<T> {
    fn into_array(self) -> Result<Array> {
        self.to_array()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend + ?Sized> IntoArray for Rc<T> {
    fn into_array(self) -> Result<Array> {
        self.to_array()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend + ToOwned<Owned: IntoArray> + ?Sized> IntoArray for Cow<'_, T> {
    fn into_array(self) -> Result<Array> {
        self.into_argument().array()
    }

    fn into_argument<'a>(self) -> Argument<'a>
    where
        Self: 'a,
    {
        match self {
            Self::Borrowed(value) => value.lend(),
            Self::Owned(value) => Argument::converted(value.into_array()),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend, const N: usize> IntoArray for [T; N] {
    fn into_array(self) -> Result<Array> {
        self.to_array()
    }
}

/// A fallible closure's result. An error that is not APL's own becomes a DOMAIN ERROR.
#[diagnostic::do_not_recommend]
impl<T: IntoArray, E: Into<Box<dyn std::error::Error>>> IntoArray for Result<T, E> {
    fn into_array(self) -> Result<Array> {
        let adopt =
            |error: E| error.into().downcast().map_or_else(|other| Error::domain(other.to_string()), |own| *own);
        self.map_err(adopt)?.into_array()
    }
}

macro_rules! by_value {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl IntoArray for $type {
            #[inline]
            fn into_array(self) -> Result<Array> { self.to_array() }
        }
    )*};
}

by_value!(bool, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64, Complex, char, String, Array);

macro_rules! tuples {
    ($(($($type:ident $item:ident),+))*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($type: Lend),+> Lend for ($($type,)+) {
            fn to_array(&self) -> Result<Array> {
                let ($($item,)+) = self;
                Ok(Array::strand([$($item.to_array()?),+]))
            }
        }

        #[diagnostic::do_not_recommend]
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

        impl<$($type: TryFrom<Array, Error: Into<Error>>),+> TryFrom<&Array> for ($($type,)+) {
            type Error = Error;

            fn try_from(array: &Array) -> Result<Self> {
                array.clone().try_into()
            }
        }
    )*};
}

tuples!((A a, B b) (A a, B b, C c) (A a, B b, C c, D d) (A a, B b, C c, D d, E e) (A a, B b, C c, D d, E e, F f));
