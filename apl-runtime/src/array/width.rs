//! Moving items about without regard to their type, so that one body serves every type of a width.
//!
//! This is the general way, which takes Booleans as bytes. Loops that matter write a [`super::Draft`] instead.

use super::{Array, Kind, SliceMut};

/// An item of some width, or a nested one.
pub(crate) trait Unit: Clone + Send + Sync + 'static {
    /// An array of `items` that came from storage of `kind`.
    fn array(kind: Kind, shape: &[usize], items: Vec<Self>) -> Array;
    /// `item` as storage of `kind` holds it.
    fn of_item(kind: Kind, item: Array) -> Self;
}

macro_rules! flat_units {
    ($($type:ty),*) => {$(
        impl Unit for $type {
            fn array(kind: Kind, shape: &[usize], items: Vec<Self>) -> Array {
                let array = Array::from_raw(kind.max(Kind::I8), shape, items);
                if kind == Kind::Bool { array.clone().stored_as(kind).unwrap_or(array) } else { array }
            }

            fn of_item(kind: Kind, item: Array) -> Self {
                let mut unit = Self::default();
                SliceMut::in_bytes(kind.max(Kind::I8), bytemuck::bytes_of_mut(&mut unit), 1).set(0, item);
                unit
            }
        }
    )*};
}

flat_units!(u8, u16, u32, u64, [u64; 2]);

impl Unit for Array {
    fn array(_: Kind, shape: &[usize], items: Vec<Self>) -> Array {
        Array::new(shape, items)
    }

    fn of_item(_: Kind, item: Array) -> Self {
        item
    }
}

/// Runs one body on the items of an array as [`Unit`]s, in a function that returns a `Result`.
macro_rules! each_width {
    ($array:expr, |$items:ident| $body:expr) => {{
        let unpacked;
        let data = match $array.data() {
            data @ $crate::array::Slice::Bool(_) => {
                unpacked = data.to::<i8>()?;
                $crate::array::Slice::I8(&unpacked)
            }
            data => data,
        };
        match data {
            $crate::array::Slice::Nested($items) => $body,
            _ => $crate::array::with_width!(data.kind(), |Width| {
                let $items = data.raw::<Width>();
                $body
            }),
        }
    }};
}
pub(crate) use each_width;

impl Array {
    /// An array of `items` taken from this one, whose prototype it keeps if there are none.
    pub(crate) fn derive<T: Unit>(&self, shape: &[usize], items: Vec<T>) -> Self {
        if items.is_empty() { Self::empty(shape, self.prototype()) } else { T::array(self.kind(), shape, items) }
    }

    /// What to pad items taken from this one with.
    pub(crate) fn fill_unit<T: Unit>(&self) -> T {
        T::of_item(self.kind(), self.prototype())
    }
}
