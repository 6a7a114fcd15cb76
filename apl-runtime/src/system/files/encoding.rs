//! The encodings of text files, as APL names them and fails on them.

use crate::base::memory;
use crate::{Array, Error, ErrorKind, Result};
use apl_encoding::Scheme;

pub(in crate::system) use apl_encoding::Encoding;

/// The encoding that a name or a table of 256 code points gives, unless it is empty.
pub(in crate::system) fn given(description: Option<&Array>) -> Result<Option<Encoding>> {
    let Some(description) = description.filter(|description| !description.is_empty()) else { return Ok(None) };
    if !description.is_numeric() {
        let name = description.to_text("an encoding")?;
        let unknown = || Error::domain(format!("`{name}` is not UTF-8, UTF-16, UTF-32, ASCII or Windows-1252"));
        return Encoding::named(&name).map(Some).ok_or_else(unknown);
    }
    let points = description.to_ints("an encoding")?;
    let table: Vec<_> = points.iter().map(|&point| char::from_u32(point.try_into().ok()?)).collect();
    let is_fit = |at: usize| points[at] == -1 || table[at].is_some() && !table[..at].contains(&table[at]);
    match table[..].try_into() {
        Ok(table) if (0..256).all(is_fit) => {
            Ok(Some(Encoding { scheme: Scheme::Table(Box::new(table)), has_mark: false }))
        }
        _ => Err(Error::domain("an encoding's table needs 256 code points that differ, or are ¯1")),
    }
}

pub(super) fn description(encoding: &Encoding) -> Array {
    match &encoding.scheme {
        Scheme::Table(table) => Array::ints(&table.map(|character| character.map_or(-1, |character| character as i64))),
        _ => encoding.to_string().as_str().into(),
    }
}

/// `subject` starts an error.
pub(in crate::system) fn decode(bytes: Vec<u8>, given: Option<Encoding>, subject: &str) -> Result<(String, Encoding)> {
    let help = if given.is_none() { "; if the text is not damaged, name its encoding" } else { "" };
    let (text, encoding) = apl_encoding::decode(bytes, given.map(|given| given.scheme))
        .map_err(|error| Error::new(kind(&error), format!("{subject}: {error}{help}")))?;
    memory::allocated(text.capacity()).map(|()| (text, encoding))
}

/// Any byte-order mark is written only if the text `is_first` in its file.
pub(in crate::system) fn encode(text: &str, encoding: &Encoding, is_first: bool) -> Result<Vec<u8>> {
    let bytes = apl_encoding::encode(text, &Encoding { has_mark: encoding.has_mark && is_first, ..encoding.clone() })
        .map_err(|error| Error::new(kind(&error), error.to_string()))?;
    memory::allocated(bytes.capacity()).map(|()| bytes)
}

fn kind(error: &apl_encoding::Error) -> ErrorKind {
    if *error == apl_encoding::Error::NoRoom { ErrorKind::WsFull } else { ErrorKind::TRANSLATION }
}
