//! What generated code can pass where an array is wanted, so that it needs no conversions or clones of its own.

use crate::dfn::Variable;
use crate::{Array, Result};
use std::borrow::Borrow;

/// An array, a reference to one, or a literal.
pub trait Input: Sized {
    /// What lends the array without taking a share of it.
    type Lent: Borrow<Array>;

    fn lent(self) -> Self::Lent;
    fn owned_array(self) -> Array;
}

impl<'a> Input for &'a Array {
    type Lent = &'a Array;

    #[inline(always)]
    fn lent(self) -> Self {
        self
    }

    #[inline(always)]
    fn owned_array(self) -> Array {
        self.clone()
    }
}

macro_rules! converted_inputs {
    ($([$($generics:tt)*] $type:ty => $convert:expr;)*) => {$(
        impl<$($generics)*> Input for $type {
            type Lent = Array;

            #[inline(always)]
            fn lent(self) -> Array { self.owned_array() }

            #[inline(always)]
            fn owned_array(self) -> Array { $convert(self) }
        }
    )*};
}

converted_inputs! {
    [] Array => std::convert::identity;
    [] i64 => Array::int;
    [] f64 => Array::float;
    [] char => Array::from;
    [] &str => Array::from;
    [const N: usize] &[i64; N] => Array::ints;
    [const N: usize] &[f64; N] => Array::floats;
    [const N: usize] &[&str; N] => texts;
}

fn texts(items: &[&str]) -> Array {
    Array::strand(items.iter().copied().map(Array::from).collect::<Vec<_>>())
}

/// The array that a literal stands for.
#[inline(always)]
pub fn array(value: impl Input) -> Array {
    value.owned_array()
}

/// A vector of these items, each enclosed.
#[inline]
pub fn strand<const N: usize>(items: [Array; N]) -> Array {
    Array::nested(&[N], items)
}

#[inline]
pub fn complex(re: f64, im: f64) -> Array {
    Array::complex(re, im)
}

/// An input, or a variable, which is read where it is.
pub trait Readable {
    fn look<T>(self, look: impl FnOnce(&Array) -> Result<T>) -> Result<T>;
}

impl<I: Input> Readable for I {
    #[inline(always)]
    fn look<T>(self, look: impl FnOnce(&Array) -> Result<T>) -> Result<T> {
        look(self.lent().borrow())
    }
}

impl Readable for &Variable {
    #[inline(always)]
    fn look<T>(self, look: impl FnOnce(&Array) -> Result<T>) -> Result<T> {
        self.read(look)
    }
}

/// What goes between brackets: one input, or an index or `None` for each axis.
pub trait Indices {
    fn each_axis(self) -> impl AsRef<[Option<Array>]>;
}

impl<I: Input> Indices for I {
    #[inline(always)]
    fn each_axis(self) -> impl AsRef<[Option<Array>]> {
        [Some(self.owned_array())]
    }
}

impl<const N: usize> Indices for [Option<Array>; N] {
    #[inline(always)]
    fn each_axis(self) -> impl AsRef<[Option<Array>]> {
        self
    }
}
