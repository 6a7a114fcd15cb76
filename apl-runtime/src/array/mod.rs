//! The array: a shape plus flat typed storage, shared and copied on write.
//!
//! Invariants, kept by the constructors: a simple scalar is never on the heap; `Nested` storage holds at least one
//! non-scalar, null, mix of numbers and characters or mix that [`integer`] describes, or else is empty and keeps a
//! nested prototype. A value may sit in any storage wide enough for it, so nothing may depend on which.

mod coerce;
pub(crate) mod integer;
mod loan;
mod short;
mod storage;

pub(crate) use loan::Loan;

pub(crate) use storage::{Data, Element, Kind, Latin, Slice, each_flat_type, each_type};

use crate::namespace::Space;
use crate::{Complex, Error, Result, memory};
use short::Short;
use std::slice::from_ref;
use std::sync::Arc;

/// The highest rank, as in Dyalog.
pub(crate) const MAX_RANK: usize = 15;

pub(crate) type Shape = smallvec::SmallVec<[usize; 3]>;

/// An APL array. Cloning shares the storage.
#[derive(Clone)]
pub struct Array(Repr);

#[derive(Clone)]
enum Repr {
    Int(i64),
    Float(f64),
    Complex(Complex),
    Char(char),
    Null,
    Short(Short),
    Space(Arc<Space>),
    Borrowed(Arc<loan::Borrowed>),
    Heap(Arc<Body>),
}

#[derive(Clone)]
struct Body {
    shape: Shape,
    data: Data,
    /// Present exactly when the storage is `Nested` and empty.
    prototype: Option<Array>,
}

/// A simple scalar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scalar {
    Int(i64),
    Float(f64),
    Complex(Complex),
    Char(char),
    Null,
    /// A namespace, known only by its address.
    Reference(usize),
}

/// The number of items in `shape`, or the error for a shape that cannot exist.
pub(crate) fn item_count(shape: &[usize]) -> Result<usize> {
    if shape.len() > MAX_RANK {
        return Err(Error::limit(format!("rank {} is above the limit of {MAX_RANK}", shape.len())));
    }
    if shape.contains(&0) {
        return Ok(0);
    }
    let count = shape.iter().try_fold(1_usize, |count, &length| count.checked_mul(length));
    count.ok_or_else(|| Error::ws_full(format!("no room for an array of shape {}", shape_text(shape))))
}

/// A shape as messages show it.
pub(crate) fn shape_text(shape: &[usize]) -> String {
    if shape.is_empty() { "⍬".into() } else { shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" ") }
}

impl Array {
    /// `⎕NULL`
    pub const NULL: Self = Self(Repr::Null);

    /// A scalar from a float that is known to be finite.
    #[inline]
    #[doc(hidden)]
    pub const fn float(value: f64) -> Self {
        Self(Repr::Float(value))
    }

    /// An integer scalar.
    #[inline]
    pub const fn int(value: i64) -> Self {
        Self(Repr::Int(value))
    }

    /// A complex scalar, which is real if `im` is zero.
    #[inline]
    #[doc(hidden)]
    pub fn complex(re: f64, im: f64) -> Self {
        Self(if im == 0.0 { Repr::Float(re) } else { Repr::Complex(Complex::new(re, im)) })
    }

    /// `⍬`
    pub fn zilde() -> Self {
        Self::vector(Vec::<bool>::new())
    }

    /// A vector of these items, each enclosed.
    pub fn strand(items: impl Into<Vec<Array>>) -> Self {
        Self::vector(items.into())
    }

    /// A vector of integers.
    pub fn ints(items: &[i64]) -> Self {
        if items.iter().all(|item| matches!(item, 0 | 1)) {
            return Self::copied(&items.iter().map(|&item| item == 1).collect::<smallvec::SmallVec<[_; 16]>>());
        }
        Self::copied(items)
    }

