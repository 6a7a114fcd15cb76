//! The layout under `]box on`, with a box round each item of a nested array.

use super::block::{Block, Table};
use super::cells::{Cells, Cursor};
use super::plain;
use crate::base::memory;
use crate::{Array, Result};
use std::iter::{once, repeat_n};

/// The left end, filling, junction and right end of each kind of line.
const TOP: [char; 4] = ['┌', '─', '┬', '┐'];
const BETWEEN: [char; 4] = ['├', '─', '┼', '┤'];
const INSIDE: [char; 4] = ['│', ' ', '│', '│'];
const BOTTOM: [char; 4] = ['└', '─', '┴', '┘'];

pub(super) fn layout(w: &Array, precision: usize) -> Result<Block> {
    if w.is_simple() || w.is_empty() {
        return plain::layout(w, precision, true);
    }
    let table = Table::new(w)?;
    let (mut cells, mut widths, mut cursor) =
        (Cells::new(table.rows), memory::reserve(table.columns)?, Cursor::default());
    for column in 0..table.columns {
        for row in 0..table.rows {
            cells.push_block(row, &memory::with_stack(|| layout(&w.item(row * table.columns + column), precision))?)?;
        }
        widths.push(cells.widest(&mut cursor));
    }
    // Between planes, one box closes and the next opens, with a blank line for each further axis that ends.
    let height = 1 + (0..table.rows).map(|row| table.breaks_before(row) + cells.height(row) + 1).sum::<usize>();
    let width = widths.iter().fold(1 + table.columns, |sum, &width| sum.saturating_add(width));
    let mut block = Block::blank(height, width)?;
    let mut rule = |line: usize, [left, filling, junction, right]: [char; 4]| {
        let spans = widths.iter().flat_map(|&width| repeat_n(filling, width).chain(once(junction)));
        block.write(line, 0, once(left).chain(spans))?;
        block.write(line, width - 1, once(right))
    };
    let mut top = 0;
    for row in 0..table.rows {
        let breaks = table.breaks_before(row);
        top += breaks;
        rule(top, if row == 0 || breaks > 0 { TOP } else { BETWEEN })?;
        (1..=cells.height(row)).try_for_each(|line| rule(top + line, INSIDE))?;
        top += cells.height(row) + 1;
        rule(top, BOTTOM)?;
    }
    let (mut cursor, mut left) = (Cursor::default(), 1);
    for width in widths {
        let mut top = 1;
        for (row, cell) in cells.column(&mut cursor).enumerate() {
            top += table.breaks_before(row);
            cell.paste(&mut block, top, left)?;
            top += cells.height(row) + 1;
        }
        left += width + 1;
    }
    Ok(block)
}
