//! The text of each item of a table, kept end to end until the widths of the columns are known.
//!
//! An item costs its characters and about a byte, so that a layout takes little more than twice its result.

use super::block::Block;
use super::chars::Chars;
use crate::Result;
use crate::array::{Char32, Slice};
use crate::base::memory;

/// The kinds of item, from the least demanding of blanks around it to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Content {
    Characters,
    Numbers,
    Nested,
}

/// The marks of the contents come first. This one is for a nested item that is not one line.
const TALL: usize = 3;
const MARKS: usize = 4;

/// The cells go down each column in turn.
pub(super) struct Cells {
    chars: Chars,
    /// For each cell, its mark and width as one number, or `TALL`, its height and its width. A byte has 7 bits of one.
    sizes: Vec<u8>,
    rows: usize,
    /// The height of each row, unless all are 1.
    heights: Vec<usize>,
}

/// Where a cell starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    chars: usize,
    sizes: usize,
}

pub(super) struct Cell<'a> {
    pub content: Content,
    pub width: usize,
    height: usize,
    chars: &'a Chars,
    start: usize,
}

impl Cells {
    pub fn new(rows: usize) -> Self {
        Self { chars: Chars::Narrow(Vec::new()), sizes: Vec::new(), rows, heights: Vec::new() }
    }

    fn push_size(&mut self, mut size: usize) -> Result<()> {
        while size >= 0x80 {
            memory::push(&mut self.sizes, size as u8 | 0x80)?;
            size >>= 7;
        }
        memory::push(&mut self.sizes, size as u8)
    }

    fn next_size(&self, cursor: &mut Cursor) -> usize {
        let (mut size, mut shift) = (0, 0);
        loop {
            let byte = self.sizes[cursor.sizes];
            (size, shift, cursor.sizes) = (size | usize::from(byte & 0x7f) << shift, shift + 7, cursor.sizes + 1);
            if byte < 0x80 {
                return size;
            }
        }
    }

    fn push_chars(&mut self, text: Slice<'_>) -> Result<()> {
        let start = self.chars.pad(text.len())?;
        self.chars.copy(start, text, 0..text.len())
    }

    /// Adds one line, which must be stored as characters.
    pub fn push_line(&mut self, content: Content, text: Slice<'_>) -> Result<()> {
        self.push_size(text.len() * MARKS + content as usize)?;
        self.push_chars(text)
    }

    pub fn push_char(&mut self, point: Char32) -> Result<()> {
        self.push_size(MARKS + Content::Characters as usize)?;
        let at = self.chars.pad(1)?;
        self.chars.set(at, point)
    }

    pub fn push_text(&mut self, content: Content, text: &str) -> Result<()> {
        let width = text.chars().count();
        self.push_size(width * MARKS + content as usize)?;
        let start = self.chars.pad(width)?;
        (start..).zip(text.chars()).try_for_each(|(at, char)| self.chars.set(at, char.into()))
    }

    /// Adds the layout of a nested item in `row`.
    pub fn push_block(&mut self, row: usize, block: &Block) -> Result<()> {
        if block.height() == 1 {
            return self.push_line(Content::Nested, block.text());
        }
        if self.heights.is_empty() {
            self.heights = memory::filled(self.rows, 1)?;
        }
        self.heights[row] = self.heights[row].max(block.height());
        [TALL, block.height(), block.width()].into_iter().try_for_each(|size| self.push_size(size))?;
        self.push_chars(block.text())
    }

    pub fn height(&self, row: usize) -> usize {
        self.heights.get(row).copied().unwrap_or(1)
    }

    /// The cells of the column that starts at `cursor`, which moves past each.
    pub fn column<'a>(&'a self, cursor: &'a mut Cursor) -> impl Iterator<Item = Cell<'a>> {
        (0..self.rows).map(|_| {
            let (content, height, width) = match self.next_size(cursor) {
                TALL => (Content::Nested, self.next_size(cursor), self.next_size(cursor)),
                size => ([Content::Characters, Content::Numbers, Content::Nested][size % MARKS], 1, size / MARKS),
            };
            let start = cursor.chars;
            cursor.chars += height * width;
            Cell { content, width, height, chars: &self.chars, start }
        })
    }

    /// The width of the column that starts at `cursor`, which moves past it.
    pub fn widest(&self, cursor: &mut Cursor) -> usize {
        self.column(cursor).map(|cell| cell.width).max().unwrap_or(0)
    }
}

impl Cell<'_> {
    /// How many characters of one line there are from the first that `is_mark` on.
    pub fn tail(&self, is_mark: impl Fn(Char32) -> bool) -> usize {
        (0..self.width).position(|at| is_mark(self.chars.get(self.start + at))).map_or(0, |at| self.width - at)
    }

    pub fn paste(&self, block: &mut Block, top: usize, left: usize) -> Result<()> {
        (0..self.height).try_for_each(|row| {
            let start = self.start + row * self.width;
            block.copy(top + row, left, self.chars.slice(), start..start + self.width)
        })
    }
}
