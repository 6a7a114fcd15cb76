//! `⎕JSON`

use super::variant::Options;
use crate::array::Scalar;
use crate::prim::{Take, Transpose};
use crate::{Array, Context, Error, Function, Result, namespace};
use serde_json::{Map, Number, Value};

/// The same as `serde_json` reads, and it stops a namespace that holds itself.
const MAX_DEPTH: usize = 128;

/// `⎕JSON`
#[derive(Clone, Copy, Debug)]
pub struct Json;

impl Function for Json {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        self.with_options(cx, &[], None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.with_options(cx, &[], Some(a), w)
    }

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        let options = Options::read(options, &["Format", "Compact", "Null"])?;
        if options.choice("Format", &["D", "M"])? == "M" {
            return Err(Error::nonce("⎕JSON's matrix format is not supported"));
        }
        if !a.as_ref().map_or(Ok(!w.kind().is_text()), crate::dfn::holds)? {
            let value = serde_json::from_str(&w.to_text("JSON")?)
                .map_err(|error| Error::domain(format!("bad JSON: {error}")))?;
            return Ok(import(value, &options.get("Null").cloned().unwrap_or_else(|| Array::from("null").enclose())));
        }
        let value = export(cx, &w, 0)?;
        Ok(if options.flag("Compact", true)? { value.to_string() } else { format!("{value:#}").replace('\n', "\r") }
            .as_str()
            .into())
    }
}

fn import(value: Value, null: &Array) -> Array {
    match value {
        Value::Null => null.clone(),
        Value::Bool(flag) => Array::from(&*flag.to_string()).enclose(),
        Value::Number(number) => number.as_i64().map_or(Array::float(number.as_f64().unwrap_or_default()), Array::int),
        Value::String(text) => text.as_str().into(),
        Value::Array(items) => Array::vector(items.into_iter().map(|item| import(item, null)).collect()),
        Value::Object(members) => {
            namespace::of(members.into_iter().map(|(name, item)| (mangled(&name), import(item, null))).collect())
        }
    }
}

/// A key that is not an APL name gets a leading `⍙`, and each character that cannot stand there becomes `⍙code⍙`.
fn mangled(key: &str) -> String {
    let is_fit = |(at, c): (usize, char)| c.is_alphabetic() || "_∆".contains(c) || (at > 0 && c.is_ascii_digit());
    if !key.is_empty() && key.char_indices().all(is_fit) {
        return key.into();
    }
    key.char_indices().fold("⍙".into(), |name, (at, c)| {
        if is_fit((at, c)) { format!("{name}{c}") } else { format!("{name}⍙{}⍙", u32::from(c)) }
    })
}

fn unmangled(name: &str) -> String {
    let Some(rest) = name.strip_prefix('⍙') else { return name.into() };
    let part = |(at, part): (usize, &str)| {
        part.parse().ok().filter(|_| at % 2 == 1).and_then(char::from_u32).map_or(part.into(), String::from)
    };
    rest.split('⍙').enumerate().map(part).collect()
}

fn export(cx: &Context, w: &Array, depth: usize) -> Result<Value> {
    if depth > MAX_DEPTH {
        return Err(Error::limit(format!("JSON nests more than {MAX_DEPTH} deep")));
    }
    if let Some(space) = w.as_space() {
        let members = space.members().clone();
        return members
            .iter()
            .map(|(name, item)| Ok((unmangled(name), export(cx, item, depth + 1)?)))
            .collect::<Result<_>>()
            .map(Value::Object);
    }
    match (w.as_scalar(), w.rank()) {
        (Some(Scalar::Int(value)), _) => Ok(value.into()),
        (Some(Scalar::Float(value)), _) if value.fract() == 0.0 && value.abs() < 1e15 => Ok((value as i64).into()),
        (Some(Scalar::Float(value)), _) => Ok(Number::from_f64(value).map_or(Value::Null, Value::Number)),
        (Some(Scalar::Null), _) => Ok(Value::Null),
        (_, 0 | 1) if w.kind().is_text() => w.to_text("text").map(Value::String),
        (None, 0) => wrapped(cx, &w.item(0), depth + 1),
        (None, 1) => w.items().map(|item| export(cx, &item, depth + 1)).collect::<Result<_>>().map(Value::Array),
        _ => Err(Error::domain("JSON cannot hold complex numbers or arrays of rank above 1")),
    }
}

/// What an enclosure holds: a JSON keyword, or a code and the data that it says how to read.
fn wrapped(cx: &Context, w: &Array, depth: usize) -> Result<Value> {
    let raw = |text: &Array| {
        serde_json::from_str(&text.to_text("raw JSON")?)
            .map_err(|error| Error::domain(format!("bad raw JSON: {error}")))
    };
    if w.kind().is_text() || w.len() < 2 {
        return raw(w);
    }
    let (code, data) = (w.item(0).to_int("a JSON wrapper's code")?, w.item(1));
    let (cells, names, skipped) = match (code, data.len()) {
        (1, _) => return raw(&data),
        (2, _) if data.rank() == 2 && !data.is_empty() => (data.clone(), data.cell(&data.shape()[1..], 0), 1),
        (3, 2) => (data.item(0), data.item(1), 0),
        (4, 2) => (Transpose.monadic(cx, Take.monadic(cx, data.item(0))?)?, data.item(1), 0),
        _ => return Err(Error::domain("a JSON wrapper needs a code from 1 to 4, and data to suit")),
    };
    if cells.rank() != 2 || cells.shape()[1] != names.len() {
        return Err(Error::length("a JSON table needs one name for each column"));
    }
    let chosen = |at: usize, count: usize| match w.items().nth(at).filter(|choice| !choice.is_empty()) {
        None => Ok((0..count).collect()),
        Some(choice) => {
            let index =
                |index: &i64| usize::try_from(index.saturating_sub(cx.origin())).ok().filter(|&index| index < count);
            choice
                .to_ints("a selection")?
                .iter()
                .map(index)
                .collect::<Option<Vec<_>>>()
                .ok_or_else(|| Error::index("a selection is outside the table"))
        }
    };
    let (rows, columns) = (chosen(2, cells.tally() - skipped)?, chosen(3, names.len())?);
    let member = |row: usize, column: usize| {
        Ok((
            names.item(column).to_text("a column's name")?,
            export(cx, &cells.item((row + skipped) * names.len() + column), depth + 1)?,
        ))
    };
    let object =
        |row| columns.iter().map(|&column| member(row, column)).collect::<Result<Map<_, _>>>().map(Value::Object);
    rows.into_iter().map(object).collect::<Result<_>>().map(Value::Array)
}