    /// A vector of floats that are known to be finite.
    #[doc(hidden)]
    pub fn floats(items: &[f64]) -> Self {
        Self::copied(items)
    }

    /// A vector with a copy of `items`, which are too few to exhaust memory. A short one allocates nothing.
    #[inline]
    pub(crate) fn copied<T: Element>(items: &[T]) -> Self {
        Short::new(T::lend(items)).map_or_else(|| Self::vector(items.to_vec()), |short| Self(Repr::Short(short)))
    }

    /// A vector of `parts` end to end, which are not all empty.
    #[inline]
    pub(crate) fn joined<T: Element>(parts: [&[T]; 2]) -> Result<Self> {
        let mut items = memory::reserve(parts[0].len() + parts[1].len())?;
        parts.into_iter().for_each(|part| items.extend_from_slice(part));
        Ok(Self::vector(items))
    }

    /// Like `copied`, for part of `items`.
    #[inline]
    pub(crate) fn copied_part<T: Element>(items: &[T], part: std::ops::Range<usize>) -> Self {
        let short = Latin::slice(T::lend(items)).and_then(|text| Short::text(text, part.clone()));
        short.map_or_else(|| Self::copied(&items[part]), |short| Self(Repr::Short(short)))
    }

    /// A key that stands for a short vector of narrow text.
    #[inline]
    pub(crate) fn text_key(&self) -> Option<[u64; 3]> {
        if let Repr::Short(short) = &self.0 { short.text_key() } else { None }
    }

    /// An array from storage with exactly the items that `shape` needs. Empty `Nested` storage becomes numeric.
    pub(crate) fn from_data(shape: &[usize], mut data: Data) -> Self {
        debug_assert_eq!(item_count(shape).ok(), Some(data.as_slice().len()));
        if let Data::Nested(items) = &data {
            let kind = Kind::of_items(items);
            if kind != Kind::Nested
                && let Ok(flat) = data.as_slice().to_kind(kind)
            {
                data = flat;
            }
        }
        if shape.is_empty() {
            let item = data.as_slice().item(0);
            if item.as_scalar().is_some() {
                return item;
            }
        }
        if let (Some(short), [_]) = (Short::new(data.as_slice()), shape) {
            return Self(Repr::Short(short));
        }
        Self(Repr::Heap(Arc::new(Body { shape: Shape::from_slice(shape), data, prototype: None })))
    }

    /// An array of `items`; with `T = Array` they are the disclosed items, stored flat if they can be.
    pub(crate) fn new<T: Element>(shape: &[usize], items: Vec<T>) -> Self {
        Self::from_data(shape, T::wrap(items))
    }

    pub(crate) fn vector<T: Element>(items: Vec<T>) -> Self {
        Self::new(&[items.len()], items)
    }

    /// An array with no items whose prototype is `prototype`, which must already be all zeros and blanks.
    pub(crate) fn empty(shape: &[usize], prototype: Array) -> Self {
        match prototype.0 {
            Repr::Char(_) => Self::new(shape, Vec::<Latin>::new()),
            Repr::Heap(_) | Repr::Short(_) | Repr::Borrowed(_) | Repr::Null => {
                let body = Body { shape: shape.into(), data: Data::Nested(Vec::new()), prototype: Some(prototype) };
                Self(Repr::Heap(Arc::new(body)))
            }
            _ => Self::new(shape, Vec::<bool>::new()),
        }
    }

    /// An array of `items` taken from this one, whose prototype it keeps if there are none.
    pub(crate) fn derive<T: Element>(&self, shape: &[usize], items: Vec<T>) -> Self {
        if items.is_empty() { Self::empty(shape, self.prototype()) } else { Self::new(shape, items) }
    }

    /// The length of each axis.
    #[inline]
    pub fn shape(&self) -> &[usize] {
        match &self.0 {
            Repr::Heap(body) => &body.shape,
            Repr::Short(short) => short.shape(),
            Repr::Borrowed(borrowed) => &borrowed.shape,
            _ => &[],
        }
    }

