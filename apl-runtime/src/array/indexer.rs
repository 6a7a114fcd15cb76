//! Single items, read and written with one test of their position and one of their type.
//!
//! Everything here is inlined into users' loops, where each use gets branches of its own that are easy to predict.
//! It has no closures, which the compiler leaves as calls in any branch that it takes to be rare.

use super::integer::{is_integer, is_wide};
use super::{Array, Char8, Element, Kind, Slice};

use std::marker::PhantomData;
use std::ptr::NonNull;

/// Borrowed items of any type.
#[derive(Clone, Copy)]
pub struct Indexer<'a> {
    kind: Kind,
    len: usize,
    start: NonNull<u8>,
    array: PhantomData<&'a Array>,
}

/// Items, and how many of them may be replaced: all if nothing shares them, and otherwise none.
pub(crate) struct IndexerMut<'a>(Indexer<'a>, usize, PhantomData<&'a mut Array>);

impl<'a> Indexer<'a> {
    /// # Safety
    /// `start` must point to `len` items of `kind` that last for `'a`, and that nothing else changes.
    #[inline(always)]
    pub(super) unsafe fn from_raw(((kind, len), start): ((Kind, usize), NonNull<u8>)) -> Self {
        Self { kind, len, start, array: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn kind(self) -> Kind {
        self.kind
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn slice(self) -> Slice<'a> {
        // SAFETY: as `from_raw` was promised.
        unsafe { Slice::from_raw(self.kind, self.start, self.len) }
    }

    /// # Safety
    /// The storage must hold a `T` at `position`.
    #[inline(always)]
    unsafe fn at<T>(self, position: usize) -> &'a T {
        // SAFETY: as the caller promises.
        unsafe { self.start.cast::<T>().add(position).as_ref() }
    }

    /// The item, if it is there and the storage is of this type.
    #[inline(always)]
    pub(crate) fn stored<T: Element>(self, position: usize) -> Option<&'a T> {
        // SAFETY: as just checked.
        if position < self.len && self.kind == T::KIND { Some(unsafe { self.at(position) }) } else { None }
    }

    /// # Safety
    /// The storage must be of integers, with one at `position`.
    #[inline(always)]
    unsafe fn stored_int(self, position: usize) -> i64 {
        // SAFETY: as the caller promises. Comparisons of order keep this from becoming a jump through a table.
        unsafe {
            if self.kind >= Kind::I32 {
                if self.kind == Kind::I32 { (*self.at::<i32>(position)).into() } else { *self.at::<i64>(position) }
            } else if self.kind >= Kind::I16 {
                (*self.at::<i16>(position)).into()
            } else if self.kind >= Kind::I8 {
                (*self.at::<i8>(position)).into()
            } else {
                (self.at::<u64>(position / 64) >> (position % 64) & 1) as i64
            }
        }
    }

    /// The item, if it is there and is an integer.
    #[inline(always)]
    pub(crate) fn int(self, position: usize) -> Option<i64> {
        if position < self.len && self.kind.is_integer() {
            // SAFETY: as just checked.
            return Some(unsafe { self.stored_int(position) });
        }
        std::hint::cold_path();
        match self.stored::<f64>(position) {
            Some(&item) if is_integer(item) => Some(item as i64),
            _ => self.stored::<Array>(position)?.as_int(),
        }
    }

    /// The item, if it is there and a float holds it.
    #[inline(always)]
    pub(crate) fn real(self, position: usize) -> Option<f64> {
        if let Some(&item) = self.stored(position) {
            return Some(item);
        }
        if position < self.len && self.kind.is_integer() {
            // SAFETY: as just checked.
            let item = unsafe { self.stored_int(position) };
            return if is_wide(item) { None } else { Some(item as f64) };
        }
        self.stored::<Array>(position)?.as_real()
    }

    /// The item, if it is there and is a character other than a surrogate.
    #[inline(always)]
    pub(crate) fn char(self, position: usize) -> Option<char> {
        if let Some(item) = self.stored::<Char8>(position) {
            return Some(item.0.into());
        }
        std::hint::cold_path();
        self.rare_item(position)?.as_char()
    }

    /// The item, disclosed, if it is there.
    #[inline(always)]
    pub(crate) fn get(self, position: usize) -> Option<Array> {
        if position >= self.len {
            return None;
        }
        // SAFETY: the position is in range, and each type is that of the storage.
        unsafe {
            Some(match self.kind {
                kind if kind.is_integer() => Array::int(self.stored_int(position)),
                Kind::Nested => self.at::<Array>(position).clone(),
                Kind::Float => Array::float(*self.at(position)),
                Kind::Char8 => char::from(self.at::<Char8>(position).0).into(),
                _ => self.rare_item(position)?.moved(),
            })
        }
    }

    #[inline(always)]
    fn rare_item(self, position: usize) -> Option<Array> {
        #[inline(never)]
        fn item(kind: Kind, len: usize, start: NonNull<u8>, position: usize) -> Option<Array> {
            // SAFETY: these are the parts of a `Indexer`, which are passed apart so that it can stay in registers.
            (position < len).then(|| unsafe { Slice::from_raw(kind, start, len) }.item(position))
        }
        item(self.kind, self.len, self.start, position)
    }
}

