//! Making arrays from Rust's values.

use super::{Array, Block, Char8, Char32, Draft, Flat, Kind, Scalar, Slice, SliceMut, item_count};
use crate::Result;
use bytemuck::Pod;

/// What a vector can hold to become an array.
pub(crate) trait Item: Sized {
    fn array(shape: &[usize], items: Vec<Self>) -> Array;
}

impl<T: Flat> Item for T {
    #[inline]
    fn array(shape: &[usize], items: Vec<Self>) -> Array {
        Array::from_raw(T::KIND, shape, items)
    }
}

impl Item for Array {
    fn array(shape: &[usize], items: Vec<Self>) -> Array {
        Array::of_block(Block::of_nested(shape, items)).settled()
    }
}

impl Item for bool {
    fn array(shape: &[usize], items: Vec<Self>) -> Array {
        let packed = Array::copied_as(Kind::Bool, shape, Slice::I8(bytemuck::cast_slice(&items)));
        packed.unwrap_or_else(|_| Array::new(shape, items.into_iter().map(i8::from).collect()))
    }
}

impl Item for char {
    fn array(shape: &[usize], items: Vec<Self>) -> Array {
        Array::new(shape, items.into_iter().map(|item| Char32(item.into())).collect()).narrowed()
    }
}

impl Array {
    /// An array of `items`, which are exactly as many as `shape` needs. With `T = Array` they are the disclosed items,
    /// stored flat if they can be, and numeric if there are none.
    #[inline]
    pub(crate) fn new<T: Item>(shape: &[usize], items: Vec<T>) -> Self {
        debug_assert_eq!(item_count(shape).ok(), Some(items.len()));
        T::array(shape, items)
    }

    #[inline]
    pub(crate) fn vector<T: Item>(items: Vec<T>) -> Self {
        Self::new(&[items.len()], items)
    }

    /// Flat items of `kind` in the memory of `items`, which are as wide as they are, or are words for Booleans.
    pub(crate) fn from_raw<T: Pod>(kind: Kind, shape: &[usize], items: Vec<T>) -> Self {
        let len = if kind == Kind::Bool { item_count(shape).unwrap_or(0) } else { items.len() };
        let short = (shape.len() == 1).then(|| Self::short_prefix(kind, bytemuck::cast_slice(&items), len)).flatten();
        short.unwrap_or_else(|| Self::of_block(Block::of_flat(kind, shape, len, items)).settled())
    }

    /// A copy of `items`, stored as `kind`, which must hold them.
    pub(crate) fn copied_as(kind: Kind, shape: &[usize], items: Slice<'_>) -> Result<Self> {
        let mut draft = Draft::new(kind, shape)?;
        draft.data().write(0, items, 0..items.len());
        Ok(draft.finish())
    }

    /// Flat items of `kind` with a copy of these bytes.
    #[inline]
    pub(crate) fn from_bytes(kind: Kind, shape: &[usize], bytes: &[u8]) -> Result<Self> {
        let mut draft = Draft::new(kind, shape)?;
        draft.items().copy_from_slice(bytes);
        Ok(draft.finish())
    }

    /// A vector with a copy of `items`, which are too few to exhaust memory.
    #[inline]
    pub(crate) fn copied<T: Flat>(items: &[T]) -> Self {
        match Self::short_prefix(T::KIND, bytemuck::cast_slice(items), items.len()) {
            Some(short) => short,
            None => Self::copied_as(T::KIND, &[items.len()], T::lend(items))
                .unwrap_or_else(|_| Self::vector(items.to_vec())),
        }
    }

    /// Like `new`, for a few disclosed items, which need no vector of their own.
    #[inline]
    pub(crate) fn nested<const N: usize>(shape: &[usize], mut items: [Array; N]) -> Self {
        Self::of_few(shape, &mut items)
    }

