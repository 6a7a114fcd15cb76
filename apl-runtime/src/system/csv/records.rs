//! Text to records of fields.

use super::style::Style;
use crate::base::memory;
use crate::system::files::lines::{end_length, is_end, lines};
use crate::{Error, Result};

/// The fields of one record, end to end.
#[derive(Default)]
pub(super) struct Record {
    text: String,
    ends: Vec<usize>,
    /// The line that it starts on, from 1.
    pub line: usize,
}

impl Record {
    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// A field that it lacks is empty.
    pub fn field(&self, at: usize) -> &str {
        self.ends.get(at).map_or("", |&end| &self.text[at.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    fn end_field(&mut self) -> Result<()> {
        memory::push(&mut self.ends, self.text.len())
    }
}

pub(super) struct Records<'a> {
    pub rest: &'a str,
    style: &'a Style,
    is_ragged: bool,
    line: usize,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, style: &'a Style, is_ragged: bool) -> Self {
        Self { rest: text, style, is_ragged, line: 1 }
    }

    /// Fills `record` with the next, and says whether there was one. An empty line is none.
    pub fn advance(&mut self, record: &mut Record) -> Result<bool> {
        while self.take_line_end() {}
        record.text.clear();
        record.ends.clear();
        record.line = self.line;
        if self.rest.is_empty() {
            return Ok(false);
        }
        if self.style.widths.is_empty() {
            while self
                .field(record)
                .and_then(|()| record.end_field())
                .map(|()| self.take(Some(self.style.separator)))?
            {}
        } else {
            self.fixed_fields(record)?;
        }
        self.take_line_end();
        Ok(true)
    }

    fn fault(&self, line: usize, problem: &str) -> Error {
        Error::domain(format!("line {line}: {problem}"))
    }

    fn take(&mut self, wanted: Option<char>) -> bool {
        wanted.and_then(|wanted| self.rest.strip_prefix(wanted)).map(|rest| self.rest = rest).is_some()
    }

    fn take_line_end(&mut self) -> bool {
        let length = end_length(self.rest);
        (self.rest, self.line) = (&self.rest[length..], self.line + usize::from(length > 0));
        length > 0
    }

    fn take_until(&mut self, stops: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(stops).unwrap_or(self.rest.len()));
        taken
    }

    fn skip_blanks(&mut self) {
        let separator = self.style.separator;
        self.take_until(|character| !matches!(character, ' ' | '\t') || character == separator);
    }

    /// Takes the next character as it is, or a line feed for a line end.
    fn literal(&mut self, record: &mut Record) -> Result<()> {
        let next = self
            .rest
            .chars()
            .next()
            .ok_or_else(|| self.fault(record.line, "the text ends inside quotes or after an escape"))?;
        let character = if self.take_line_end() || !self.take(Some(next)) { '\n' } else { next };
        memory::push_str(&mut record.text, character.encode_utf8(&mut [0; 4]))
    }

    fn field(&mut self, record: &mut Record) -> Result<()> {
        let Style { separator, quote, escape, trims, doubles_quotes, .. } = *self.style;
        trims.then(|| self.skip_blanks());
        if self.take(quote) {
            loop {
                memory::push_str(
                    &mut record.text,
                    self.take_until(|each| [quote, escape].contains(&Some(each)) || is_end(each)),
                )?;
                if self.take(quote) && !(doubles_quotes && quote.is_some_and(|quote| self.rest.starts_with(quote))) {
                    break;
                }
                self.take(escape);
                self.literal(record)?;
            }
            trims.then(|| self.skip_blanks());
            let is_ended = self.rest.chars().next().is_none_or(|next| next == separator || is_end(next));
            return if is_ended {
                Ok(())
            } else {
                Err(self.fault(self.line, "a field goes on after its closing quote"))
            };
        }
        loop {
            let run = self.take_until(|each| each == separator || Some(each) == escape || is_end(each));
            if !self.take(escape) {
                return memory::push_str(&mut record.text, if trims { run.trim_end_matches([' ', '\t']) } else { run });
            }
            memory::push_str(&mut record.text, run).and_then(|()| self.literal(record))?;
        }
    }

    fn fixed_fields(&mut self, record: &mut Record) -> Result<()> {
        let mut line = lines(self.rest).next().unwrap_or_default().0;
        let (length, wanted) =
            (line.chars().count(), self.style.widths.iter().fold(0, |sum: usize, &width| sum.saturating_add(width)));
        if length != wanted && !self.is_ragged {
            return Err(
                self.fault(self.line, &format!("there are {length} characters, where the widths make {wanted}"))
            );
        }
        self.rest = &self.rest[line.len()..];
        for &width in &self.style.widths {
            let field;
            (field, line) = line.split_at(line.char_indices().nth(width).map_or(line.len(), |next| next.0));
            match self.style.trims {
                true => memory::push_str(&mut record.text, field.trim())?,
                false => memory::push_chars(&mut record.text, field.chars().chain(std::iter::repeat(' ')).take(width))?,
            }
            record.end_field()?;
        }
        Ok(())
    }
}
