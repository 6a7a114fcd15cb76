//! Arrays to CSV.

use super::style::{Style, parts};
use crate::array::{Scalar, text_array, text_of};
use crate::base::memory::{self, push_str};
use crate::op::Options;
use crate::system::files::encoding::{self, Encoding};
use crate::system::files::lines::{chosen_end, is_end, with_ends};
use crate::system::files::paths::name_of;
use crate::system::files::storing::Writing;
use crate::system::files::text::write;
use crate::{Array, Context, Error, Result};

/// No number that is written without an exponent has more.
const MOST_PLACES: usize = 41;

/// A matrix, or a vector of columns.
struct Cells(Array);

impl Cells {
    fn shape(&self) -> Result<[usize; 2]> {
        match *self.0.shape() {
            [rows, columns] => Ok([rows, columns]),
            [_] if self.0.items().any(|column| !matches!(column.rank(), 1 | 2)) => {
                Err(Error::domain("each column must be a vector, or a matrix of characters"))
            }
            [_] if self.0.items().any(|column| column.tally() != self.0.first().tally()) => {
                Err(Error::length("the columns differ in length"))
            }
            [columns] => Ok([self.0.items().next().map_or(0, |first| first.tally()), columns]),
            _ => Err(Error::rank("⎕CSV exports a matrix, or a vector of columns")),
        }
    }

    fn at(&self, row: usize, column: usize) -> Result<Array> {
        match *self.0.shape() {
            [_, width] => Ok(self.0.item(row * width + column)),
            _ if let &[_, width] = self.0.item(column).shape() => self.0.item(column).cell(&[width], row),
            _ => Ok(self.0.item(column).item(row)),
        }
    }
}

pub(super) fn export(cx: &Context, options: &Options, data: &Array, w: &Array) -> Result<Array> {
    let is_pair = data.shape() == [2]
        && data.item(1).rank() == 1
        && data.item(1).items().all(|name| name.kind().is_text() || name.is_empty());
    let has_columns = |table: Array| {
        table.rank() == 1
            && table.items().any(|column| column.rank() > 0 && !(column.kind().is_text() && column.rank() == 1))
    };
    let is_table = |table: Array| (table.rank() == 2 && !table.kind().is_text()) || has_columns(table);
    let (cells, header) = if is_pair && is_table(data.item(0)) {
        (Cells(data.item(0)), Some(data.item(1)))
    } else {
        (Cells(data.clone()), None)
    };
    let (style, end, [rows, width]) = (Style::of(options)?, chosen_end(options.get("LineEnding"))?, cells.shape()?);
    if header.as_ref().is_some_and(|header| header.len() != width) || ![0, width].contains(&style.widths.len()) {
        return Err(Error::length(format!("the header and any widths must fit the {width} columns")));
    }
    let header = header.map(|header| style.record(header.items().map(Ok), end));
    let records = header
        .into_iter()
        .chain((0..rows).map(|row| style.record((0..width).map(|column| cells.at(row, column)), end)));
    let parts = parts(w, 2);
    let destination = parts.first().ok_or_else(|| Error::length("⎕CSV needs a destination"))?;
    let description = parts
        .get(1)
        .filter(|_| destination.is_empty())
        .map_or(Ok(String::new()), |given| given.to_text("the description"))?;
    match &*description {
        "N" => {
            let lines = memory::try_collect(records.map(|record| text_array(&record?)))?;
            return cx.not_shy(Ok(Array::strand(["".into()]).derive(&[lines.len()], lines)));
        }
        "" | "S" => {}
        _ => return Err(Error::domain("the description of a result must be 'S' or 'N'")),
    }
    let mut text = String::new();
    records.into_iter().try_for_each(|record| push_str(&mut text, &record?).and_then(|()| push_str(&mut text, end)))?;
    if destination.is_empty() {
        return cx.not_shy(text_array(&text));
    }
    let encoding = encoding::given(parts.get(1))?.unwrap_or(Encoding::UTF8);
    if let Some(tied) = cx.tied_if_number(destination)? {
        let bytes = encoding::encode(&text, &encoding, tied.position()? == 0)?;
        return cx.shy(tied.write(&bytes).map(|_| Array::int(bytes.len() as i64)));
    }
    let replaces =
        options.choice("IfExists", &["Error", "Replace"])? == "Replace" || options.flag("Overwrite", false)?;
    cx.shy(write(&name_of(destination)?, &text, &encoding, if replaces { Writing::Replace } else { Writing::Create }))
}

