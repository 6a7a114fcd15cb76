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

    /// A vector that shares the flat items of another library's `keeper`.
    #[cfg(feature = "arrow")]
    pub(crate) fn foreign<K: Send + Sync + 'static>(keeper: K, items: fn(&K) -> Slice<'_>) -> Result<Self> {
        match items(&keeper) {
            few if few.len() <= 16 => Self::copied_as(few.kind(), &[few.len()], few),
            _ => Ok(Self::of_block(Block::foreign(&[items(&keeper).len()], keeper, items))),
        }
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

    /// The same for items that are moved out of a slice.
    pub(crate) fn of_few(shape: &[usize], items: &mut [Array]) -> Self {
        let is_tuple = shape.len() == 1 && items.len() <= Block::MOST_TUPLE_ITEMS;
        if is_tuple && items.first().is_some_and(|item| !item.is_simple_scalar()) {
            return Self::of_block(Block::of_moved(items));
        } else if let Some(numbers) = Self::of_few_numbers(shape, items) {
            return numbers;
        }
        let kind = Kind::of_items(items);
        if is_tuple && kind == Kind::Nested {
            return Self::of_block(Block::of_moved(items));
        }
        let Ok(mut draft) = Draft::new(kind, shape) else { return Self::new(shape, items.to_vec()) };
        match draft.data() {
            SliceMut::Nested(slots) => slots.iter_mut().zip(items).for_each(|(slot, item)| std::mem::swap(slot, item)),
            mut slots => items.iter().enumerate().for_each(|(position, item)| slots.set(position, item.clone())),
        }
        draft.finish()
    }

    /// The same if there is an axis, and the items are integers or else floats hold them.
    #[inline(always)]
    fn of_few_numbers(shape: &[usize], items: &[Array]) -> Option<Self> {
        let mut room = crate::base::memory::StackBuffer::<{ 8 * 16 }>::new();
        let integers = room.blank().get_mut(..items.len()).filter(|_| !shape.is_empty())?;
        if integers.iter_mut().zip(items).all(|(slot, item)| item.as_int().map(|item| *slot = item).is_some()) {
            return Self::of_few_ints(shape, integers);
        }
        items.iter().all(|item| item.as_real().is_some()).then_some(())?;
        Self::from_chunks(Kind::Float, shape, items.len(), |chunks| {
            let slots = bytemuck::cast_slice_mut::<_, f64>(chunks).iter_mut();
            slots.zip(items).for_each(|(slot, item)| *slot = item.as_real().unwrap_or(0.0));
            true
        })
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
                    crate::base::memory::allocated(16 * crate::base::memory::SMALL_VALUE)?;
                }
            }
        }
        Ok(draft.finish())
    }

    /// The vector of `count` integers from `first` on, if it is short. They must be from 0 to 127.
    #[inline]
    pub(crate) fn short_run(first: u8, count: usize) -> Option<Self> {
        const RUN: u128 = 0x0d0c_0b0a_0908_0706_0504_0302_0100;
        Self::short(Kind::I8, count, RUN + u128::from(first) * (u128::MAX / 255))
    }

    /// `⍬`
    #[inline]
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
        let kind = Kind::of_integers(items);
        // Inlined, the commonest literals become constants.
        if let Some(short) = Self::packed_ints(kind, items.len(), |at| items[at]) {
            return short;
        }
        Self::copied_as(kind, &[items.len()], Slice::I64(items)).unwrap_or_else(|_| Self::vector(items.to_vec()))
    }

    /// A vector of floats that are known to be finite.
    #[doc(hidden)]
    #[inline]
    pub fn floats(items: &[f64]) -> Self {
        if let &[only] = items
            && let Some(short) = Self::short(Kind::Float, 1, only.to_bits().into())
        {
            return short;
        }
        let write = |chunks: &mut [super::Chunk]| {
            bytemuck::cast_slice_mut(chunks)[..items.len()].copy_from_slice(items);
            true
        };
        let few = (items.len() <= 16).then(|| Self::from_chunks(Kind::Float, &[items.len()], items.len(), write));
        few.flatten().unwrap_or_else(|| Self::vector(items.to_vec()))
    }

    /// An array with no items whose prototype is `prototype`, which must already be all zeros and blanks.
    pub(crate) fn empty(shape: &[usize], prototype: Array) -> Self {
        match prototype.as_scalar() {
            Some(Scalar::Int(_)) if let ([_], Some(short)) = (shape, Self::short_zeros(Kind::Bool, 0)) => short,
            Some(Scalar::Char(_)) if let ([_], Some(short)) = (shape, Self::short_zeros(Kind::Char8, 0)) => short,
            Some(Scalar::Char(_)) => Self::new(shape, Vec::<Char8>::new()),
            None | Some(Scalar::Null | Scalar::Reference(_)) => Self::of_block(Block::empty(shape, prototype)),
            _ => Self::from_raw(Kind::Bool, shape, Vec::<u64>::new()),
        }
    }

    /// An array with no items and this one's prototype. Floats stay floats, since Rust can see how a result is stored.
    pub(crate) fn without_items(&self, shape: &[usize]) -> Result<Self> {
        Ok(if self.kind() == Kind::Float { Self::no_floats(shape) } else { Self::empty(shape, self.fill()?) })
    }

    pub(crate) fn no_floats(shape: &[usize]) -> Self {
        Self::from_raw(Kind::Float, shape, Vec::<f64>::new())
    }

    /// An array of `shape` whose every item is `item`, in the narrowest storage. It must not be empty.
    pub(crate) fn filled(shape: &[usize], item: &Array) -> Result<Self> {
        if let (&[len], Some(value)) = (shape, item.as_int())
            && let Some(short) = Self::packed_ints(Kind::of_integer(value), len, |_| value)
        {
            return Ok(short);
        }
        let mut draft = Draft::new(Kind::of_item(item), shape)?;
        let count = draft.written().len();
        draft.data().fill(0..count, item);
        Ok(draft.finish())
    }
}

impl From<&str> for Array {
    #[inline(always)]
    fn from(text: &str) -> Self {
        // Inlined, a short literal becomes a constant.
        let bytes = text.as_bytes();
        if let Some(short) = Self::packed_ints(Kind::I8, bytes.len(), |at| bytes[at].into())
            && let Some(items) = short.short_items()
            && items & (u128::MAX / 255 * 0x80) == 0
            && let Some(text) = Self::short(Kind::Char8, bytes.len(), items)
        {
            return text;
        }
        Self::of_text(text)
    }
}

impl Array {
    fn of_text(text: &str) -> Self {
        if text.is_ascii() {
            Self::copied::<Char8>(bytemuck::cast_slice(text.as_bytes()))
        } else {
            Self::vector(text.chars().collect())
        }
    }
}