    /// The number of axes.
    #[inline]
    pub fn rank(&self) -> usize {
        self.shape().len()
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.data().len()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of major cells.
    pub(crate) fn tally(&self) -> usize {
        self.shape().first().copied().unwrap_or(1)
    }

    #[inline]
    pub(crate) fn data(&self) -> Slice<'_> {
        match &self.0 {
            Repr::Int(value) => Slice::Int(from_ref(value)),
            Repr::Float(value) => Slice::Float(from_ref(value)),
            Repr::Complex(value) => Slice::Complex(from_ref(value)),
            Repr::Char(value) => Slice::Char(from_ref(value)),
            Repr::Null | Repr::Space(_) => Slice::Nested(from_ref(self)),
            Repr::Short(short) => short.data(),
            Repr::Borrowed(borrowed) => borrowed.data,
            Repr::Heap(body) => body.data.as_slice(),
        }
    }

    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        self.data().kind()
    }

    /// The storage, if nothing shares it. A change must keep its length and the invariants.
    #[inline]
    pub(crate) fn data_mut(&mut self) -> Option<&mut Data> {
        if let Repr::Heap(body) = &mut self.0 { Arc::get_mut(body).map(|body| &mut body.data) } else { None }
    }

    /// Appends items of its own type to a vector that is not empty and that nothing shares.
    pub(crate) fn extend(&mut self, added: Slice<'_>) {
        if let Repr::Heap(body) = &mut self.0
            && let Some(body) = Arc::get_mut(body)
        {
            each_type!(Data, &mut body.data, |items| items
                .extend_from_slice(Element::slice(added).unwrap_or_default()));
            body.shape[0] = body.data.as_slice().len();
        }
    }

    /// The storage, without a copy if nothing shares it.
    pub(crate) fn into_data(mut self) -> Result<Data> {
        match self.data_mut() {
            Some(data) => Ok(std::mem::replace(data, Data::Bool(Vec::new()))),
            None => self.data().to_kind(self.kind()),
        }
    }

    /// The items, disclosed, and moved if nothing shares the array.
    pub(crate) fn into_items(mut self) -> Result<Vec<Array>> {
        match self.data_mut() {
            Some(Data::Nested(items)) => Ok(std::mem::take(items)),
            _ => memory::collect(self.len(), self.items()),
        }
    }

    /// The same items under a shape with the same item count.
    pub(crate) fn reshaped(self, shape: &[usize]) -> Result<Self> {
        if self.is_empty() {
            return Ok(Self::empty(shape, self.prototype()));
        }
        Ok(Self::from_data(shape, self.into_data()?))
    }

    /// The value, if this is a simple scalar.
    #[inline]
    pub(crate) fn as_scalar(&self) -> Option<Scalar> {
        match self.0 {
            Repr::Int(value) => Some(Scalar::Int(value)),
            Repr::Float(value) => Some(Scalar::Float(value)),
            Repr::Complex(value) => Some(Scalar::Complex(value)),
            Repr::Char(value) => Some(Scalar::Char(value)),
            Repr::Null => Some(Scalar::Null),
            Repr::Space(ref space) => Some(Scalar::Reference(Arc::as_ptr(space).addr())),
            Repr::Heap(_) | Repr::Short(_) | Repr::Borrowed(_) => None,
        }
    }

    pub(crate) fn space(space: Space) -> Self {
        Self(Repr::Space(space.into()))
    }

    pub(crate) fn as_space(&self) -> Option<&Space> {
        if let Repr::Space(space) = &self.0 { Some(space) } else { None }
    }

    /// Whether every item is a simple scalar.
    pub(crate) fn is_simple(&self) -> bool {
        match self.data() {
            Slice::Nested([]) => self.prototype().as_scalar().is_some(),
            Slice::Nested(items) => items.iter().all(|item| item.as_scalar().is_some()),
            _ => true,
        }
    }

    /// Whether every item is a number.
    pub(crate) fn is_numeric(&self) -> bool {
        match self.data() {
            Slice::Nested(items @ [_, ..]) => items.iter().all(|item| Kind::of_item(item).is_numeric()),
            data => data.kind().is_numeric(),
        }
    }

    /// The item at `index` of the ravel, disclosed.
    #[inline]
    pub(crate) fn item(&self, index: usize) -> Array {
        self.data().item(index)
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
    #[inline]
    pub(crate) fn enclose(self) -> Array {
        if self.as_scalar().is_some() { self } else { Self::new(&[], vec![self]) }
    }

    /// `⊃0⍴⍵`
    pub(crate) fn prototype(&self) -> Array {
        match (&self.0, self.data()) {
            (Repr::Null | Repr::Space(_), _) => Self::NULL,
            (_, Slice::Nested([first, ..])) => first.typical(),
            (Repr::Heap(body), Slice::Nested([])) => body.prototype.clone().unwrap_or(Self::int(0)),
            (_, data) if data.kind().is_text() => Self::from(' '),
            _ => Self::int(0),
        }
    }

    /// The same structure with every number 0 and every character blank.
    pub(crate) fn typical(&self) -> Array {
        match self.data() {
            _ if self.as_scalar().is_some() => self.prototype(),
            Slice::Nested(items) => deeper(|| self.derive(self.shape(), items.iter().map(Self::typical).collect())),
            data if data.kind().is_text() => Self::new(self.shape(), vec![Latin(b' '); data.len()]),
            data => Self::new(self.shape(), vec![false; data.len()]),
        }
    }

    /// An array of `shape` holding the ravel's items at `indices`, which must be in range.
    pub(crate) fn gather(&self, shape: &[usize], indices: impl Iterator<Item = usize>) -> Result<Array> {
        let count = item_count(shape)?;
        fn picked<T: Clone>(items: &[T], count: usize, indices: impl Iterator<Item = usize>) -> Result<Vec<T>> {
            memory::collect(count, indices.map(|index| items[index].clone()))
        }
        each_type!(Slice, self.data(), |items| Ok(self.derive(shape, picked(items, count, indices)?)))
    }

    /// The `index`th cell of shape `cell_shape`.
    pub(crate) fn cell(&self, cell_shape: &[usize], index: usize) -> Array {
        let size: usize = if cell_shape.contains(&0) { 0 } else { cell_shape.iter().product() };
        each_type!(Slice, self.data(), |items| match (&items[index * size..][..size], cell_shape) {
            (items @ [_, ..], [_]) => Self::copied(items),
            ([_], []) => self.item(index).enclose(),
            (items, _) => self.derive(cell_shape, items.to_vec()),
        })
    }
}

/// Runs one level of a recursion over nested arrays or calls, growing the stack if it is nearly used up.
#[inline]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}

impl Drop for Body {
    fn drop(&mut self) {
        if let Data::Nested(items) = &mut self.data {
            let (items, prototype) = (std::mem::take(items), self.prototype.take());
            return deeper(|| {
                memory::recycle(items);
                drop(prototype);
            });
        }
        each_type!(Data, &mut self.data, |items| memory::recycle(std::mem::take(items)));
    }
}

impl From<Scalar> for Array {
    #[inline]
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Int(value) => Self::int(value),
            Scalar::Float(value) => Self::float(value),
            Scalar::Complex(value) => Self::complex(value.re, value.im),
            Scalar::Char(value) => Self(Repr::Char(value)),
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
        Self(Repr::Char(value))
    }
}

impl From<&str> for Array {
    fn from(text: &str) -> Self {
        if !text.is_ascii() {
            return Self::vector(text.chars().collect());
        }
        let mut items = memory::reserve(text.len()).unwrap_or_default();
        items.extend(text.bytes().map(Latin));
        Self::vector(items)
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

const _: () = assert!(size_of::<Array>() <= 24, "nested arrays pay for every byte of this");