impl Style {
    fn record(&self, cells: impl Iterator<Item = Result<Array>>, end: &str) -> Result<String> {
        let (mut record, mut count) = (String::new(), 0);
        for cell in cells {
            let (cell, width) = (cell?, self.widths.get(count).copied());
            let text = self.text(&cell, width)?;
            match width {
                Some(width) if text.chars().count() > width => {
                    return Err(Error::domain(format!("'{text}' is wider than {width}")));
                }
                Some(width) if cell.is_numeric() => push_str(&mut record, &format!("{text:>width$}"))?,
                Some(width) => memory::push_chars(&mut record, text.chars().chain(std::iter::repeat(' ')).take(width))?,
                None => {
                    record.extend((count > 0).then_some(self.separator));
                    push_str(&mut record, &with_ends(self.protected(text)?, end)?)?
                }
            }
            count += 1;
        }
        // An empty line would not be read back.
        if count == 1 && record.is_empty() {
            record.extend([self.quote; 2].into_iter().flatten());
        }
        Ok(record)
    }

    fn text(&self, cell: &Array, width: Option<usize>) -> Result<String> {
        let exact = match cell.as_scalar() {
            Some(Scalar::Int(value)) => value.to_string(),
            Some(Scalar::Float(value)) if value == 0.0 || (1e-7..1e21).contains(&value.abs()) => value.to_string(),
            Some(Scalar::Float(value)) => format!("{value:E}"),
            Some(Scalar::Decimal(value)) => value.to_string(),
            _ if cell.rank() > 1 => {
                return Err(Error::domain("a field must be a number or a character vector"));
            }
            _ => {
                return text_of(cell, "a field")
                    .map(|text| if self.trims { text.trim_matches([' ', '\t']).into() } else { text });
            }
        };
        let exact = self.spelled(&exact);
        let Some(width) = width else { return Ok(exact) };
        let rounded = (0..width.min(MOST_PLACES)).rev().filter_map(|places| match cell.as_scalar()? {
            Scalar::Float(value) => Some(self.spelled(&format!("{value:.places$}"))),
            number => Some(self.spelled(&number.to_decimal()?.rounded(places).to_string())),
        });
        Ok([exact.clone()].into_iter().chain(rounded).find(|text| text.chars().count() <= width).unwrap_or(exact))
    }

    /// A number that Rust has written, with the marks of this style.
    fn spelled(&self, digits: &str) -> String {
        let (sign, units) =
            (usize::from(digits.starts_with('-')), digits.find(['.', 'E', 'e']).unwrap_or(digits.len()));
        let spelled = |(at, digit): (usize, char)| {
            let mark = self.thousands.filter(|_| at > sign && at < units && (units - at).is_multiple_of(3));
            mark.into_iter().chain([if digit == '.' { self.decimal } else { digit.to_ascii_uppercase() }])
        };
        digits.char_indices().flat_map(spelled).collect()
    }

    /// `text` with only the quotes and escapes that reading it back needs.
    fn protected(&self, text: String) -> Result<String> {
        let is_special =
            |each: char| each == self.separator || [self.quote, self.escape].contains(&Some(each)) || is_end(each);
        if !text.contains(is_special) && text.trim_matches([' ', '\t']).len() == text.len() {
            return Ok(text);
        }
        let mut protected = String::from_iter(self.quote);
        memory::require(2 * text.len())?;
        for each in text.chars() {
            let prefix = match self.quote {
                Some(quote) if each == quote && self.doubles_quotes => Some(quote),
                Some(quote) if each != quote && Some(each) != self.escape => None,
                None if !is_special(each) => None,
                _ => Some(self.escape.ok_or_else(|| {
                    Error::domain(format!("'{text}' cannot be written with these quote and escape options"))
                })?),
            };
            protected.extend(prefix.into_iter().chain([each]));
        }
        protected.extend(self.quote);
        Ok(protected)
    }
}
