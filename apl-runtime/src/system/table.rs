//! `⎕CSV`

use super::files::{WriteFile, document, read, with_line_feeds};
use super::variant::Options;
use crate::memory::{self, MeteredReader, Sink, text_array, text_of};
use crate::{Array, Context, Error, Function, Result};

use std::cell::Cell;

/// `⎕CSV`
#[derive(Clone, Copy, Debug)]
pub struct Csv;

impl Function for Csv {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        self.with_options(cx, &[], None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.with_options(cx, &[], Some(a), w)
    }

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        let options = Options::read(options, &["Invert", "Separator", "Decimal", "Trim"])?;
        if options.flag("Invert", false).unwrap_or(true) {
            return Err(Error::nonce("⎕CSV's Invert option is not supported"));
        }
        let separator = options.choice("Separator", &[",", ";", "\t", "|", ":", " "])?.as_bytes()[0];
        let decimal = options.choice("Decimal", &[".", ","])?;
        if let Some(data) = a {
            return export(cx, &data, &w, separator, decimal);
        }
        let parts: Vec<_> = if w.is_simple() { vec![w] } else { w.items().take(4).collect() };
        let part = |at: usize| parts.get(at).filter(|part| !part.is_empty());
        let source = parts.first().ok_or_else(|| Error::length("⎕CSV needs a file's name or lines of text"))?;
        let text = match source.is_simple() {
            true if part(1) == Some(&'S'.into()) => text_of(source, "CSV")?,
            true => read(&source.to_text("a file's name")?)?.0,
            false => document(source)?,
        };
        let layout = Layout {
            separator,
            decimal,
            trims: options.flag("Trim", true)?,
            types: part(2)
                .map_or(Ok(vec![1]), |types| types.to_ints("the column types").map(|types| types.to_vec()))?,
            has_header: part(3).map_or(Ok(false), crate::dfn::holds)?,
        };
        import(&with_line_feeds(text)?, &layout)
    }
}

/// How to read a table.
struct Layout<'a> {
    separator: u8,
    decimal: &'a str,
    trims: bool,
    /// One for each column, or one for all.
    types: Vec<i64>,
    has_header: bool,
}

/// Converts a record at a time, so that only the text and the result are ever in memory.
fn import(text: &str, layout: &Layout<'_>) -> Result<Array> {
    let &Layout { separator, decimal, trims, ref types, has_header } = layout;
    // A record keeps its bytes and where each field ends, in buffers that double, and trimming copies both.
    let cost =
        |bytes: &[u8]| 3 * (bytes.len() + size_of::<usize>() * bytes.iter().filter(|&&byte| byte == separator).count());
    let (pending, mut record) = (Cell::new(0), csv::StringRecord::new());
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .trim(if trims { csv::Trim::All } else { csv::Trim::None })
        .from_reader(MeteredReader { rest: text.as_bytes(), cost, pending: &pending });
    let mut advance = |record: &mut _| {
        pending.set(0);
        reader.read_record(record).map_err(|error| failure(&error, Error::domain))
    };
    let mut has_record = advance(&mut record)?;
    let width = if has_record { record.len() } else { 0 };
    if types.len() != 1 && types.len() != width {
        return Err(Error::length(format!("{} column types do not fit {width} columns", types.len())));
    }
    let kept = (0..width).map(|column| (column, types[column.min(types.len() - 1)])).filter(|column| column.1 != 0);
    let (mut names, mut fields, mut rows) = (None, Vec::new(), 0);
    while has_record {
        if has_header && names.is_none() {
            names = Some(memory::try_collect(kept.clone().map(|(column, _)| text_array(&record[column])))?);
        } else {
            kept.clone()
                .try_for_each(|(column, kind)| memory::push(&mut fields, field(&record, column, kind, decimal)?))?;
            rows += 1;
        }
        has_record = advance(&mut record)?;
    }
    fields.shrink_to_fit();
    let data = Array::new(&[rows, kept.count()], fields);
    Ok(names.map_or(data.clone(), |names| Array::strand([data, Array::vector(names)])))
}

/// The text is in memory, so its input and output can fail only for lack of more.
fn failure(error: &csv::Error, otherwise: fn(String) -> Error) -> Error {
    if error.is_io_error() { Error::ws_full("no room for the CSV") } else { otherwise(error.to_string()) }
}

fn field(row: &csv::StringRecord, column: usize, kind: i64, decimal: &str) -> Result<Array> {
    let text = &row[column];
    if kind == 1 {
        return text_array(text);
    }
    memory::require(3 * text.len())?;
    let digits = text.replace('¯', "-").replace(decimal, ".");
    let float = || digits.parse().ok().filter(|value: &f64| value.is_finite()).map(Array::float);
    match (kind, digits.parse().ok().map(Array::int).or_else(float)) {
        (4, None) => text_array(text),
        (2..=5, Some(number)) => Ok(number),
        (3, None) => Ok(Array::int(0)),
        (5, None) if text.is_empty() => Ok(Array::int(0)),
        (2 | 5, None) => {
            let line = row.position().map_or(0, csv::Position::line);
            Err(Error::domain(format!("line {line}, field {}: '{text}' is not a number", column + 1)))
        }
        _ => Err(Error::domain("column types are 0 to 5")),
    }
}

/// Writes a matrix, or a matrix and its header, to a new file, or gives the text if the name is empty.
fn export(cx: &Context, data: &Array, name: &Array, separator: u8, decimal: &str) -> Result<Array> {
    let (cells, header) = if data.shape() == [2] { (data.item(0), Some(data.item(1))) } else { (data.clone(), None) };
    if cells.rank() != 2 || !name.is_simple() {
        return Err(Error::nonce("⎕CSV exports only a matrix, with or without a header, to a name"));
    }
    let text = |cell: Array| match cell.as_scalar() {
        Some(crate::array::Scalar::Int(value)) => Ok(value.to_string()),
        Some(crate::array::Scalar::Float(value)) => Ok(value.to_string().replace('.', decimal)),
        _ => text_of(&cell, "a field"),
    };
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Sink::default());
    let mut write =
        |fields: Result<Vec<_>>| writer.write_record(fields?).map_err(|error| failure(&error, Error::length));
    header.map_or(Ok(()), |header| write(memory::try_collect(header.items().map(text))))?;
    let width = cells.shape()[1];
    for row in 0..cells.tally() {
        write(memory::try_collect((0..width).map(|column| text(cells.item(row * width + column)))))?;
    }
    let Sink(bytes) = writer.into_inner().map_err(|error| failure(&error.into_error().into(), Error::domain))?;
    let text = text_array(&String::from_utf8_lossy(&bytes))?;
    if name.is_empty() { Ok(text) } else { WriteFile.dyadic(cx, text, name.clone()) }
}