/// What an item was before it was replaced.
#[derive(Clone, Copy, Default)]
pub(crate) struct Replaced(u64);

impl<'a> IndexerMut<'a> {
    /// # Safety
    /// Nothing else may use the items for `'a`, and they must have come from a unique reference.
    #[inline(always)]
    pub(super) unsafe fn new(items: Indexer<'a>) -> Self {
        Self(items, items.len, PhantomData)
    }

    #[inline(always)]
    pub fn read_only(items: Indexer<'a>) -> Self {
        Self(items, 0, PhantomData)
    }

    /// # Safety
    /// The storage must hold a `T` at `position`.
    #[inline(always)]
    unsafe fn swap<T: Into<u64>>(&mut self, position: usize, new: T) -> Replaced {
        // SAFETY: as the caller promises.
        Replaced(unsafe { self.0.start.cast::<T>().add(position).replace(new) }.into())
    }

    /// Replaces a flat item, if it is there and the storage holds the new one.
    #[inline(always)]
    pub fn replace(&mut self, position: usize, item: &Array) -> Option<Replaced> {
        let kind = self.0.kind;
        if position >= self.1 {
            return None;
        }
        // SAFETY: the position is in range, each type is as wide as the storage, and any bytes are a valid flat item.
        unsafe {
            if kind.is_integer() {
                let value = match (item.as_int(), item.as_float()) {
                    (Some(value), _) => value,
                    (_, Some(value)) if is_integer(value) => value as i64,
                    _ => return None,
                };
                return Some(match kind {
                    _ if kind >= Kind::I64 => self.swap(position, value as u64),
                    _ if kind >= Kind::I32 && value == i64::from(value as i32) => self.swap(position, value as u32),
                    Kind::I16 if value == i64::from(value as i16) => self.swap(position, value as u16),
                    Kind::I8 if value == i64::from(value as i8) => self.swap(position, value as u8),
                    Kind::Bool if value as u64 <= 1 => self.swap_bit(position, value as u64),
                    _ => return None,
                });
            }
            if kind == Kind::Float {
                return Some(self.swap(position, item.as_real()?.to_bits()));
            }
            Some(match (kind, item.as_point()?) {
                (Kind::Char8, point @ ..=0xff) => self.swap(position, point as u8),
                (Kind::Char16, point @ ..=0xffff) => self.swap(position, point as u16),
                (Kind::Char32, point) => self.swap(position, point),
                _ => return None,
            })
        }
    }

    /// The items as they are now.
    #[inline(always)]
    pub fn items(&self) -> Indexer<'_> {
        self.0
    }

    /// # Safety
    /// The storage must be of Booleans, with one at `position`.
    #[inline(always)]
    unsafe fn swap_bit(&mut self, position: usize, bit: u64) -> Replaced {
        // SAFETY: as the caller promises.
        let (word, shift) = (unsafe { self.0.start.cast::<u64>().add(position / 64).as_mut() }, position % 64);
        let old = *word >> shift & 1;
        *word ^= (old ^ bit) << shift;
        Replaced(old)
    }

    /// Undoes some calls of `replace`, which are given in order. It takes `self` so that a caller's can stay in registers.
    #[cold]
    pub fn restore(mut self, changes: &[(usize, Replaced)]) {
        changes.iter().rev().for_each(|&(position, old)| self.restore_one(position, old));
    }

    /// Another unique reference, for as long as this one is not used.
    #[inline(always)]
    pub fn reborrow(&mut self) -> IndexerMut<'_> {
        IndexerMut(self.0, self.1, PhantomData)
    }

    fn restore_one(&mut self, position: usize, Replaced(old): Replaced) {
        assert!(position < self.1);
        // SAFETY: as in `replace`.
        unsafe {
            match self.0.kind.bits() {
                1 => self.swap_bit(position, old & 1),
                8 => self.swap(position, old as u8),
                16 => self.swap(position, old as u16),
                32 => self.swap(position, old as u32),
                64 => self.swap(position, old),
                _ => return,
            };
        }
    }
}

/// The position in the ravel of the item at `indices`, if they are all within `shape`.
#[inline(always)]
pub(crate) fn position_in<const R: usize>(shape: [usize; R], indices: [i64; R], origin: i64) -> Option<usize> {
    let mut position = 0_usize;
    for axis in 0..R {
        let offset = indices[axis].wrapping_sub(origin) as usize;
        if offset >= shape[axis] {
            return None;
        }
        position = position.wrapping_mul(shape[axis]).wrapping_add(offset);
    }
    Some(position)
}

impl Array {
    /// The items and a position among them, if there is an axis for each of `indices` and they are in range.
    #[inline(always)]
    pub(crate) fn locate<const R: usize>(&self, indices: [i64; R], origin: i64) -> Option<(Indexer<'_>, usize)> {
        let (shape, items) = self.of_rank()?;
        Some((items, position_in(shape, indices, origin)?))
    }

    /// Replaces the flat item at `indices`, if that needs no copy and no other storage. It gives the position too.
    #[inline(always)]
    pub(crate) fn replace_item<const R: usize>(
        &mut self,
        indices: [i64; R],
        origin: i64,
        item: &Array,
    ) -> Option<(usize, Replaced)> {
        let position = self.locate(indices, origin)?.1;
        Some((position, self.indexer_mut()?.replace(position, item)?))
    }
}
