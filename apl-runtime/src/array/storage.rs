//! Flat typed storage, and the macro that lets one generic body serve every type.

use super::{Array, Scalar};
use crate::{Complex, Result, memory, simd};

/// A character below U+0100.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Latin(pub u8);

/// A type that storage holds.
pub(crate) trait Element: Clone + Send + Sync + 'static {
    fn wrap(items: Vec<Self>) -> Data;
    fn lend(items: &[Self]) -> Slice<'_>;
    fn vector_mut(data: &mut Data) -> Option<&mut Vec<Self>>;
    /// The items of `data`, if they have this type.
    fn slice(data: Slice<'_>) -> Option<&[Self]>;
    /// The item, disclosed.
    fn to_array(&self) -> Array;
    /// The fill item of an array whose prototype is `prototype`.
    fn fill(prototype: &Array) -> Self;
}

macro_rules! storage_types {
    ($($variant:ident($type:ty): |$item:ident| $to_array:expr, |$prototype:pat_param| $fill:expr;)*) => {
        /// Owned items in row-major order. `Nested` also holds mixed simple scalars.
        #[derive(Clone, Debug)]
        pub(crate) enum Data { $($variant(Vec<$type>)),* }

        /// Borrowed items in row-major order.
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum Slice<'a> { $($variant(&'a [$type])),* }

        /// A storage type. Numeric types, then character types, go from narrow to wide.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Kind { $($variant),* }

        impl Data {
            #[inline]
            pub fn as_slice(&self) -> Slice<'_> {
                match self { $(Self::$variant(items) => Slice::$variant(items)),* }
            }
        }

        impl Slice<'_> {
            /// No items, to choose a type by.
            #[inline]
            pub fn empty(kind: Kind) -> Self {
                match kind { $(Kind::$variant => Self::$variant(&[])),* }
            }

            #[inline]
            pub fn kind(self) -> Kind {
                match self { $(Self::$variant(_) => Kind::$variant),* }
            }
        }

        $(impl Element for $type {
            #[inline]
            fn wrap(items: Vec<Self>) -> Data { Data::$variant(items) }
            #[inline]
            fn lend(items: &[Self]) -> Slice<'_> { Slice::$variant(items) }
            #[inline]
            fn vector_mut(data: &mut Data) -> Option<&mut Vec<Self>> {
                if let Data::$variant(items) = data { Some(items) } else { None }
            }
            #[inline]
            fn slice(data: Slice<'_>) -> Option<&[Self]> {
                if let Slice::$variant(items) = data { Some(items) } else { None }
            }
            #[inline]
            fn to_array(&self) -> Array { let $item = self; $to_array }
            fn fill($prototype: &Array) -> Self { $fill }
        })*
    };
}

storage_types! {
    Bool(bool): |item| Array::from(*item), |_| false;
    Byte(i8): |item| Array::from(i64::from(*item)), |_| 0;
    Int(i64): |item| Array::from(*item), |_| 0;
    Float(f64): |item| Array::float(*item), |_| 0.0;
    Complex(Complex): |item| Array::complex(item.re, item.im), |_| Complex::new(0.0, 0.0);
    Latin(Latin): |item| Array::from(char::from(item.0)), |_| Latin(b' ');
    Char(char): |item| Array::from(*item), |_| ' ';
    Nested(Array): |item| item.clone(), |prototype| prototype.clone();
}

/// Runs one body for whichever type a `Slice` or `Data` holds: `each_type!(Slice, w.data(), |items| …)`.
macro_rules! each_type {
    ($container:ident, $data:expr, |$items:pat_param| $body:expr) => {
        match $data {
            $crate::array::$container::Bool($items) => $body,
            $crate::array::$container::Byte($items) => $body,
            $crate::array::$container::Int($items) => $body,
            $crate::array::$container::Float($items) => $body,
            $crate::array::$container::Complex($items) => $body,
            $crate::array::$container::Latin($items) => $body,
            $crate::array::$container::Char($items) => $body,
            $crate::array::$container::Nested($items) => $body,
        }
    };
}
pub(crate) use each_type;

/// Like `each_type!` on a `Slice`, for a body that needs `Copy` items. Nested storage gives `$nested`.
macro_rules! each_flat_type {
    ($data:expr, |$items:pat_param| $body:expr, $nested:expr) => {
        match $data {
            $crate::array::Slice::Bool($items) => $body,
            $crate::array::Slice::Byte($items) => $body,
            $crate::array::Slice::Int($items) => $body,
            $crate::array::Slice::Float($items) => $body,
            $crate::array::Slice::Complex($items) => $body,
            $crate::array::Slice::Latin($items) => $body,
            $crate::array::Slice::Char($items) => $body,
            $crate::array::Slice::Nested(_) => $nested,
        }
    };
}
pub(crate) use each_flat_type;

