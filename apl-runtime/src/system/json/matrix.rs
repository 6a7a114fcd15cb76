//! JSON as a matrix, with a row of depth, name, value and type for each value.

use super::export::Export;
use super::import::{keyword, leaf};
use super::parser::{Dialect, Event, parse};
use crate::array::{text_array, text_of};
use crate::base::memory;
use crate::{Array, Error, Result};

const OBJECT: i64 = 1;
const LIST: i64 = 2;
const NUMBER: i64 = 3;
const TEXT: i64 = 4;
const NULL: i64 = 5;
const KEYWORD: i64 = 6;
const SCRIPT: i64 = 7;

pub(super) fn import(text: &str, dialect: Dialect, null: &Array) -> Result<Array> {
    let (mut cells, mut depth) = (Vec::new(), 0);
    parse(text, dialect, |key, event| {
        let kind = match event {
            Event::Object => OBJECT,
            Event::List => LIST,
            Event::Number(_) => NUMBER,
            Event::Text(_) => TEXT,
            Event::Null => NULL,
            Event::Keyword(_) => KEYWORD,
            Event::End => {
                depth -= 1;
                return Ok(());
            }
        };
        let value = if kind <= LIST { "".into() } else { leaf(event, null)? };
        let row = [Array::int(depth), text_array(&key.unwrap_or_default())?, value, Array::int(kind)];
        depth += i64::from(kind <= LIST);
        row.into_iter().try_for_each(|cell| memory::push(&mut cells, cell))
    })?;
    Ok(Array::new(&[cells.len() / 4, 4], cells))
}

pub(super) fn export(export: &mut Export<'_>, w: &Array) -> Result<()> {
    let &[rows @ (1..), 4] = w.shape() else {
        return Err(Error::domain("JSON's matrix form has four columns, and at least one row"));
    };
    for row in 0..rows {
        let [depth, name, value, kind] = std::array::from_fn(|column| w.item(4 * row + column));
        let misfit =
            |problem: &str| Error::domain(format!("JSON export: {problem} in row {}", row as i64 + export.cx.origin()));
        let (depth, kind) = (depth.to_int("a depth")?, kind.to_int("a type")?);
        if !(i64::from(row > 0)..=export.writer.depth() as i64).contains(&depth) {
            return Err(misfit("the depth does not follow from the rows above"));
        }
        let fits = match kind {
            OBJECT | LIST => value.is_empty(),
            NUMBER => value.rank() == 0 && value.is_numeric(),
            TEXT => value.rank() <= 1 && (value.kind().is_text() || value.is_empty()),
            NULL => value == Array::NULL || value == keyword("null"),
            KEYWORD | SCRIPT => value.rank() == 0 && value.first().kind().is_text(),
            _ => false,
        };
        if !fits {
            return Err(misfit("the value does not match the type"));
        }
        (depth..export.writer.depth() as i64).try_for_each(|_| export.writer.close())?;
        export.writer.is_in_object().then(|| export.writer.key(&text_of(&name, "a name")?)).transpose()?;
        match kind {
            OBJECT | LIST => export.writer.open(kind == OBJECT),
            TEXT => export.writer.string(&text_of(&value, "text")?),
            _ => export.value(&value),
        }?;
    }
    (0..export.writer.depth()).try_for_each(|_| export.writer.close())
}
