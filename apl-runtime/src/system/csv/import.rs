//! CSV to arrays. It converts a record at a time, so that only the text and the result are ever in memory.

use super::columns::Column;
use super::records::{Record, Records};
use super::style::{Style, parts};
use crate::array::{text_array, text_of};
use crate::base::memory;
use crate::op::Options;
use crate::system::files::encoding::{self, Encoding};
use crate::system::files::lines::document;
use crate::system::files::paths::name_of;
use crate::system::files::text::read;
use crate::system::files::ties::Tied;
use crate::{Array, Context, Error, Result};
use std::io::SeekFrom;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Ignored,
    Text,
    Number,
    NumberOrFill,
    NumberOrText,
    NumberOrEmpty,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Matrix,
    /// A vector of columns, with each one of text as a matrix.
    MatrixColumns,
    VectorColumns,
}

struct Import {
    style: Style,
    /// One for each column, or one for all.
    fields: Vec<Field>,
    has_header: bool,
    form: Form,
    is_ragged: bool,
    fill: Array,
    most_records: usize,
    has_decimals: bool,
}

pub(super) fn import(cx: &Context, options: &Options, w: &Array) -> Result<Array> {
    let parts = parts(w, 4);
    let (source, part) = (parts.first().ok_or_else(|| Error::length("⎕CSV needs a source"))?, |at: usize| {
        parts.get(at).filter(|part| !part.is_empty())
    });
    let import = Import::new(cx, options, part(2), part(3))?;
    let description = part(1)
        .filter(|description| description.len() == 1)
        .map(|description| description.to_text("the description"))
        .transpose()?;
    let text = match (source.is_simple(), description.as_deref()) {
        _ if let Some(tied) = cx.tied_if_number(source)? => return import.of_tied(&tied, encoding::given(part(1))?),
        (true, Some("S")) => text_of(source, "CSV")?,
        (true, None | Some("N")) => {
            read(&name_of(source)?, encoding::given(part(1).filter(|_| description.is_none()))?)?.0
        }
        (false, Some("N")) => document(source, "\n")?,
        (false, None) if part(1).is_none() => document(source, "\n")?,
        _ => return Err(Error::domain("the description does not suit the source")),
    };
    let (table, _) = import.table(&text)?;
    drop(text);
    import.finish(table)
}

struct Table {
    header: Option<Array>,
    /// For a matrix, there is one, with the whole ravel.
    columns: Vec<Column>,
    shape: [usize; 2],
}

impl Import {
    fn new(cx: &Context, options: &Options, types: Option<&Array>, has_header: Option<&Array>) -> Result<Self> {
        use Field::*;
        let field = |&code: &i64| {
            [Ignored, Text, Number, NumberOrFill, NumberOrText, NumberOrEmpty].get(usize::try_from(code).ok()?).copied()
        };
        let fields = types.map_or(Ok(Some(vec![Text])), |types| {
            types.to_ints("the column types").map(|codes| codes.iter().map(field).collect())
        })?;
        let fields = fields.ok_or_else(|| Error::domain("column types are 0 to 5"))?;
        let form = match options.int("Invert", 0)? {
            0 => Form::Matrix,
            1 if fields.contains(&NumberOrText) => {
                return Err(Error::domain("Invert 1 cannot have a column of type 4"));
            }
            1 => Form::MatrixColumns,
            2 => Form::VectorColumns,
            _ => return Err(Error::domain("Invert must be 0, 1 or 2")),
        };
        let most_records = match options.int("Records", 0)? {
            0 => usize::MAX,
            most => most.try_into().map_err(|_| Error::domain("Records cannot be negative"))?,
        };
        let (style, is_ragged) = (Style::of(options)?, options.flag("Ragged", false)?);
        if is_ragged && style.widths.is_empty() && types.is_none_or(|types| types.rank() == 0) {
            return Err(Error::domain("Ragged needs Widths, or a type for each column"));
        }
        let fill = options.get("Fill").map_or(Array::int(0), Array::first);
        fill.to_floats("Fill")?;
        Ok(Self {
            style,
            fields,
            has_header: has_header.map_or(Ok(false), crate::array::holds)?,
            form,
            is_ragged,
            fill,
            most_records,
            has_decimals: cx.settings().is_decimal,
        })
    }

