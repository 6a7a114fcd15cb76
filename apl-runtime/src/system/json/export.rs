//! Arrays to JSON.

use super::names::unmangled;
use crate::array::Scalar;
use crate::memory::{self, Sink, text_array, text_of};
use crate::prim::{Take, Transpose};
use crate::{Array, Context, Error, Function, Result};
use serde_json::{Map, Number, Value};

/// The same as `serde_json` reads, and it stops a namespace that holds itself.
const MAX_DEPTH: usize = 128;

pub(super) fn text(cx: &Context, w: &Array, is_compact: bool) -> Result<Array> {
    let (value, mut sink) = (export(cx, w, 0)?, Sink::default());
    if is_compact { serde_json::to_writer(&mut sink, &value) } else { serde_json::to_writer_pretty(&mut sink, &value) }
        .map_err(|_| Error::ws_full("no room for the JSON"))?;
    drop(value);
    sink.0.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b'\r');
    text_array(&String::from_utf8_lossy(&sink.0))
}

fn object(members: impl ExactSizeIterator<Item = Result<(String, Value)>>) -> Result<Value> {
    memory::require(members.len() * memory::SMALL_VALUE)?;
    let mut object = Map::with_capacity(members.len());
    for member in members {
        object.extend([member?]);
    }
    Ok(Value::Object(object))
}

fn export(cx: &Context, w: &Array, depth: usize) -> Result<Value> {
    if depth > MAX_DEPTH {
        return Err(Error::limit(format!("JSON nests more than {MAX_DEPTH} deep")));
    }
    if let Some(space) = w.as_space() {
        let members = space.variables("exported as JSON")?;
        memory::require(members.len() * memory::SMALL_VALUE)?;
        return object(members.iter().map(|(name, item)| Ok((unmangled(name), export(cx, item, depth + 1)?))));
    }
    match (w.as_scalar(), w.rank()) {
        _ if let Some(value) = w.integer() => Ok(value.into()),
        (Some(Scalar::Float(value)), _) => Ok(Number::from_f64(value).map_or(Value::Null, Value::Number)),
        (Some(Scalar::Null), _) => Ok(Value::Null),
        (_, 0 | 1) if w.kind().is_text() => text_of(w, "text").map(Value::String),
        (None, 0) => wrapped(cx, &w.item(0), depth + 1),
        (None, 1) => memory::try_collect(w.items().map(|item| export(cx, &item, depth + 1))).map(Value::Array),
        _ => Err(Error::domain("JSON cannot hold complex numbers or arrays of rank above 1")),
    }
}

/// What an enclosure holds: a JSON keyword, or a code and the data that it says how to read.
fn wrapped(cx: &Context, w: &Array, depth: usize) -> Result<Value> {
    let raw = |text: &Array| {
        // Two characters can be a whole value, in a vector that doubles.
        memory::require(text.len() * size_of::<Value>())?;
        serde_json::from_str(&text_of(text, "raw JSON")?)
            .map_err(|error| Error::domain(format!("bad raw JSON: {error}")))
    };
    if w.kind().is_text() || w.len() < 2 {
        return raw(w);
    }
    let (code, data) = (w.item(0).to_int("a JSON wrapper's code")?, w.item(1));
    let (cells, names, skipped) = match (code, data.len()) {
        (1, _) => return raw(&data),
        (2, _) if data.rank() == 2 && !data.is_empty() => (data.clone(), data.cell(&data.shape()[1..], 0)?, 1),
        (3, 2) => (data.item(0), data.item(1), 0),
        (4, 2) => (Transpose.monadic(cx, Take.monadic(cx, data.item(0))?)?, data.item(1), 0),
        _ => return Err(Error::domain("a JSON wrapper needs a code from 1 to 4, and data to suit")),
    };
    if cells.rank() != 2 || cells.shape()[1] != names.len() {
        return Err(Error::length("a JSON table needs one name for each column"));
    }
    let chosen = |at: usize, count: usize| match w.items().nth(at).filter(|choice| !choice.is_empty()) {
        None => memory::collect(count, 0..count),
        Some(choice) => {
            let index =
                |index: &i64| usize::try_from(index.saturating_sub(cx.origin())).ok().filter(|&index| index < count);
            let outside = || Error::index("a selection is outside the table");
            memory::try_collect(choice.to_ints("a selection")?.iter().map(|at| index(at).ok_or_else(outside)))
        }
    };
    let (rows, columns) = (chosen(2, cells.tally() - skipped)?, chosen(3, names.len())?);
    let member = |row: usize, column: usize| {
        Ok((
            names.item(column).to_text("a column's name")?,
            export(cx, &cells.item((row + skipped) * names.len() + column), depth + 1)?,
        ))
    };
    let objects = rows.into_iter().map(|row| object(columns.iter().map(|&column| member(row, column))));
    memory::try_collect(objects).map(Value::Array)
}
