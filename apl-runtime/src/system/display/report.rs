//! Dyadic `⎕FMT`: columns of data laid out by phrases.

use super::block::Block;
use super::phrases::{Phrase, format_error, parse};
use crate::base::memory;
use crate::{Array, Context, Error, Result};

/// Groups of only text and moves take no data, so nothing else bounds how often they repeat.
const MOST_IDLE_PHRASES: usize = 1 << 20;

/// An array, and one of its columns.
type Column = (Array, usize);

struct Layout<'a> {
    columns: std::iter::Peekable<std::vec::IntoIter<Column>>,
    /// Each field or text, with its position and any data.
    placed: Vec<(usize, &'a Phrase, Option<Column>)>,
    position: usize,
    width: usize,
    idle: usize,
}

impl<'a> Layout<'a> {
    /// Says whether to go on, which is until a field finds no data.
    fn follow(&mut self, phrases: &'a [Phrase]) -> Result<bool> {
        for phrase in phrases {
            self.idle += 1;
            if self.idle > MOST_IDLE_PHRASES {
                return Err(format_error("the specification never comes to a field for the data"));
            }
            self.position = match phrase {
                Phrase::Group(count, group) => {
                    for turn in 0..*count {
                        let has_run_out = turn > 0 && self.columns.peek().is_none() && group.iter().any(has_field);
                        if has_run_out || !self.follow(group)? {
                            return Ok(false);
                        }
                    }
                    self.position
                }
                Phrase::Move(amount) => self
                    .position
                    .checked_add_signed(*amount as isize)
                    .ok_or_else(|| format_error("`X` goes past the left margin"))?,
                Phrase::Tab(position) => position.checked_sub(1).unwrap_or(self.width),
                Phrase::Text(text) => memory::push(&mut self.placed, (self.position, phrase, None))
                    .map(|()| self.position + text.chars().count())?,
                Phrase::Field(field) => {
                    let Some(column) = self.columns.next() else { return Ok(false) };
                    self.idle = 0;
                    memory::push(&mut self.placed, (self.position, phrase, Some(column)))
                        .map(|()| self.position + field.width)?
                }
            };
            self.width = self.width.max(self.position);
        }
        Ok(true)
    }
}

fn has_field(phrase: &Phrase) -> bool {
    matches!(phrase, Phrase::Field(_)) || matches!(phrase, Phrase::Group(_, group) if group.iter().any(has_field))
}

pub(crate) fn report(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    let phrases = parse(&a.to_text("the left argument of ⎕FMT")?)?;
    let arrays: Vec<_> = if w.is_simple() { vec![w.clone()] } else { w.items().collect() };
    if (w.rank() > 1 && !w.is_simple()) || arrays.iter().any(|array| array.rank() > 2) {
        return Err(Error::rank("⎕FMT needs a matrix, or a vector of them"));
    }
    let width = |array: &Array| array.shape().get(1).copied().unwrap_or(1);
    let columns = memory::try_collect(
        arrays.iter().flat_map(|array| (0..width(array)).map(|column| Ok((array.clone(), column)))),
    )?;
    let mut layout =
        Layout { columns: columns.into_iter().peekable(), placed: Vec::new(), position: 0, width: 0, idle: 0 };
    while layout.follow(&phrases)? && layout.columns.peek().is_some() {}
    let rows = arrays.iter().map(Array::tally).max().unwrap_or(0);
    let mut block = Block::blank(rows, layout.width)?;
    for (position, phrase, column) in &layout.placed {
        match (phrase, column) {
            (Phrase::Field(field), Some((array, column))) => (0..array.tally()).try_for_each(|row| {
                field
                    .cells(cx, &array.item(row * width(array) + column))
                    .and_then(|cells| block.write(row, *position, cells))
            })?,
            (Phrase::Text(text), _) => (0..rows).try_for_each(|row| block.write(row, *position, text.chars()))?,
            _ => {}
        }
    }
    Ok(block.into_array(&[rows]))
}
