//! What is certain about an array.

use crate::ir::Type;
use apl_language::{ErrorKind, Number};
use std::fmt;

/// The values of more items than this are not followed.
const MOST_VALUES: usize = 64;

/// The items of a longer strand are not told apart.
const LONGEST_STRAND: usize = 8;

/// What every item of a simple array is. Each kind of number includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Element {
    Boolean,
    Whole,
    Real,
    /// Real, and unlikely to be whole.
    Fraction,
    Number,
    Character,
}

impl Element {
    pub fn join(self, other: Self) -> Option<Self> {
        ((self == Self::Character) == (other == Self::Character)).then(|| self.max(other))
    }
}

/// The length of each axis, where that is known.
pub(super) type Shape = Vec<Option<usize>>;

/// The default is to know nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts {
    pub shape: Option<Shape>,
    /// A bound on the rank, where there is no shape.
    pub most_rank: Option<usize>,
    pub element: Option<Element>,
    /// The least and the greatest that an item can be, if all are integers.
    pub range: Option<(i64, i64)>,
    pub values: Option<Vec<f64>>,
    /// Those of each item of a short strand.
    pub items: Option<Vec<Facts>>,
}

impl Facts {
    pub fn new(shape: Option<Shape>, element: Option<Element>) -> Self {
        Self { shape, element, range: (element == Some(Element::Boolean)).then_some((0, 1)), ..Self::default() }
    }

    pub fn scalar(element: Element) -> Self {
        Self::new(Some(Vec::new()), Some(element))
    }

    pub fn vector(length: Option<usize>, element: Option<Element>) -> Self {
        Self::new(Some(vec![length]), element)
    }

    /// A vector of these items.
    pub fn strand(items: Vec<Self>) -> Self {
        let simple = items.iter().map(|item| item.element.filter(|_| item.rank() == Some(0)));
        let vector = Self::vector(Some(items.len()), simple.reduce(|a, w| a?.join(w?)).flatten());
        let is_short = (2..=LONGEST_STRAND).contains(&items.len());
        // One level is kept, so that facts cannot nest without end.
        Self { items: is_short.then(|| items.into_iter().map(|item| Self { items: None, ..item }).collect()), ..vector }
    }

    /// What holds of both.
    pub fn join(&self, other: &Self) -> Self {
        let axes = |(a, w): (&Shape, &Shape)| a.iter().zip(w).map(|(a, w)| a.filter(|_| a == w)).collect();
        let shape = self.shape.as_ref().zip(other.shape.as_ref()).filter(|(a, w)| a.len() == w.len()).map(axes);
        let items = self.items.as_ref().zip(other.items.as_ref()).filter(|(a, w)| a.len() == w.len());
        Self {
            most_rank: self.rank_bound().zip(other.rank_bound()).map(|(a, w)| a.max(w)).filter(|_| shape.is_none()),
            shape,
            element: self.element.zip(other.element).and_then(|(a, w)| a.join(w)),
            range: self.range.zip(other.range).map(|(a, w)| (a.0.min(w.0), a.1.max(w.1))),
            values: self.values.clone().filter(|_| self.values == other.values),
            items: items.map(|(a, w)| a.iter().zip(w).map(|(a, w)| a.join(w)).collect()),
        }
    }

    /// Like `join`, and forgets a bound that moves, since it could go on moving.
    pub fn widen(&self, other: &Self) -> Self {
        let joined = self.join(other);
        let items = self.items.as_ref().zip(joined.items.as_ref());
        Self {
            range: joined.range.filter(|_| joined.range == self.range),
            most_rank: joined.most_rank.filter(|_| self.shape.is_some() || joined.most_rank == self.most_rank),
            items: items.map(|(old, new)| old.iter().zip(new).map(|(old, new)| old.widen(new)).collect()),
            ..joined
        }
    }

    /// The facts of any one item, or of the fill item.
    pub fn item(&self) -> Self {
        self.element.map(Self::scalar).unwrap_or_default()
    }

    /// The same for an item that is there.
    pub fn any_item(&self) -> Self {
        let items = self.items.iter().flatten().cloned().reduce(|a, w| a.join(&w));
        items.unwrap_or_else(|| Self { range: self.range, ..self.item() })
    }

    pub fn rank_bound(&self) -> Option<usize> {
        self.rank().or(self.most_rank)
    }

    /// Whether it is a scalar or a vector, so that its first axis is its last.
    pub fn is_list(&self) -> bool {
        self.rank_bound().is_some_and(|rank| rank <= 1)
    }

    /// Values that are too many, or too large to be exact, are forgotten.
    pub fn with_values(self, values: impl Iterator<Item = Option<f64>>) -> Self {
        let values: Option<Vec<_>> =
            values.take(MOST_VALUES + 1).map(|value| value.filter(|value| value.abs() < 1e9)).collect();
        Self { values: values.filter(|values| values.len() <= MOST_VALUES), ..self }
    }

