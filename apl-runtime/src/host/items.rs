//! Making an array from Rust's collections, and looking at its items.

use super::Lend;
use crate::array::Element;
use crate::{Array, Complex};

/// A type that [`Array::as_slice`] can give.
pub trait Stored: Sized {
    #[doc(hidden)]
    fn stored(array: &Array) -> Option<&[Self]>;
}

macro_rules! stored {
    ($($type:ty)*) => {$(
        impl Stored for $type {
            fn stored(array: &Array) -> Option<&[Self]> {
                if array.is_empty() { Some(&[]) } else { Self::slice(array.data()) }
            }
        }
    )*};
}
stored!(i8 i16 i32 i64 f64 Complex);

macro_rules! collected {
    ($($($type:ty),+ => $vector:expr;)*) => {$($(
        impl From<Vec<$type>> for Array {
            fn from(items: Vec<$type>) -> Self {
                $vector(items)
            }
        }

        impl FromIterator<$type> for Array {
            fn from_iter<I: IntoIterator<Item = $type>>(items: I) -> Self {
                Vec::from_iter(items).into()
            }
        }
    )+)*};
}

fn widened<T: Into<i64>>(items: Vec<T>) -> Array {
    Array::vector(items.into_iter().map(T::into).collect::<Vec<i64>>()).narrowed()
}

/// The error for what APL has no number for comes when the array is given to APL.
fn floats(items: Vec<f64>) -> Array {
    match crate::base::simd::all_finite(&items) {
        true => Array::vector(items),
        false => items.into_iter().map(super::no_number::marked).collect(),
    }
}

fn texts<T: AsRef<str>>(items: Vec<T>) -> Array {
    if items.is_empty() {
        Array::empty(&[0], str::prototype())
    } else {
        items.iter().map(|text| Array::from(text.as_ref())).collect()
    }
}

collected! {
    bool, i8, i16, i32, i64, char, Array => Array::vector;
    u8, u16, u32 => widened;
    f64 => floats;
    f32 => |items: Vec<f32>| floats(items.into_iter().map(f64::from).collect());
    String => texts;
}

impl<'a> From<Vec<&'a str>> for Array {
    fn from(items: Vec<&'a str>) -> Self {
        texts(items)
    }
}

impl<'a> FromIterator<&'a str> for Array {
    fn from_iter<I: IntoIterator<Item = &'a str>>(items: I) -> Self {
        texts(Vec::from_iter(items))
    }
}

impl Array {
    /// The items in row-major order, if they are stored as `T`. APL may keep whole numbers in any type that holds them,
    /// so use `try_into` where `None` will not do.
    pub fn as_slice<T: Stored>(&self) -> Option<&[T]> {
        T::stored(self)
    }

    /// The same as [`Self::items`].
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Array> + ExactSizeIterator + Clone + '_ {
        self.items()
    }

    /// The item at `index`, which has a number for each axis, counted from 0.
    pub fn get(&self, index: impl AsRef<[usize]>) -> Option<Array> {
        let index = Some(index.as_ref()).filter(|index| index.len() == self.rank())?;
        let step = |start: usize, (&at, &length): (&usize, &usize)| {
            (at < length).then(|| start.wrapping_mul(length).wrapping_add(at))
        };
        index.iter().zip(self.shape()).try_fold(0, step).map(|position| self.item(position))
    }

    /// The major cells, such as the rows of a matrix. Large ones share its storage.
    pub fn cells(&self) -> impl DoubleEndedIterator<Item = Array> + ExactSizeIterator + Clone + '_ {
        let (shape, size) = (self.shape().get(1..).unwrap_or_default(), self.len() / self.tally().max(1));
        (0..self.tally()).map(move |index| {
            let one_by_one = |_| self.derive(shape, (0..size).map(|at| self.item(index * size + at)).collect());
            self.shared_part(index * size, shape).unwrap_or_else(one_by_one)
        })
    }
}