    /// Reads no more of the file than the records need, and leaves its position after them.
    fn of_tied(&self, tied: &Tied, encoding: Option<Encoding>) -> Result<Array> {
        let (start, mut most) = (tied.position()?, if self.most_records == usize::MAX { u64::MAX } else { 1 << 12 });
        loop {
            tied.seek(SeekFrom::Start(start))?;
            let mut bytes = tied.read(most)?;
            let is_all = (bytes.len() as u64) < most;
            if !is_all {
                // So that no character of UTF-8 is cut.
                bytes.truncate(bytes.iter().rposition(|&byte| byte & 0xc0 != 0x80).unwrap_or(0) / 4 * 4);
                while str::from_utf8(&bytes).is_err_and(|error| error.error_len().is_none()) && bytes.pop().is_some() {}
            }
            let attempt = encoding::decode(bytes, encoding.clone().or(Some(Encoding::UTF8)), &tied.name).and_then(
                |(text, encoding)| {
                    let (table, rest) = self.table(&text)?;
                    Ok((
                        table,
                        rest.is_empty(),
                        encoding::encode(&text[..text.len() - rest.len()], &encoding, true)?.len(),
                    ))
                },
            );
            match attempt {
                Err(_) | Ok((_, true, _)) if !is_all => most = most.saturating_mul(2),
                _ => {
                    let (table, _, used) = attempt?;
                    return tied.seek(SeekFrom::Start(start + used as u64)).and_then(|_| self.finish(table));
                }
            }
        }
    }

    /// The table, and the text after it.
    fn table<'a>(&'a self, text: &'a str) -> Result<(Table, &'a str)> {
        let (mut records, mut record) = (Records::new(text, &self.style, self.is_ragged), Record::default());
        let mut has_record = records.advance(&mut record)?;
        let width = match (self.style.widths.len(), self.fields.len()) {
            (0, 1) if !self.is_ragged => record.width(),
            (0, count) => count,
            (count, typed) if typed == 1 || typed == count => count,
            (count, typed) => return Err(Error::length(format!("{typed} column types do not fit {count} widths"))),
        };
        let kept = (0..width)
            .map(|at| (at, self.fields[at.min(self.fields.len() - 1)]))
            .filter(|column| column.1 != Field::Ignored);
        let kept = memory::try_collect(kept.map(Ok))?;
        let column = |&(_, field): &(usize, Field)| match (field, self.form) {
            (Field::Text, Form::MatrixColumns) => Column::Rows(String::new(), Vec::new()),
            (Field::Text, _) => Column::Items(Vec::new()),
            _ => Column::Ints(Vec::new()),
        };
        let count = if self.form == Form::Matrix { kept.len().min(1) } else { kept.len() };
        let (mut columns, mut header, mut rows) =
            (memory::collect(count, kept.iter().take(count).map(column))?, None, 0);
        while has_record {
            if record.width() != width && !self.is_ragged {
                return Err(Error::domain(format!(
                    "line {}: there are {} fields, where {width} are expected",
                    record.line,
                    record.width()
                )));
            }
            if self.has_header && header.is_none() {
                header = Some(Array::vector(memory::try_collect(
                    kept.iter().map(|column| text_array(record.field(column.0))),
                )?));
            } else {
                for (place, &(at, field)) in kept.iter().enumerate() {
                    self.add(&mut columns[place.min(count - 1)], &record, at, field)?;
                }
                rows += 1;
            }
            has_record = rows < self.most_records && records.advance(&mut record)?;
        }
        Ok((Table { header, columns, shape: [rows, kept.len()] }, records.rest))
    }

    fn add(&self, column: &mut Column, record: &Record, at: usize, field: Field) -> Result<()> {
        let text = record.field(at);
        memory::require(text.len())?;
        match (field, (field != Field::Text).then(|| self.style.number(text, self.has_decimals)).flatten()) {
            (_, Some(number)) => column.push(number),
            (Field::Text | Field::NumberOrText, None) => column.push_text(text),
            (Field::NumberOrEmpty, None) if text.trim().is_empty() => column.push(self.fill.clone()),
            (Field::NumberOrFill, None) => column.push(self.fill.clone()),
            _ => Err(Error::domain(format!("line {}, field {}: '{text}' is not a number", record.line, at + 1))),
        }
    }

    fn finish(&self, Table { header, columns, shape }: Table) -> Result<Array> {
        let mut columns = memory::try_collect(columns.into_iter().map(|column| column.finish("".into())))?;
        let data = match self.form {
            Form::Matrix => columns.pop().unwrap_or_else(Array::zilde).reshaped(&shape)?,
            _ => Array::vector(columns),
        };
        Ok(if self.has_header {
            Array::strand([data, header.unwrap_or_else(|| Array::empty(&[0], "".into()))])
        } else {
            data
        })
    }
}