    pub fn number(number: Number) -> Self {
        let (element, value, range) = match number {
            Number::Int(value) => {
                let element = if matches!(value, 0 | 1) { Element::Boolean } else { Element::Whole };
                (element, Some(value as f64), Some((value, value)))
            }
            Number::Float(value) => (Element::Fraction, Some(value), None),
            Number::Complex(..) => (Element::Number, None, None),
        };
        Self { range, ..Self::scalar(element) }.with_values([value].into_iter())
    }

    pub fn numbers(numbers: &[Number]) -> Self {
        let items = || numbers.iter().map(|&number| Self::number(number));
        let any = items().reduce(|a, w| a.join(&w)).unwrap_or(Self::scalar(Element::Boolean));
        let strand = Self::strand(items().take(LONGEST_STRAND + 1).collect());
        let vector = Self { shape: Some(vec![Some(numbers.len())]), items: strand.items, ..any };
        vector.with_values(items().map(|item| Some(item.values?[0])))
    }

    /// What a Rust value of this type becomes.
    pub fn declared(declared: &Type) -> Self {
        let list = |length, item: &Type| {
            let item = Self::declared(item);
            Self::vector(length, item.element.filter(|_| item.rank() == Some(0)))
        };
        match declared {
            Type::Number(element) => Self::scalar(match *element {
                "Complex" => Element::Number,
                "f32" | "f64" => Element::Fraction,
                _ => Element::Whole,
            }),
            Type::Bool => Self::scalar(Element::Boolean),
            Type::Char => Self::scalar(Element::Character),
            Type::Str | Type::String => Self::vector(None, Some(Element::Character)),
            Type::Array => Self::default(),
            Type::Reference(target) => Self::declared(target),
            Type::Slice(item) | Type::Vec(item) => list(None, item),
            Type::Fixed(item, length) => list(Some(*length as usize), item),
            Type::Tuple(items) => Self::vector(Some(items.len()), None),
        }
    }

    /// The same shape and kind of items, in some order.
    pub fn rearranged(&self) -> Self {
        Self { values: None, items: None, ..self.clone() }
    }

    pub fn rank(&self) -> Option<usize> {
        self.shape.as_ref().map(Vec::len)
    }

    pub fn count(&self) -> Option<usize> {
        self.shape.as_ref()?.iter().try_fold(1_usize, |count, length| count.checked_mul((*length)?))
    }

    pub fn has_items(&self) -> bool {
        self.count().is_some_and(|count| count > 0)
    }

    /// Whether it is sure not to have exactly one item.
    pub fn is_plural(&self) -> bool {
        self.shape.iter().flatten().flatten().any(|&length| length != 1)
    }

    pub fn is_text(&self) -> bool {
        self.element == Some(Element::Character)
    }

    pub fn any_value(&self, test: impl Fn(f64) -> bool) -> Option<f64> {
        self.values.iter().flatten().copied().find(|&value| test(value))
    }

    /// The values, if they are all whole.
    pub fn ints(&self) -> Option<Vec<i64>> {
        self.values.as_ref()?.iter().map(|value| (value.fract() == 0.0).then_some(*value as i64)).collect()
    }

    /// The shape as messages show it, with `?` for a length that is not known.
    pub fn shown(&self) -> String {
        let lengths = self.shape.iter().flatten().map(|length| length.map_or("?".into(), |length| length.to_string()));
        Some(lengths.collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty()).unwrap_or("⍬".into())
    }
}

impl fmt::Display for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let element = self.element.map(|element| format!("{element:?}").to_lowercase());
        let shape = match (self.rank(), self.most_rank) {
            (Some(0), _) => Some("scalar".into()),
            (Some(_), _) => Some(format!("[{}]", self.shown())),
            (None, most) => most.map(|most| format!("rank≤{most}")),
        };
        let range = self.range.filter(|&range| range != (0, 1) && range.1 < i64::MAX).map(|(least, most)| {
            if least == most { format!("={least}") } else { format!("{least}…{most}") }.replace('-', "¯")
        });
        let items = self
            .items
            .as_ref()
            .filter(|_| self.element.is_none())
            .map(|items| format!("({})", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")));
        let parts: Vec<_> = [element, shape, range, items].into_iter().flatten().collect();
        f.write_str(&if parts.is_empty() { "any".into() } else { parts.join(" ") })
    }
}

/// A failure that is certain: its kind and message.
pub(super) type Finding<T> = Result<T, (ErrorKind, String)>;

pub(super) fn require(holds: bool, kind: ErrorKind, message: impl FnOnce() -> String) -> Finding<()> {
    if holds { Ok(()) } else { Err((kind, message())) }
}

/// Whether two lists of axes are sure to differ in some length.
pub(super) fn lengths_differ(a: &[Option<usize>], w: &[Option<usize>]) -> bool {
    a.iter().zip(w).any(|pair| matches!(pair, (Some(a), Some(w)) if a != w))
}

pub(super) fn number_text(value: f64) -> String {
    value.to_string().replace('-', "¯")
}