    fn of_few(shape: &[usize], items: &mut [Array]) -> Self {
        let Ok(mut draft) = Draft::new(Kind::of_items(items), shape) else { return Self::new(shape, items.to_vec()) };
        match draft.data() {
            SliceMut::Nested(slots) => slots.swap_with_slice(items),
            mut slots => slots.write(0, Slice::Nested(items), 0..items.len()),
        }
        draft.finish()
    }

    /// An array of `shape`, which is not empty, whose disclosed items `item` makes from their positions.
    #[inline]
    pub(crate) fn from_items(shape: &[usize], mut item: impl FnMut(usize) -> Result<Self>) -> Result<Self> {
        let mut draft = Draft::new(Kind::Nested, shape)?;
        if let SliceMut::Nested(slots) = draft.data() {
            for (index, slot) in slots.iter_mut().enumerate() {
                // The slot holds a zero, which needs no dropping.
                std::mem::forget(std::mem::replace(slot, item(index)?));
                if index % 16 == 15 {
                    crate::memory::allocated(16 * crate::memory::SMALL_VALUE)?;
                }
            }
        }
        Ok(draft.finish())
    }

    /// The vector of `count` integers from `first` on, which must be short, and start from 0 to 100.
    #[inline]
    pub(crate) fn short_run(first: i8, count: usize) -> Self {
        static BYTES: [u8; 128] = {
            let (mut bytes, mut at) = ([0; 128], 0);
            while at < bytes.len() {
                bytes[at] = at as u8;
                at += 1;
            }
            bytes
        };
        Self::short_prefix(Kind::I8, &BYTES[first as usize..], count).unwrap_or_else(Self::zilde)
    }

    /// `⍬`
    pub fn zilde() -> Self {
        Self::ints(&[])
    }

    /// A vector of these items, each enclosed.
    pub fn strand(items: impl Into<Vec<Array>>) -> Self {
        Self::vector(items.into())
    }

    /// A vector of integers.
    #[inline]
    pub fn ints(items: &[i64]) -> Self {
        let (least, most) = items.iter().fold((0, 0), |(least, most), &item| (item.min(least), item.max(most)));
        let kind = Kind::of_range(least, most);
        // Inlined, the commonest literals become constants.
        if kind <= Kind::I8 && items.len() <= 22 {
            let (mut bytes, mut bits) = ([0; 24], 0);
            for (at, &item) in items.iter().enumerate() {
                (bytes[at], bits) = (item as i8, bits | (item as u64) << at);
            }
            if let Some(short) =
                Self::short(kind, items.len(), if kind == Kind::Bool { [bits, 0, 0] } else { bytemuck::cast(bytes) })
            {
                return short;
            }
        }
        Self::copied_as(kind, &[items.len()], Slice::I64(items)).unwrap_or_else(|_| Self::vector(items.to_vec()))
    }

    /// A vector of floats that are known to be finite.
    #[doc(hidden)]
    pub fn floats(items: &[f64]) -> Self {
        Self::copied(items)
    }

    /// An array with no items whose prototype is `prototype`, which must already be all zeros and blanks.
    pub(crate) fn empty(shape: &[usize], prototype: Array) -> Self {
        match prototype.as_scalar() {
            Some(Scalar::Char(_)) => Self::new(shape, Vec::<Char8>::new()),
            None | Some(Scalar::Null) => Self::of_block(Block::empty(shape, prototype)),
            _ => Self::from_raw(Kind::Bool, shape, Vec::<u64>::new()),
        }
    }

    /// An array of `shape` whose every item is `item`, in the narrowest storage. It must not be empty.
    pub(crate) fn filled(shape: &[usize], item: &Array) -> Result<Self> {
        let mut draft = Draft::new(Kind::of_item(item), shape)?;
        let count = draft.written().len();
        draft.data().fill(0..count, item);
        Ok(draft.finish())
    }
}

impl From<&str> for Array {
    #[inline]
    fn from(text: &str) -> Self {
        if text.is_ascii() {
            Self::copied::<Char8>(bytemuck::cast_slice(text.as_bytes()))
        } else {
            Self::vector(text.chars().collect())
        }
    }
}
