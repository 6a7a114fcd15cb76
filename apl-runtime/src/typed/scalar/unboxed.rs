//! The values that typed code holds in place of arrays: numbers, characters and short strands of them.

use super::Choice;
use super::number::{Arithmetic, exact};
use crate::Array;
use crate::array::Indexer;
use crate::typed::fuse::Limits;

/// A number, a character, or a short strand of those.
pub trait Unboxed: Copy {
    /// How many items it has.
    #[doc(hidden)]
    const LEN: usize = 1;
    /// What `array` holds, if it has this form.
    #[doc(hidden)]
    fn of(array: &Array, limits: Limits) -> Option<Self>;
    /// The same for the disclosed item at `position`.
    #[doc(hidden)]
    fn item(items: Indexer<'_>, position: usize, limits: Limits) -> Option<Self>;
    /// The same for its own number of items from `start` on.
    #[doc(hidden)]
    #[inline(always)]
    fn run(items: Indexer<'_>, start: usize, limits: Limits) -> Option<Self> {
        Self::item(items, start, limits)
    }
    #[doc(hidden)]
    fn boxed(self, limits: Limits) -> Array;
    /// Like `boxed`, for an item that is about to be stored, whose storage will choose its type.
    #[doc(hidden)]
    #[inline(always)]
    fn as_item(self, limits: Limits) -> Array {
        self.boxed(limits)
    }
}

impl Unboxed for i64 {
    #[inline(always)]
    fn of(array: &Array, limits: Limits) -> Option<Self> {
        if let Some(whole) = array.as_int() {
            return Some(whole);
        }
        let (whole, has_failed) = Self::from_float(f64::of(array, limits)?);
        if has_failed { None } else { Some(whole) }
    }
    #[inline(always)]
    fn item(items: Indexer<'_>, position: usize, _: Limits) -> Option<Self> {
        items.int(position)
    }
    #[inline(always)]
    fn boxed(self, _: Limits) -> Array {
        Array::int(self)
    }
}

impl Unboxed for f64 {
    #[inline(always)]
    fn of(array: &Array, limits: Limits) -> Option<Self> {
        array.as_real().filter(|&value| !exact(value, limits).1)
    }
    #[inline(always)]
    fn item(items: Indexer<'_>, position: usize, limits: Limits) -> Option<Self> {
        items.real(position).filter(|&value| !exact(value, limits).1)
    }
    #[inline]
    fn boxed(self, limits: Limits) -> Array {
        match (i64::from_float(self), exact(self, limits)) {
            ((whole, false), (_, false)) => Array::int(whole),
            _ => Array::float(self),
        }
    }
    #[inline(always)]
    fn as_item(self, _: Limits) -> Array {
        Array::float(self)
    }
}

impl Unboxed for char {
    #[inline(always)]
    fn of(array: &Array, _: Limits) -> Option<Self> {
        array.as_char()
    }
    #[inline(always)]
    fn item(items: Indexer<'_>, position: usize, _: Limits) -> Option<Self> {
        items.char(position)
    }
    #[inline(always)]
    fn boxed(self, _: Limits) -> Array {
        self.into()
    }
}

macro_rules! strands {
    ($($length:literal ($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Unboxed),*> Unboxed for ($($type,)*) {
            const LEN: usize = $length;
            #[inline(always)]
            fn of(array: &Array, limits: Limits) -> Option<Self> {
                let ([$length], items) = array.of_rank()? else { return None };
                Self::run(items, 0, limits)
            }
            #[inline(always)]
            fn item(items: Indexer<'_>, position: usize, limits: Limits) -> Option<Self> {
                Self::of(items.stored(position)?, limits)
            }
            #[inline(always)]
            fn run(items: Indexer<'_>, start: usize, limits: Limits) -> Option<Self> {
                Some(($($type::item(items, start + $index, limits)?,)*))
            }
            #[inline]
            fn boxed(self, limits: Limits) -> Array {
                Array::tuple([$(self.$index.boxed(limits)),*])
            }
        }

        impl<$($type: Choice),*> Choice for ($($type,)*) {
            #[inline(always)]
            fn choose(condition: bool, then: Self, otherwise: Self) -> Self {
                ($($type::choose(condition, then.$index, otherwise.$index),)*)
            }
        }
    )*};
}

strands! {
    1 (A 0)
    2 (A 0, B 1)
    3 (A 0, B 1, C 2)
    4 (A 0, B 1, C 2, D 3)
    5 (A 0, B 1, C 2, D 3, E 4)
    6 (A 0, B 1, C 2, D 3, E 4, F 5)
    7 (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    8 (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
