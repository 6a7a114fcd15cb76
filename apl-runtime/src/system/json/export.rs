//! Arrays and namespaces to JSON.

use super::writer::Writer;
use crate::array::{Scalar, text_of};
use crate::base::memory;
use crate::prim::Transpose;
use crate::prim::mixed::mix;
use crate::system::mangling::unmangled;
use crate::{Array, Context, Error, Function, Result};

pub(super) struct Export<'a> {
    pub cx: &'a Context,
    pub writer: Writer,
    /// Whether an array of high rank is a list of its major cells.
    pub splits: bool,
}

impl Export<'_> {
    pub fn value(&mut self, w: &Array) -> Result<()> {
        if let Some(space) = w.as_space() {
            let members = space.variables("exported as JSON")?;
            memory::require(members.len() * memory::SMALL_VALUE)?;
            return self.object(members.into_iter().map(|(name, value)| Ok((unmangled(&name), value))));
        }
        match (w.as_scalar(), w.rank()) {
            _ if let Some(value) = w.integer() => self.writer.raw(&value.to_string()),
            (Some(Scalar::Float(value)), _) => self.writer.raw(&format!("{value:?}")),
            (Some(Scalar::Decimal(value)), _) => self.writer.raw(&value.to_string()),
            (Some(Scalar::Null), _) => self.writer.raw("null"),
            (_, 0 | 1) if w.kind().is_text() => self.writer.string(&text_of(w, "text")?),
            (None, 0) => self.wrapped(&w.item(0)),
            (None, 1) => self.list(w.items().map(Ok)),
            (None, _) if self.splits => self.list((0..w.tally()).map(|at| w.cell(&w.shape()[1..], at))),
            (None, _) => Err(Error::domain("JSON cannot hold an array of rank above 1, unless HighRank is 'Split'")),
            _ => Err(Error::domain("JSON cannot hold complex numbers")),
        }
    }

    fn list(&mut self, mut items: impl Iterator<Item = Result<Array>>) -> Result<()> {
        self.writer.open(false)?;
        memory::with_stack(|| items.try_for_each(|item| self.value(&item?)))?;
        self.writer.close()
    }

    fn object(&mut self, members: impl Iterator<Item = Result<(String, Array)>>) -> Result<()> {
        self.writer.open(true)?;
        for member in members {
            let (key, value) = member?;
            self.writer.key(&key).and_then(|()| memory::with_stack(|| self.value(&value)))?;
        }
        self.writer.close()
    }

    /// What an enclosure holds: raw text, or a code and the data that it says how to read.
    fn wrapped(&mut self, w: &Array) -> Result<()> {
        if w.kind().is_text() || w.len() < 2 {
            return self.writer.raw(&text_of(w, "raw JSON")?);
        }
        let (code, data) = (w.item(0).to_int("a JSON wrapper's code")?, w.item(1));
        let (cells, names, skipped) = match (code, data.len()) {
            (1, _) => return self.writer.raw(&text_of(&data, "raw JSON")?),
            (2, _) if data.rank() == 2 && !data.is_empty() => (data.clone(), data.cell(&data.shape()[1..], 0)?, 1),
            (3, 2) => (data.item(0), data.item(1), 0),
            (4, 2) if !data.item(0).is_empty() => {
                (Transpose.monadic(self.cx, mix(&[data.item(0).len()], data.item(0).into_items()?)?)?, data.item(1), 0)
            }
            _ => return Err(Error::domain("a JSON wrapper needs a code from 1 to 4, and data to suit")),
        };
        if cells.rank() != 2 || cells.shape()[1] != names.len() {
            return Err(Error::length("a JSON table needs one name for each column"));
        }
        let cx = self.cx;
        let chosen = |at: usize, count: usize| match w.items().nth(at).filter(|choice| !choice.is_empty()) {
            None => memory::collect(count, 0..count),
            Some(choice) => {
                let index = |index: &i64| {
                    usize::try_from(index.saturating_sub(cx.origin())).ok().filter(|&index| index < count)
                };
                let outside = || Error::index("a selection is outside the table");
                memory::try_collect(choice.to_ints("a selection")?.iter().map(|at| index(at).ok_or_else(outside)))
            }
        };
        let (rows, columns) = (chosen(2, cells.tally() - skipped)?, chosen(3, names.len())?);
        self.writer.open(false)?;
        for row in rows {
            let member = |&column: &usize| {
                Ok((names.item(column).to_text("a column's name")?, cells.item((row + skipped) * names.len() + column)))
            };
            self.object(columns.iter().map(member))?;
        }
        self.writer.close()
    }
}
