//! A rectangle of characters, and the rows and planes in which an array is laid out on one.

use crate::array::{Char8, Char32, item_count};
use crate::base::memory;
use crate::{Array, Result};
use std::iter::repeat_n;
use std::ops::Range;

/// How far the continuation of a folded line is indented.
const FOLD_INDENT: usize = 6;

pub(super) const BLANK: Char32 = Char32(b' ' as u32);

#[derive(Default)]
pub(super) struct Block {
    height: usize,
    width: usize,
    chars: Vec<Char32>,
    /// The rows that part planes, in order. They print as empty lines.
    separators: Vec<usize>,
}

impl Block {
    pub fn blank(height: usize, width: usize) -> Result<Self> {
        let count = item_count(&[height, width])?;
        Ok(Self { height, width, chars: memory::collect(count, repeat_n(BLANK, count))?, separators: Vec::new() })
    }

    pub fn line(text: &str) -> Result<Self> {
        let chars = memory::collect(text.chars().count(), text.chars().map(Char32::from))?;
        Ok(Self { height: 1, width: chars.len(), chars, separators: Vec::new() })
    }

    pub fn single(point: Char32) -> Result<Self> {
        let mut block = Self::blank(1, 1)?;
        block.write(0, 0, [point]);
        Ok(block)
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn width(&self) -> usize {
        self.width
    }

    fn row(&self, row: usize) -> &[Char32] {
        &self.chars[row * self.width..][..self.width]
    }

    pub fn write(&mut self, row: usize, column: usize, text: impl IntoIterator<Item: Into<Char32>>) {
        self.chars[row * self.width..][column..self.width]
            .iter_mut()
            .zip(text)
            .for_each(|(slot, char)| *slot = char.into());
    }

    /// Marks `count` rows from `top` as parting planes, and gives the row after them.
    pub fn separate(&mut self, top: usize, count: usize) -> Result<usize> {
        memory::grow(&mut self.separators, count)?;
        self.separators.extend(top..top + count);
        Ok(top + count)
    }

    pub fn paste(&mut self, top: usize, left: usize, part: &Self) {
        for row in 0..part.height {
            self.write(top + row, left, part.row(row).iter().copied());
        }
    }

    /// A character array whose rows are arranged in `frame`.
    pub fn into_array(self, frame: &[usize]) -> Result<Array> {
        let shape = [frame, &[self.width]].concat();
        if self.chars.iter().any(|char| char.0 > 0xff) {
            return Ok(Array::new(&shape, self.chars).narrowed());
        }
        Ok(Array::new(&shape, memory::collect(self.chars.len(), self.chars.iter().map(|char| Char8(char.0 as u8)))?))
    }

    /// Appends these columns of every row, each indented and ended by a newline.
    fn push_strip(&self, text: &mut String, columns: Range<usize>, indent: usize) -> Result<()> {
        for row in 0..self.height {
            if self.separators.binary_search(&row).is_err() {
                let points = self.row(row)[columns.clone()].iter();
                let shown = points.map(|point| point.to_char().unwrap_or(char::REPLACEMENT_CHARACTER));
                memory::push_chars(text, repeat_n(' ', indent).chain(shown))?;
            }
            memory::push_str(text, "\n")?;
        }
        Ok(())
    }

    /// The text in strips no wider than `limit`, cut at blank columns if `keep_words`.
    pub fn folded(&self, limit: usize, keep_words: bool) -> Result<String> {
        let is_blank = |column: &usize| (0..self.height).all(|row| self.row(row)[*column] == BLANK);
        let (mut text, mut start, mut indent) = (String::new(), 0, 0);
        loop {
            let room = limit.saturating_sub(indent).max(1);
            if self.width - start <= room {
                return self.push_strip(&mut text, start..self.width, indent).map(|()| text);
            }
            let gap = (start + 1..=start + room).rev().find(is_blank).filter(|_| keep_words);
            let end = gap.unwrap_or(start + room);
            self.push_strip(&mut text, start..end, indent)?;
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
        let spans = self.frame.iter().rev().scan(1, |span, length| {
            *span *= length;
            Some(*span)
        });
        spans.take_while(|&span| row > 0 && row < self.rows && row.is_multiple_of(span)).count()
    }

    /// The height of each row and the width of each column of `cells`.
    pub fn extents(&self, cells: &[Block]) -> Result<(Vec<usize>, Vec<usize>)> {
        let mut heights = memory::collect(self.rows, repeat_n(1, self.rows))?;
        let mut widths = memory::collect(self.columns, repeat_n(0, self.columns))?;
        for (index, cell) in cells.iter().enumerate() {
            let (row, column) = (index / self.columns, index % self.columns);
            heights[row] = heights[row].max(cell.height);
            widths[column] = widths[column].max(cell.width);
        }
        Ok((heights, widths))
    }
}
