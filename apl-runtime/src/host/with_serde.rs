//! `Serialize` and `Deserialize` for arrays. Users store this form, so names and the order of variants cannot change.

use super::no_number::refuse_marks;
use crate::array::{Char32, Decimal, Scalar, Slice, deeper, item_count, shape_text};
use crate::program::names;
use crate::typed::argument::require_finite;
use crate::{Array, Complex, Error, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::cell::Cell;

/// Also stops a namespace that holds itself.
const MOST_DEPTH: usize = 1000;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Array", deny_unknown_fields)]
struct Stored {
    shape: Vec<usize>,
    items: Items,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Items {
    Ints(Vec<i64>),
    Floats(Vec<f64>),
    Complex(Vec<(f64, f64)>),
    Text(String),
    Nested(Vec<Array>),
    /// No items, and their prototype.
    Empty(Array),
    Null,
    Namespace(names::Variables),
    /// Each as digits with any exponent, since few formats have a number so long.
    Decimals(Vec<String>),
    /// Characters among which is a surrogate, which no string holds.
    CodePoints(Vec<u32>),
}

impl Stored {
    fn of(array: &Array) -> Result<Self> {
        array.is_reference().then(|| refuse_marks(array)).transpose()?;
        let items = match (array.data(), array.as_space()) {
            (_, Some(space)) => Items::Namespace(space.variables("serialised")?),
            _ if array.as_scalar() == Some(Scalar::Null) => Items::Null,
            (Slice::Nested([]), _) => Items::Empty(array.prototype()),
            (Slice::Nested(items), _)
                if let Some(texts) = items.iter().map(|item| Some(item.as_decimal()?.to_string())).collect() =>
            {
                Items::Decimals(texts)
            }
            (Slice::Nested(items), _) => Items::Nested(items.to_vec()),
            (Slice::Float(items), _) => Items::Floats(items.to_vec()),
            (Slice::Complex(items), _) => Items::Complex(items.iter().map(|item| (item.re, item.im)).collect()),
            (data, _) if data.kind().is_text() => {
                let points = array.to_points("text")?;
                let text = points.iter().map(|point| point.to_char()).collect::<Option<_>>();
                text.map_or_else(|| Items::CodePoints(points.iter().map(|point| point.0).collect()), Items::Text)
            }
            _ => Items::Ints(array.data().to()?.to_vec()),
        };
        Ok(Self { shape: array.shape().into(), items })
    }

    fn array(self) -> Result<Array> {
        let ravel = match self.items {
            Items::Ints(items) => Array::vector(items).narrowed(),
            Items::Floats(items) => require_finite(Slice::Float(&items)).map(|()| Array::vector(items))?,
            Items::Complex(items) => {
                items.iter().try_for_each(|&(re, im)| require_finite(Slice::Float(&[re, im])))?;
                Array::vector(items.into_iter().map(|(re, im)| Complex::new(re, im)).collect())
            }
            Items::Decimals(texts) => {
                let read = |text: &String| {
                    Decimal::read(text)
                        .map(Array::from)
                        .ok_or_else(|| Error::domain(format!("{text:?} is not a decimal")))
                };
                Array::vector(texts.iter().map(read).collect::<Result<_>>()?)
            }
            Items::Text(text) => Array::from(&*text),
            Items::CodePoints(points) => {
                let read = |&point: &u32| {
                    Char32::new(point.into()).ok_or_else(|| Error::domain(format!("{point} is not a code point")))
                };
                Array::vector(points.iter().map(read).collect::<Result<_>>()?).narrowed()
            }
            Items::Nested(items) => Array::vector(items),
            Items::Empty(prototype) => Array::empty(&[0], prototype.typical()?),
            Items::Null => Array::NULL,
            Items::Namespace(members) => names::of(members),
        };
        let count = ravel.len();
        if item_count(&self.shape)? != count || self.shape.iter().any(|&length| i64::try_from(length).is_err()) {
            return Err(Error::length(format!("{count} items do not fill shape {}", shape_text(&self.shape))));
        }
        ravel.reshaped(&self.shape)
    }
}

/// Runs one level of nesting, or gives `None` past the limit.
fn nested<T>(level: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });
    struct Restore(usize);
    impl Drop for Restore {
        fn drop(&mut self) {
            DEPTH.set(self.0);
        }
    }
    let outer = Restore(DEPTH.replace(DEPTH.get() + 1));
    (outer.0 < MOST_DEPTH).then(|| deeper(level))
}

fn too_deep() -> Error {
    Error::limit(format!("the array nests more than {MOST_DEPTH} deep"))
}

impl Serialize for Array {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::Error;
        nested(|| Stored::of(self).map_err(S::Error::custom)?.serialize(serializer))
            .ok_or_else(|| S::Error::custom(too_deep()))?
    }
}

impl<'de> Deserialize<'de> for Array {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde::de::Error;
        nested(|| Stored::deserialize(deserializer))
            .ok_or_else(|| D::Error::custom(too_deep()))??
            .array()
            .map_err(D::Error::custom)
    }
}
