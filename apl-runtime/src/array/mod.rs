//! The array: a shape plus flat typed storage, shared and copied on write.
//!
//! Invariants, kept by the constructors: a simple scalar is known by its tag; the bits after the last Boolean are
//! zero; `Nested` storage holds at least one non-scalar, null, decimal, mix of numbers and characters or mix that
//! [`integer`] describes, or else is empty and keeps a nested prototype. A value may sit in any storage wide enough
//! for it, so no answer may depend on which.

mod block;
mod build;
mod chunks;
mod coerce;
mod context;
mod convert;
mod decimal;
mod draft;
mod element;
mod function;
mod indexer;
pub(crate) mod integer;
mod kind;
mod loan;
#[cfg(test)]
pub(crate) mod model;
pub(crate) mod moves;
mod part;
pub(crate) mod random;
mod ravels;
pub(crate) mod recursion;
mod reference;
mod short;
mod slice;
mod tagged;
#[cfg(test)]
mod tests;
mod text;
mod tuples;
mod views;

pub(crate) use chunks::{ChunkBuffers, Chunked, MOST_CHUNKS};
pub(crate) use coerce::holds;
pub(crate) use convert::Converted;
pub(crate) use decimal::Decimal;
pub(crate) use draft::Draft;
pub(crate) use element::{Char8, Char16, Char32, Element, Flat, Integer, each_flat, each_integer, with_width};
pub(crate) use indexer::{Indexer, IndexerMut, Replaced, position_in};
pub(crate) use kind::Kind;
pub(crate) use loan::Loan;
pub(crate) use slice::{Slice, SliceMut};

pub(crate) use context::{Settings, Slot};
pub(crate) use function::ambivalent;
pub(crate) use ravels::{Ravels, from_ravels};
pub(crate) use reference::{Header, Referent};
pub(crate) use text::{text_array, text_of};

pub use context::Context;
pub use function::{Builtin, Function, ScalarOp};
pub use tagged::Array;
pub use views::{Cells, Fibre};

use crate::base::memory;
use crate::base::simd::Chunk;
use crate::{Complex, Error, Result};
use block::Block;

/// The highest rank, as in Dyalog.
pub(crate) const MAX_RANK: usize = 15;

pub(crate) type Shape = smallvec::SmallVec<[usize; 3]>;

/// A simple scalar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scalar {
    Int(i64),
    Float(f64),
    Complex(Complex),
    Decimal(Decimal),
    Char(Char32),
    Null,
    /// A namespace, known only by its address.
    Reference(usize),
}

/// The number of items in `shape`, or the error for a shape that cannot exist.
#[inline]
pub(crate) fn item_count(shape: &[usize]) -> Result<usize> {
    fn of_any(shape: &[usize]) -> Result<usize> {
        if shape.len() > MAX_RANK {
            return Err(Error::limit(format!("rank {} is above the limit of {MAX_RANK}", shape.len())));
        }
        if shape.contains(&0) {
            return Ok(0);
        }
        let count = shape.iter().try_fold(1_usize, |count, &length| count.checked_mul(length));
        count.ok_or_else(|| Error::ws_full(format!("no room for an array of shape {}", shape_text(shape))))
    }
    match *shape {
        [] => Ok(1),
        [length] => Ok(length),
        [rows, columns] if let Some(count) = rows.checked_mul(columns) => Ok(count),
        [planes, rows, columns] if (planes | rows | columns) >> (usize::BITS / 3) == 0 => Ok(planes * rows * columns),
        _ => of_any(shape),
    }
}

/// A shape as messages show it.
pub(crate) fn shape_text(shape: &[usize]) -> String {
    if shape.is_empty() { "⍬".into() } else { shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" ") }
}

impl Array {
    /// Comparing slices would call `memcmp`, which is slow for so few items.
    #[inline]
    pub(crate) fn has_shape(&self, shape: &[usize]) -> bool {
        match (self.shape(), shape) {
            ([own], [other]) => own == other,
            (own, _) => own.iter().eq(shape),
        }
    }

    /// The number of axes.
    #[inline]
    pub fn rank(&self) -> usize {
        self.shape().len()
    }

    /// Whether there are no items.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of major cells.
    #[inline(always)]
    pub(crate) fn tally(&self) -> usize {
        self.block().map_or(self.len(), |block| block.shape().first().copied().unwrap_or(1))
    }

    /// Whether every item is a simple scalar.
    #[inline]
    pub(crate) fn is_simple(&self) -> bool {
        match self.data() {
            Slice::Nested([]) => self.prototype().as_scalar().is_some(),
            Slice::Nested(items) => items.iter().all(Self::is_simple_scalar),
            _ => true,
        }
    }

