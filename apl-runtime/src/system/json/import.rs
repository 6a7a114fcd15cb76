//! JSON to arrays, with no tree in between, so that every large allocation can give WS FULL.

use super::names::mangled;
use crate::memory::{self, MeteredReader, text_array};
use crate::{Array, Error, Result, names};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use std::cell::Cell;

/// If the host turns on `serde_json`'s `arbitrary_precision`, a float arrives as an object with this key.
const NUMBER_KEY: &str = "$serde_json::private::Number";

pub(super) fn array(text: &str, null: &Array) -> Result<Array> {
    let importer = Importer { null, pending: Cell::new(0), failure: Cell::new(None) };
    // A string is gathered in a buffer that doubles.
    let cost = |bytes: &[u8]| 2 * bytes.len();
    let source = MeteredReader { rest: text.as_bytes(), cost, pending: &importer.pending };
    let mut parser = serde_json::Deserializer::from_reader(std::io::BufReader::new(source));
    let outcome = importer.deserialize(&mut parser).and_then(|array| parser.end().map(|()| array));
    outcome.map_err(|error| match importer.failure.take() {
        Some(failure) => failure,
        None if error.is_io() => Error::ws_full("no room for a JSON string"),
        None => Error::domain(format!("bad JSON: {error}")),
    })
}

struct Importer<'a> {
    null: &'a Array,
    pending: Cell<usize>,
    /// The APL error that stopped the parser, whose own errors hold only text.
    failure: Cell<Option<Error>>,
}

impl Importer<'_> {
    fn checked<T, E: de::Error>(&self, outcome: Result<T>) -> Result<T, E> {
        outcome.map_err(|error| {
            self.failure.set(Some(error));
            E::custom("")
        })
    }
}

impl<'de> DeserializeSeed<'de> for &Importer<'_> {
    type Value = Array;

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<Array, D::Error> {
        self.pending.set(0);
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &Importer<'_> {
    type Value = Array;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Array, E> {
        Ok(self.null.clone())
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Array, E> {
        Ok(Array::from(if flag { "true" } else { "false" }).enclose())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Array, E> {
        Ok(Array::int(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Array, E> {
        Ok(number.try_into().map_or(Array::float(number as f64), Array::int))
    }

    /// APL has no negative zero, and adding 0 removes it.
    fn visit_f64<E>(self, number: f64) -> Result<Array, E> {
        Ok(Array::float(number + 0.0))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Array, E> {
        self.checked(text_array(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Array, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = source.next_element_seed(self)? {
            self.checked(memory::push(&mut items, item))?;
        }
        items.shrink_to_fit();
        Ok(Array::vector(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Array, A::Error> {
        let mut members = names::Variables::new();
        while let Some(key) = source.next_key::<String>()? {
            if key == NUMBER_KEY && members.is_empty() {
                let number = source.next_value::<String>()?.parse().ok().filter(|number: &f64| number.is_finite());
                return self.visit_f64(number.ok_or_else(|| de::Error::custom("number out of range"))?);
            }
            // A byte of a key can become nine of a name, in a buffer that doubles.
            self.checked(memory::require(memory::SMALL_VALUE + 18 * key.len()))?;
            members.insert(mangled(&key), source.next_value_seed(self)?);
        }
        Ok(names::of(members))
    }
}
