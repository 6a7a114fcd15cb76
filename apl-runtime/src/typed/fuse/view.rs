//! A kernel's input, and reading it as floats.

use super::node::{Class, Limits};
use super::stream::Stream;
use crate::array::{Kind, Scalar, Slice};
use crate::base::simd::{LARGE_BYTES, math, read_ahead, vectorised};
use crate::typed::argument::Flat;
use crate::{Array, Error, Result};
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

/// A kernel's input, read in place.
#[derive(Clone, Copy)]
pub struct View<'a>(pub(super) Origin<'a>);

#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Array(&'a Array),
    /// Rust's memory, which may hold NaN or an infinity.
    Host(&'a Flat<'a>),
    /// A Rust value that could not be converted.
    Invalid(&'a Error),
    Stream(&'a Stream<'a>),
}

impl Array {
    #[doc(hidden)]
    #[inline]
    pub fn view(&self) -> View<'_> {
        View(Origin::Array(self))
    }
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn host(flat: &'a Flat<'a>) -> Self {
        Self(Origin::Host(flat))
    }

    pub(crate) fn invalid(error: &'a Error) -> Self {
        Self(Origin::Invalid(error))
    }

    #[inline]
    pub(crate) fn shape(self) -> &'a [usize] {
        match self.0 {
            Origin::Array(array) => array.shape(),
            Origin::Host(flat) => &flat.shape,
            Origin::Stream(stream) => stream.shape(),
            Origin::Invalid(_) => &[],
        }
    }

    /// The items, if they are stored. Floats among them may not be finite.
    #[inline]
    pub(crate) fn data(self) -> Option<Slice<'a>> {
        match self.0 {
            Origin::Array(array) => Some(array.data()),
            Origin::Host(flat) => Some(flat.data),
            Origin::Stream(_) | Origin::Invalid(_) => None,
        }
    }

    #[inline]
    pub(super) fn kind(self) -> Kind {
        match self.0 {
            Origin::Stream(stream) => stream.kind(),
            _ => self.data().map_or(Kind::Nested, Slice::kind),
        }
    }

    #[inline]
    pub(super) fn class(&self) -> Class {
        match self.kind() {
            Kind::Bool => Class::Bool,
            kind if kind.is_integer() => Class::Int,
            _ => Class::Float,
        }
    }

    pub(crate) fn array(self) -> Result<Array> {
        match self.0 {
            Origin::Array(array) => Ok(array.clone()),
            Origin::Host(flat) => flat.array(),
            Origin::Stream(stream) => stream.array(),
            Origin::Invalid(error) => Err(error.clone()),
        }
    }

    /// The array, unless it would have to be made or is not valid.
    #[inline(always)]
    pub fn lent(self) -> Option<&'a Array> {
        match self.0 {
            Origin::Array(array) => Some(array),
            Origin::Host(flat) => flat.lent().ok(),
            Origin::Stream(_) | Origin::Invalid(_) => None,
        }
    }

    /// The array, if it is one already.
    #[inline(always)]
    pub(crate) fn stored(self) -> Option<&'a Array> {
        if let Origin::Array(array) = self.0 { Some(array) } else { None }
    }

    /// Whether [`Self::array`] takes no pass over the items.
    pub(super) fn is_at_hand(self) -> bool {
        match self.0 {
            Origin::Host(flat) => flat.is_lent() && flat.data.kind() != Kind::Float,
            _ => self.stored().is_some(),
        }
    }

    /// Part of the ravel, as an array of `shape`.
    pub(super) fn part(self, range: Range<usize>, shape: &[usize]) -> Result<Array> {
        if let Origin::Stream(stream) = self.0 {
            return stream.part(range, shape);
        }
        self.array()?.shared_part(range.start, shape)
    }

    /// The value, if it is a simple scalar.
    #[inline]
    pub(crate) fn scalar(self) -> Option<Scalar> {
        if let Origin::Array(array) = self.0 { array.as_scalar() } else { None }
    }

    #[inline(always)]
    pub(super) fn integer(self) -> Option<i64> {
        self.stored()?.as_int()
    }

    /// The value of a real scalar that a float holds exactly.
    #[inline(always)]
    pub(crate) fn real(self, limits: Limits) -> Option<f64> {
        let array = self.stored()?;
        array.as_float().or_else(|| Some(array.as_int()? as f64).filter(|value| value.abs() < limits.exact_below))
    }

    /// Records that every item was read and found finite.
    pub(crate) fn vouch(self) {
        if let Origin::Host(flat) = self.0 {
            flat.is_checked.store(true, Relaxed);
        }
    }

    /// `range` of the ravel, if it is stored as floats.
    #[inline]
    pub(super) fn floats(self, range: Range<usize>) -> Option<&'a [f64]> {
        match (self.0, self.data()) {
            (_, Some(Slice::Float(items))) => items.get(range),
            (Origin::Stream(stream), _) => stream.floats(range),
            _ => None,
        }
    }

    /// Fills `buffer` from `start` on, unless an item is not exact as a float. `carry` starts at 0, and is a stream's to keep
    /// from one call with this buffer to the next.
    pub(crate) fn read(self, start: usize, buffer: &mut [f64], limits: Limits, carry: &mut f64) -> Option<()> {
        fn copy<T: Copy>(items: &[T], buffer: &mut [f64], widen: impl Fn(T) -> f64) {
            vectorised(|| buffer.iter_mut().zip(items).for_each(|(slot, &item)| *slot = widen(item)));
        }
        fn ahead<T>(items: &[T], range: Range<usize>) -> &[T] {
            if size_of_val(items) >= LARGE_BYTES {
                read_ahead(&items[range.clone()]);
            }
            &items[range]
        }
        if let Origin::Stream(stream) = self.0 {
            return stream.read(start, buffer, limits, carry);
        }
        let range = start..start + buffer.len();
        match self.data()? {
            data if data.kind() < Kind::I64 => data.read(start, buffer),
            Slice::Float(items) => buffer.copy_from_slice(ahead(items, range)),
            Slice::I64(items) => {
                let (items, bound) = (ahead(items, range), limits.exact_below as i64);
                copy(items, buffer, math::to_float);
                let is_exact = |all, &item| all & (-bound < item) & (item < bound);
                return vectorised(|| items.iter().fold(true, is_exact)).then_some(());
            }
            _ => return None,
        }
        Some(())
    }
}
