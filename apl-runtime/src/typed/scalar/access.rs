//! How typed code reads arrays, and meets the steps that stay general.

use super::{Level, Machine, Number, Unboxed, unless_failed};
use crate::array::{Indexer, position_in};
use crate::typed::Turns;
use crate::{Array, Context};
use std::ops::Deref;

/// General steps take the machine for their context.
impl<A, L> Deref for Machine<'_, A, L> {
    type Target = Context;

    #[inline(always)]
    fn deref(&self) -> &Context {
        self.call.rules.cx
    }
}

/// An array of rank `R` whose items typed code reads.
pub trait Indexed<const R: usize> {
    #[doc(hidden)]
    fn laid_out(&self) -> Option<([usize; R], Indexer<'_>)>;
}

impl<const R: usize> Indexed<R> for Array {
    #[inline(always)]
    fn laid_out(&self) -> Option<([usize; R], Indexer<'_>)> {
        self.of_rank()
    }
}

/// An array that a loop only reads, looked at once before the loop.
#[derive(Clone, Copy)]
pub struct Table<'a, const R: usize>([usize; R], Indexer<'a>);

impl<'a, const R: usize> Table<'a, R> {
    /// The array, if it has this rank.
    #[inline(always)]
    pub fn of(array: &'a Array) -> Option<Self> {
        let (shape, items) = array.of_rank()?;
        Some(Self(shape, items))
    }
}

impl<const R: usize> Indexed<R> for Table<'_, R> {
    #[inline(always)]
    fn laid_out(&self) -> Option<([usize; R], Indexer<'_>)> {
        Some((self.0, self.1))
    }
}

#[inline(always)]
pub(super) fn expected<T>(outcome: Option<T>) -> Option<T> {
    unless_failed(outcome.is_none(), outcome)?
}

impl<A: Number, L: Level> Machine<'_, A, L> {
    /// What `array` holds, if it has the form that was guessed.
    #[inline(always)]
    pub fn unboxed<T: Unboxed>(&self, array: &Array) -> Option<T> {
        expected(T::of(array, self.limits))
    }

    #[inline(always)]
    pub fn boxed<T: Unboxed>(&self, value: T) -> Array {
        value.boxed(self.limits)
    }

    /// `⊂value`
    #[inline(always)]
    pub fn enclosed<T: Unboxed>(&self, value: T) -> Array {
        self.boxed(value).enclose()
    }

    /// The values for `(a b c)←vector`, if it has an item for each name.
    #[inline(always)]
    pub fn parts<'v, const N: usize>(
        &self,
        vector: &'v Array,
    ) -> Option<impl Deref<Target = [Array; N]> + use<'v, N, A, L>> {
        expected(vector.lent_tuple())
    }

    /// `≢array`
    #[inline(always)]
    pub fn tally(&self, array: &Array) -> i64 {
        array.tally() as i64
    }

    /// The same for an array whose rank is settled.
    #[inline(always)]
    pub fn length<const R: usize>(&self, array: &impl Indexed<R>) -> Option<i64> {
        Some(array.laid_out()?.0[0] as i64)
    }

    #[inline(always)]
    fn locate<'a, const R: usize>(
        &self,
        array: &'a impl Indexed<R>,
        indices: [i64; R],
    ) -> Option<(Indexer<'a>, usize)> {
        let (shape, items) = expected(array.laid_out())?;
        Some((items, expected(position_in(shape, indices, self.origin))?))
    }

    /// `⊃array[i;j;…]`, if it has the form that was guessed.
    #[inline(always)]
    pub fn item<T: Unboxed, const R: usize>(&self, array: &impl Indexed<R>, indices: [i64; R]) -> Option<T> {
        let (items, position) = self.locate(array, indices)?;
        expected(T::item(items, position, self.limits))
    }

    /// `⊃array[i;j;…]`
    #[inline(always)]
    pub fn picked<const R: usize>(&self, array: &impl Indexed<R>, indices: [i64; R]) -> Option<Array> {
        let (items, position) = self.locate(array, indices)?;
        expected(items.get(position))
    }

    /// `array[i;j;…]`
    #[inline(always)]
    pub fn indexed<const R: usize>(&self, array: &impl Indexed<R>, indices: [i64; R]) -> Option<Array> {
        Some(self.picked(array, indices)?.enclose())
    }

    /// `matrix[index;]`, if it has the form that was guessed.
    #[inline(always)]
    pub fn row<T: Unboxed>(&self, matrix: &impl Indexed<2>, index: i64) -> Option<T> {
        let ([rows, columns], items) = expected(matrix.laid_out())?;
        let row = index.wrapping_sub(self.origin) as usize;
        unless_failed(row >= rows || columns != T::LEN, ())?;
        expected(T::run(items, row * T::LEN, self.limits))
    }

    /// `index⊃items`
    #[inline(always)]
    pub fn among<T: Copy, const N: usize>(&self, items: [T; N], index: i64) -> Option<T> {
        expected(items.get(index.wrapping_sub(self.origin) as usize).copied())
    }

    /// The number in `:For i :In ⍳n` at `next`, which then moves on.
    #[inline(always)]
    pub fn counted(&self, turns: &Turns, next: &mut i64) -> Option<i64> {
        unless_failed(*next >= turns.end || turns.items.is_some(), ())?;
        Some(std::mem::replace(next, *next + 1))
    }

    /// The same for an item of any other `:For`, as a position for `nth_item` or `nth_array`.
    #[inline(always)]
    pub fn next_place<'t>(&self, turns: &'t Turns, next: &mut i64) -> Option<(&'t Array, i64)> {
        Some((expected(turns.items.as_ref())?, std::mem::replace(next, *next + 1)))
    }

    /// The disclosed item at a position in the ravel, if it is there and has the form that was guessed.
    #[inline(always)]
    pub fn nth_item<T: Unboxed>(&self, (array, position): (&Array, i64)) -> Option<T> {
        expected(T::item(array.indexer(), position as usize, self.limits))
    }

    /// The same for an item of any form.
    #[inline(always)]
    pub fn nth_array(&self, (array, position): (&Array, i64)) -> Option<Array> {
        expected(array.indexer().get(position as usize))
    }
}
