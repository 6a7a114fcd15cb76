//! For tests: arrays as plain lists of items, and every storage that can hold the same values.

use crate::array::{Draft, Kind, Slice};
use crate::{Array, Context, Function, Result};
use fastrand::Rng;

/// Lengths on each side of the sizes of a short vector, a word of bits, a vector loop and an inline block.
pub const LENGTHS: [usize; 21] = [0, 1, 2, 3, 4, 7, 8, 9, 14, 15, 17, 33, 63, 64, 65, 127, 129, 255, 256, 257, 600];

/// Which values an array holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Values {
    Booleans,
    /// From the first to the second.
    Integers(i64, i64),
    /// Multiples of a quarter, so that arithmetic on them is exact in any order.
    Quarters,
    /// Code points from the first to the second.
    Text(u32, u32),
}

pub const NUMBERS: [Values; 7] = [
    Values::Booleans,
    Values::Integers(0, 9),
    Values::Integers(-128, 127),
    Values::Integers(-32768, 32767),
    Values::Integers(-(1 << 31), (1 << 31) - 1),
    Values::Integers(-(1 << 40), 1 << 40),
    Values::Quarters,
];
pub const TEXTS: [Values; 3] = [Values::Text(97, 101), Values::Text(250, 260), Values::Text(0xfff0, 0x1_0010)];

impl Values {
    pub fn all() -> impl Iterator<Item = Self> {
        NUMBERS.into_iter().chain(TEXTS)
    }

    /// The ends of a range come up often.
    pub fn item(self, rng: &mut Rng) -> Array {
        match self {
            Self::Booleans => rng.bool().into(),
            Self::Integers(least, most) if rng.u8(..16) == 0 => Array::int(if rng.bool() { least } else { most }),
            Self::Integers(least, most) => Array::int(rng.i64(least..=most)),
            Self::Quarters => Array::float(f64::from(rng.i32(-400..400)) / 4.0),
            Self::Text(first, last) => char::from_u32(rng.u32(first..=last)).unwrap().into(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Model {
    pub shape: Vec<usize>,
    pub items: Vec<Array>,
}

impl Model {
    pub fn from_fn(shape: &[usize], item: impl FnMut(usize) -> Array) -> Self {
        Self { shape: shape.into(), items: (0..shape.iter().product()).map(item).collect() }
    }

    pub fn vector<T: Into<Array>>(items: impl IntoIterator<Item = T>) -> Self {
        let items: Vec<_> = items.into_iter().map(Into::into).collect();
        Self { shape: vec![items.len()], items }
    }

    pub fn random(rng: &mut Rng, values: Values, shape: &[usize]) -> Self {
        Self::from_fn(shape, |_| values.item(rng))
    }

    /// The array in each type that holds it. Each call makes them anew, so that nothing shares them.
    pub fn storages(&self) -> Vec<Array> {
        use Kind::*;
        let narrowest = Kind::of_items(&self.items);
        if self.shape.is_empty() || narrowest == Nested {
            return vec![Array::new(&self.shape, self.items.clone())];
        }
        let kinds = [Bool, I8, I16, I32, I64, Float, Char8, Char16, Char32].into_iter();
        let holds = |&kind: &Kind| kind.join(narrowest) == kind && (kind != Float || !self.items.iter().any(is_wide));
        kinds
            .filter(holds)
            .map(|kind| Array::copied_as(kind, &self.shape, Slice::Nested(&self.items)).unwrap())
            .collect()
    }

    /// One of [`Self::storages`], which may be a view of a longer array that starts at an odd place.
    pub fn any_storage(&self, rng: &mut Rng) -> Array {
        let array = rng.choice(self.storages()).unwrap();
        if array.rank() == 0 || array.is_empty() || rng.u8(..4) > 0 {
            return array;
        }
        let mut longer = Draft::new(array.kind(), &[array.len() + 3]).unwrap();
        longer.data().fill(0..array.len() + 3, &array.item(0));
        longer.data().write(1, array.data(), 0..array.len());
        longer.finish().shared_part(1, &self.shape).unwrap()
    }

    /// `found` must have this shape and these items, and keep the invariants of an array.
    #[track_caller]
    pub fn assert_is(&self, found: Result<Array>, case: &dyn Fn() -> String) {
        let found = found.unwrap_or_else(|error| panic!("{error} from {}", case()));
        assert_eq!(found.shape(), self.shape, "the shape of {}", case());
        if let Some(at) = found.items().zip(&self.items).position(|(item, wanted)| item != *wanted) {
            panic!("item {at} is {:?}, not {:?}, in {}", found.item(at), self.items[at], case());
        }
        match found.data() {
            Slice::Bool(bits) => assert_eq!(bits.word_at(bits.len()), 0, "the tail of {}", case()),
            Slice::Nested(items @ [_, ..]) => assert_eq!(Kind::of_items(items), Kind::Nested, "{}", case()),
            _ => {}
        }
    }
}

fn is_wide(item: &Array) -> bool {
    item.as_scalar().is_some_and(|scalar| scalar.is_wide())
}

/// A context whose index origin is 0.
pub fn context() -> Context {
    let cx = Context::new();
    cx.settings.set(crate::array::Settings { origin: 0, ..cx.settings() });
    cx
}

/// Checks `a f w`, or `f w`, for every storage of each argument beside some storage of the other, with arguments that
/// are shared, and must then stay as they are, and that are not.
#[track_caller]
pub fn check(rng: &mut Rng, name: &str, f: &dyn Function, a: Option<&Model>, w: &Model, expected: &Model) {
    let mut pairs: Vec<_> = w.storages().into_iter().map(|w| (a.map(|a| a.any_storage(rng)), w)).collect();
    match a {
        Some(a) => pairs.extend(a.storages().into_iter().map(|a| (Some(a), w.any_storage(rng)))),
        None => pairs.push((None, w.any_storage(rng))),
    }
    for (left, right) in pairs {
        let kinds = (left.as_ref().map(Array::kind), right.kind());
        let case = || format!("{name} on {kinds:?}, shapes {:?} and {:?}", a.map(|a| &a.shape), w.shape);
        let kept = rng.bool().then(|| (left.clone(), right.clone()));
        expected.assert_is(f.call(&context(), left, right), &case);
        if let Some((left, right)) = kept {
            a.into_iter().zip(left).chain([(w, right)]).for_each(|(model, kept)| model.assert_is(Ok(kept), &case));
        }
    }
}
