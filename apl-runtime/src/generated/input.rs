//! What generated code can pass where an array is wanted, so that it needs no conversions or clones of its own.

use crate::base::memory;
use crate::op::assign::Lent;
use crate::typed::scalar::{Home, Working};
use crate::{Array, Result};
use std::borrow::Borrow;

/// An array, a reference to one, or a literal.
pub trait Input: Sized {
    /// What lends the array without taking a share of it.
    type Lent: Borrow<Array>;

    fn lent(self) -> Self::Lent;
    fn owned_array(self) -> Array;

    /// The disclosed items, if it is a vector of so many.
    #[inline(always)]
    fn into_tuple<const N: usize>(self) -> Result<[Array; N], Array> {
        self.owned_array().into_tuple()
    }
}

impl Input for Lent<'_> {
    type Lent = Self;

    #[inline(always)]
    fn lent(self) -> Self {
        self
    }

    #[inline(always)]
    fn owned_array(self) -> Array {
        Array::clone(&self)
    }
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

    #[inline(always)]
    fn into_tuple<const N: usize>(self) -> Result<[Array; N], Array> {
        if self.of_rank().is_some_and(|(shape, _)| shape == [N]) { Ok(self.copied_tuple()) } else { Err(self.clone()) }
    }
}

impl<'a, H: Home> Input for &'a Working<'_, H> {
    type Lent = &'a Array;

    #[inline(always)]
    fn lent(self) -> &'a Array {
        self
    }

    #[inline(always)]
    fn owned_array(self) -> Array {
        Array::clone(self)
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
pub fn strand<const N: usize>(items: [Array; N]) -> Result<Array> {
    memory::require_room()?;
    Ok(Array::tuple(items))
}

/// A literal vector whose numbers have no one machine type.
#[inline]
pub fn mixed_numbers<const N: usize>(items: [Array; N]) -> Array {
    Array::tuple(items)
}

#[inline]
pub fn complex(re: f64, im: f64) -> Array {
    Array::complex(re, im)
}

/// What goes between brackets: one input, or an index or `None` for each axis.
pub trait Indices<const R: usize> {
    fn each_axis(self) -> [Option<Array>; R];
}

impl<I: Input> Indices<1> for I {
    #[inline(always)]
    fn each_axis(self) -> [Option<Array>; 1] {
        [Some(self.owned_array())]
    }
}

impl<const R: usize> Indices<R> for [Option<Array>; R] {
    #[inline(always)]
    fn each_axis(self) -> Self {
        self
    }
}