    /// Whether every item is a number.
    pub(crate) fn is_numeric(&self) -> bool {
        match self.data() {
            Slice::Nested(items @ [_, ..]) => {
                items.iter().all(|item| Kind::of_item(item).is_numeric() || item.as_decimal().is_some())
            }
            data => data.kind().is_numeric(),
        }
    }

    /// The item at `index` of the ravel, disclosed.
    #[inline]
    pub(crate) fn item(&self, index: usize) -> Array {
        self.indexer().get(index).expect("callers give a position in the ravel")
    }

    /// The items in row-major order, disclosed.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = Array> + ExactSizeIterator + Clone + '_ {
        let data = self.data();
        (0..data.len()).map(move |index| data.item(index))
    }

    /// `⊃⍵`
    pub(crate) fn first(&self) -> Array {
        if self.is_empty() { self.prototype() } else { self.item(0) }
    }

    /// `⊂⍵`
    #[inline(always)]
    pub(crate) fn enclose(self) -> Array {
        if self.is_simple_scalar() { self } else { Self::of_block(Block::of_tuple(&[], [self.moved()])) }
    }

    /// `⊂⍵`, or WS FULL, which a loop that only encloses would otherwise never meet.
    #[inline(always)]
    pub(crate) fn try_enclose(self) -> Result<Array> {
        memory::require_room().map(|()| self.enclose())
    }

    /// `⊃0⍴⍵`, which for a nested array has to be built.
    #[inline]
    pub(crate) fn fill(&self) -> Result<Array> {
        match self.indexer().stored::<Self>(0) {
            Some(first) if !first.is_simple_scalar() => first.typical(),
            _ => Ok(self.prototype()),
        }
    }

    /// The same for an array that is empty or simple, which needs no memory.
    pub(crate) fn prototype(&self) -> Array {
        match (self.block(), self.data()) {
            (None, Slice::Nested(_)) if self.as_decimal().is_none() => {
                self.any_referent().map_or(Self::NULL, Referent::fill)
            }
            (Some(_), Slice::Nested([first, ..])) => first.typical().expect("the first item is a simple scalar"),
            (Some(block), Slice::Nested([])) => block.prototype().cloned().unwrap_or(Self::int(0)),
            (_, data) if data.kind().is_text() => Self::from(' '),
            _ => Self::int(0),
        }
    }

    /// An array of `items`. If there are none, this one must be empty too, or start with the prototype that it is to have.
    pub(crate) fn derive(&self, shape: &[usize], items: Vec<Self>) -> Self {
        match items.is_empty() {
            true if self.kind() == Kind::Float => Self::no_floats(shape),
            true => Self::empty(shape, self.first()),
            false => Self::new(shape, items),
        }
    }

    /// The same structure with every number 0 and every character blank.
    pub(crate) fn typical(&self) -> Result<Array> {
        match self.data() {
            _ if self.is_simple_scalar() => Ok(self.prototype()),
            _ if self.is_empty() => Ok(Self::empty(self.shape(), self.prototype())),
            Slice::Nested(items) => memory::with_stack(|| Self::from_items(self.shape(), |at| items[at].typical())),
            _ => Self::filled(self.shape(), &self.prototype()),
        }
    }
}

/// Runs one level of a recursion over nested arrays or calls, growing the stack if it is nearly used up.
#[inline]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}

impl From<Scalar> for Array {
    #[inline]
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Int(value) => Self::int(value),
            Scalar::Float(value) => Self::float(value),
            Scalar::Complex(value) => Self::complex(value.re, value.im),
            Scalar::Decimal(value) => value.into(),
            Scalar::Char(value) => Self::point(value),
            Scalar::Null | Scalar::Reference(_) => Self::NULL,
        }
    }
}

impl From<i64> for Array {
    #[inline]
    fn from(value: i64) -> Self {
        Self::int(value)
    }
}

impl From<bool> for Array {
    #[inline]
    fn from(value: bool) -> Self {
        Self::int(value.into())
    }
}

impl From<char> for Array {
    #[inline]
    fn from(value: char) -> Self {
        Self::point(value.into())
    }
}

impl std::fmt::Debug for Array {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.as_scalar() {
            Some(scalar) => scalar.fmt(f),
            None => {
                deeper(|| f.debug_struct("Array").field("shape", &self.shape()).field("items", &self.data()).finish())
            }
        }
    }
}

const _: () = assert!(size_of::<Array>() == 16, "nested arrays pay for every byte of this");
