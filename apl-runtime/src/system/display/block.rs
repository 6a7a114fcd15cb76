//! A rectangle of characters, and the rows and planes in which an array is laid out on one.

use super::chars::{BLANK, Chars};
use crate::array::{Shape, Slice, item_count};
use crate::base::memory;
use crate::{Array, Result};
use std::iter::repeat_n;
use std::ops::Range;

/// How far the continuation of a folded line is indented.
const FOLD_INDENT: usize = 6;

/// About how many bytes are printed at a time.
const PIECE: usize = 1 << 16;

pub(super) struct Block {
    height: usize,
    width: usize,
    chars: Chars,
    /// The rows that part planes, in order. They print as empty lines.
    separators: Vec<usize>,
}

/// `text` as it is printed: a carriage return starts a new line, unless a line feed follows and does so.
pub(crate) fn with_new_lines(text: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    let mut text = text.peekable();
    std::iter::from_fn(move || {
        text.next().map(|char| if char == '\r' && text.peek() != Some(&'\n') { '\n' } else { char })
    })
}

impl Block {
    pub fn blank(height: usize, width: usize) -> Result<Self> {
        Ok(Self { height, width, chars: Chars::blank(item_count(&[height, width])?)?, separators: Vec::new() })
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The rows, end to end.
    pub fn text(&self) -> Slice<'_> {
        self.chars.slice()
    }

    /// Writes as much of `text` as the row has room for.
    pub fn write(&mut self, row: usize, column: usize, text: impl IntoIterator<Item = char>) -> Result<()> {
        let places = row * self.width + column..(row + 1) * self.width;
        places.zip(text).try_for_each(|(at, char)| self.chars.set(at, char.into()))
    }

    /// Copies a `range` of `text`, which must fit.
    pub fn copy(&mut self, row: usize, column: usize, text: Slice<'_>, range: Range<usize>) -> Result<()> {
        if range.is_empty() { Ok(()) } else { self.chars.copy(row * self.width + column, text, range) }
    }

    /// Marks `count` rows from `top` as parting planes, and gives the row after them.
    pub fn separate(&mut self, top: usize, count: usize) -> Result<usize> {
        memory::grow(&mut self.separators, count)?;
        self.separators.extend(top..top + count);
        Ok(top + count)
    }

    /// A character array whose rows are arranged in `frame`.
    pub fn into_array(self, frame: &[usize]) -> Array {
        self.chars.into_array(&frame.iter().copied().chain([self.width]).collect::<Shape>())
    }

    /// Gives `print` the text, a piece at a time, in strips no wider than `limit` and cut at blank columns if `keep_words`.
    pub fn fold(&self, limit: usize, keep_words: bool, print: &mut dyn FnMut(&str) -> Result<()>) -> Result<()> {
        let is_blank = |column: &usize| (0..self.height).all(|row| self.chars.get(row * self.width + column) == BLANK);
        let (mut piece, mut start, mut indent) = (String::new(), 0, 0);
        loop {
            let room = limit.saturating_sub(indent).max(1);
            let is_last = self.width - start <= room;
            let gap = (keep_words && !is_last).then(|| (start + 1..=start + room).rev().find(is_blank)).flatten();
            let end = if is_last { self.width } else { gap.unwrap_or(start + room) };
            for row in 0..self.height {
                let places = row * self.width + start..row * self.width + end;
                let shown = places.map(|at| self.chars.get(at).to_char().unwrap_or(char::REPLACEMENT_CHARACTER));
                let line = self.separators.binary_search(&row).is_err().then(|| repeat_n(' ', indent).chain(shown));
                for char in with_new_lines(line.into_iter().flatten()).chain(['\n']) {
                    if piece.len() >= PIECE {
                        print(&piece).map(|()| piece.clear())?;
                    }
                    piece.push(char);
                }
            }
            if is_last {
                return print(&piece);
            }
            (start, indent) = (end + usize::from(gap.is_some()), FOLD_INDENT);
        }
    }
}

/// An array seen as a table, with all axes but the last running down the page.
pub(super) struct Table<'a> {
    frame: &'a [usize],
    pub rows: usize,
    pub columns: usize,
}

impl<'a> Table<'a> {
    pub fn new(w: &'a Array) -> Result<Self> {
        let (&columns, frame) = w.shape().split_last().unwrap_or((&1, &[]));
        let rows = item_count(frame)?;
        // An empty array can have more rows than there is room to print newlines for.
        drop(memory::reserve::<u8>(rows)?);
        Ok(Self { frame, rows, columns })
    }

    /// How many axes end just before `row`: 1 between planes, 2 between blocks of planes, and so on.
    pub fn breaks_before(&self, row: usize) -> usize {
        if self.frame.len() < 2 {
            return 0;
        }
        let spans = self.frame.iter().rev().scan(1, |span, length| {
            *span *= length;
            Some(*span)
        });
        spans.take_while(|&span| row > 0 && row < self.rows && row.is_multiple_of(span)).count()
    }
}
