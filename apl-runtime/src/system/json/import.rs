//! JSON to arrays and namespaces.

use super::parser::{Dialect, Event, parse};
use crate::array::text_array;
use crate::base::memory;
use crate::program::names;
use crate::system::mangling::mangled;
use crate::{Array, Result};

pub(super) fn keyword(word: &str) -> Array {
    Array::from(word).enclose()
}

/// The value of an event, which is empty for the start of an object or a list.
pub(super) fn leaf(event: Event, null: &Array) -> Result<Array> {
    match event {
        Event::Number(number) => Ok(number),
        Event::Text(text) => text_array(&text),
        Event::Null => Ok(null.clone()),
        Event::Keyword(word) => Ok(keyword(word)),
        Event::Object | Event::List | Event::End => Ok(Array::zilde()),
    }
}

enum Unfinished {
    Object(names::Variables),
    List(Vec<Array>),
}

pub(super) fn array(text: &str, dialect: Dialect, null: &Array) -> Result<Array> {
    let (mut open, mut whole) = (Vec::new(), Array::NULL);
    parse(text, dialect, |key, event| {
        let (key, value) = match event {
            Event::Object => return memory::push(&mut open, (key, Unfinished::Object(names::Variables::new()))),
            Event::List => return memory::push(&mut open, (key, Unfinished::List(Vec::new()))),
            Event::End if let Some((key, ended)) = open.pop() => match ended {
                Unfinished::Object(members) => (key, names::json_object(members)),
                Unfinished::List(mut items) => {
                    items.shrink_to_fit();
                    (key, Array::vector(items))
                }
            },
            _ => (key, leaf(event, null)?),
        };
        // A byte of a key can become nine of a name, in a buffer that doubles.
        memory::require(memory::SMALL_VALUE + 18 * key.as_ref().map_or(0, String::len))?;
        match open.last_mut().map(|parent| &mut parent.1) {
            Some(Unfinished::Object(members)) => _ = members.insert(mangled(&key.unwrap_or_default()), value),
            Some(Unfinished::List(items)) => memory::push(items, value)?,
            None => whole = value,
        }
        Ok(())
    })?;
    Ok(whole)
}
