//! Arrays that a typed loop changes, and undoing what a turn that gave up has done to them.
//!
//! A change that needs a copy or wider storage gives up, so that the general code makes it.

use super::access::{Indexed, expected};
use super::{Home, Level, Machine, Number, Unboxed};
use crate::Array;
use crate::array::{Indexer, IndexerMut, Replaced, position_in};
use crate::op::assign;

/// The latest changes to items: where each was, and what was there. A turn that makes more gives up.
type Log = [(usize, Replaced); 8];

/// An array that a loop changes. When this is dropped it goes home, as it was at the last `commit`.
pub struct Working<'a, H: Home> {
    home: &'a mut H,
    array: Array,
    log: Log,
    logged: usize,
    /// The length of a vector that has grown.
    len: Option<usize>,
    /// The array that was replaced. A turn that does this makes no other change.
    whole: Option<Array>,
}

impl<'a, H: Home> Working<'a, H> {
    /// The value that `home` has, if any.
    #[inline(always)]
    pub fn of(home: &'a mut H) -> Option<Self> {
        Some(Self { array: home.vacate()?, home, log: Log::default(), logged: 0, len: None, whole: None })
    }

    /// The array, if it has this rank, for a loop that does no more than read and assign its items.
    #[inline(always)]
    pub fn pinned<const R: usize>(&mut self) -> Option<Pinned<'_, R>> {
        let shape = self.array.of_rank()?.0;
        let items = if self.array.is_unique() {
            self.array.indexer_mut()?
        } else {
            IndexerMut::read_only(self.array.indexer())
        };
        Some(Pinned { shape, items, log: &mut self.log, logged: 0 })
    }

    /// `name←value`
    #[inline(always)]
    pub fn assign(&mut self, value: Array) {
        let old = std::mem::replace(&mut self.array, value);
        self.whole.get_or_insert(old);
    }

    /// Makes the changes so far last.
    #[inline(always)]
    pub fn commit(&mut self) {
        (self.logged, self.len) = (0, None);
    }

    /// The same for an array that is assigned whole.
    #[inline(always)]
    pub fn commit_whole(&mut self) {
        self.whole = None;
    }

    #[cold]
    fn undo(&mut self) {
        self.array.indexer_mut().into_iter().for_each(|items| items.restore(&self.log[..self.logged]));
        self.len.into_iter().for_each(|len| self.array.truncate(len));
        self.whole.take().into_iter().for_each(|whole| self.array = whole);
    }
}

impl<H: Home> std::ops::Deref for Working<'_, H> {
    type Target = Array;

    #[inline(always)]
    fn deref(&self) -> &Array {
        &self.array
    }
}

impl<H: Home> Drop for Working<'_, H> {
    #[inline]
    fn drop(&mut self) {
        if self.logged > 0 || self.len.is_some() || self.whole.is_some() {
            self.undo();
        }
        self.home.keep(std::mem::replace(&mut self.array, Array::NULL));
    }
}

/// A working array whose storage stays where it is, so that it is looked at once.
pub struct Pinned<'a, const R: usize> {
    shape: [usize; R],
    items: IndexerMut<'a>,
    log: &'a mut Log,
    logged: usize,
}

impl<const R: usize> Pinned<'_, R> {
    /// Makes the changes so far last.
    #[inline(always)]
    pub fn commit(&mut self) {
        self.logged = 0;
    }
}

impl<const R: usize> Drop for Pinned<'_, R> {
    #[inline(always)]
    fn drop(&mut self) {
        if let changes @ [_, ..] = &self.log[..self.logged] {
            self.items.reborrow().restore(changes);
        }
    }
}

impl<const R: usize, H: Home> Indexed<R> for Working<'_, H> {
    #[inline(always)]
    fn laid_out(&self) -> Option<([usize; R], Indexer<'_>)> {
        self.array.of_rank()
    }
}

impl<const R: usize> Indexed<R> for Pinned<'_, R> {
    #[inline(always)]
    fn laid_out(&self) -> Option<([usize; R], Indexer<'_>)> {
        Some((self.shape, self.items.items()))
    }
}

/// An array of rank `R` whose items typed code assigns.
pub trait Assigned<const R: usize> {
    #[doc(hidden)]
    fn replace(&mut self, indices: [i64; R], origin: i64, item: &Array) -> Option<()>;
}

impl<const R: usize, H: Home> Assigned<R> for Working<'_, H> {
    #[inline(always)]
    fn replace(&mut self, indices: [i64; R], origin: i64, item: &Array) -> Option<()> {
        let entry = self.log.get_mut(self.logged)?;
        *entry = self.array.replace_item(indices, origin, item)?;
        self.logged += 1;
        Some(())
    }
}

impl<const R: usize> Assigned<R> for Pinned<'_, R> {
    #[inline(always)]
    fn replace(&mut self, indices: [i64; R], origin: i64, item: &Array) -> Option<()> {
        let position = match indices[..] {
            // `replace` tests this itself.
            [index] => index.wrapping_sub(origin) as usize,
            _ => position_in(self.shape, indices, origin)?,
        };
        let entry = self.log.get_mut(self.logged)?;
        *entry = (position, self.items.replace(position, item)?);
        self.logged += 1;
        Some(())
    }
}

impl<A: Number, L: Level> Machine<'_, A, L> {
    /// `array[i;j;…]←value`
    #[inline(always)]
    pub fn put<T: Unboxed, const R: usize>(
        &self,
        array: &mut impl Assigned<R>,
        indices: [i64; R],
        value: T,
    ) -> Option<()> {
        self.put_array(array, indices, &value.as_item(self.limits))
    }

    /// The same for a value that may not be a simple scalar.
    #[inline(always)]
    pub fn put_array<const R: usize>(
        &self,
        array: &mut impl Assigned<R>,
        indices: [i64; R],
        value: &Array,
    ) -> Option<()> {
        expected(array.replace(indices, self.origin, value))
    }

    /// `vector,←value`
    #[inline]
    pub fn append(&self, vector: &mut Working<'_, impl Home>, value: Array) -> Option<()> {
        let len = vector.array.len();
        assign::appended_alike(&mut vector.array, &value)?;
        vector.len.get_or_insert(len);
        Some(())
    }
}