impl Kind {
    pub fn is_numeric(self) -> bool {
        self <= Self::Complex
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Latin | Self::Char)
    }

    /// The narrowest type that covers both. To store their items in it, see [`Self::keeping_integers`].
    pub fn join(self, other: Self) -> Self {
        let same_family = (self.is_numeric() && other.is_numeric()) || (self.is_text() && other.is_text());
        if same_family { self.max(other) } else { Self::Nested }
    }

    /// The type to store `item` in.
    #[inline]
    pub fn of_item(item: &Array) -> Self {
        match item.as_scalar() {
            Some(Scalar::Int(0 | 1)) => Self::Bool,
            Some(Scalar::Int(-128..=127)) => Self::Byte,
            Some(Scalar::Int(_)) => Self::Int,
            Some(Scalar::Float(_)) => Self::Float,
            Some(Scalar::Complex(_)) => Self::Complex,
            Some(Scalar::Char('\0'..='\u{ff}')) => Self::Latin,
            Some(Scalar::Char(_)) => Self::Char,
            Some(Scalar::Null | Scalar::Reference(_)) | None => Self::Nested,
        }
    }
}

impl Data {
    /// Integers in the narrowest type that holds them.
    pub fn narrowed(items: Vec<i64>) -> Self {
        let (least, most) =
            simd::vectorised(|| items.iter().fold((0, 0), |(least, most), &n| (n.min(least), n.max(most))));
        let narrow = match (least, most) {
            (0, 0 | 1) => memory::collect(items.len(), items.iter().map(|&item| item == 1)).map(Self::Bool),
            (-128.., ..=127) => memory::collect(items.len(), items.iter().map(|&item| item as i8)).map(Self::Byte),
            _ => return Self::Int(items),
        };
        narrow.unwrap_or(Self::Int(items))
    }

    /// Floats in integer storage, if they are all integers.
    pub fn narrowest(items: Vec<f64>) -> Self {
        if !Slice::Float(&items).are_integers() {
            return Self::Float(items);
        }
        Self::narrowed(items.into_iter().map(|item| item as i64).collect())
    }
}

impl Slice<'_> {
    #[inline]
    pub fn len(self) -> usize {
        each_type!(Slice, self, |items| items.len())
    }

    /// The item at `index`, disclosed.
    #[inline]
    pub fn item(self, index: usize) -> Array {
        each_type!(Slice, self, |items| items[index].to_array())
    }

    /// A copy stored as `kind`, which must be able to hold every item.
    pub fn to_kind(self, kind: Kind) -> Result<Data> {
        let count = self.len();
        if kind == self.kind() {
            return each_type!(Slice, self, |items| memory::reserve(count).map(|mut copy| {
                copy.extend_from_slice(items);
                Element::wrap(copy)
            }));
        }
        fn widened<T: Copy, R: Element>(items: &[T], widen: impl Fn(T) -> R) -> Result<Data> {
            memory::collect(items.len(), items.iter().map(|&item| widen(item))).map(R::wrap)
        }
        match (self, kind) {
            (Self::Bool(items), Kind::Byte) => return widened(items, i8::from),
            (Self::Bool(items), Kind::Int) => return widened(items, i64::from),
            (Self::Bool(items), Kind::Float) => return widened(items, f64::from),
            (Self::Byte(items), Kind::Int) => return widened(items, i64::from),
            (Self::Byte(items), Kind::Float) => return widened(items, f64::from),
            (Self::Int(items), Kind::Float) => return widened(items, |item| item as f64),
            _ => {}
        }
        macro_rules! converted {
            ($convert:expr) => {
                each_type!(Slice, self, |items| {
                    Element::wrap(memory::collect(count, items.iter().map(Element::to_array).map($convert))?)
                })
            };
        }
        let int = |item: Array| item.integer().unwrap_or(0);
        let complex = |item: Array| item.as_scalar().and_then(Scalar::to_complex).unwrap_or_default();
        let char = |item: Array| if let Some(Scalar::Char(value)) = item.as_scalar() { value } else { ' ' };
        Ok(match kind {
            Kind::Bool => converted!(|item| int(item) != 0),
            Kind::Byte => converted!(|item| int(item) as i8),
            Kind::Int => converted!(int),
            Kind::Float => converted!(|item| complex(item).re),
            Kind::Complex => converted!(complex),
            Kind::Latin => converted!(|item| Latin(char(item) as u8)),
            Kind::Char => converted!(char),
            Kind::Nested => converted!(|item| item),
        })
    }
}
