//! The layout under `]box on`, with a box round each item of a nested array.

use super::block::{Block, Table};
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
    let mut cells = memory::reserve(w.len())?;
    for item in w.items() {
        cells.push(memory::with_stack(|| layout(&item, precision))?);
    }
    let (heights, widths) = table.extents(&cells)?;
    // Between planes, one box closes and the next opens, with a blank line for each further axis that ends.
    let height =
        1 + heights.iter().enumerate().map(|(row, height)| table.breaks_before(row) + height + 1).sum::<usize>();
    let mut block = Block::blank(height, 1 + widths.iter().map(|width| width + 1).sum::<usize>())?;
    let rule = |block: &mut Block, line: usize, [left, filling, junction, right]: [char; 4]| {
        let spans = widths.iter().flat_map(|&width| repeat_n(filling, width).chain(once(junction)));
        block.write(line, 0, once(left).chain(spans));
        block.write(line, block.width() - 1, once(right));
    };
    let mut top = 0;
    for (row, cells) in cells.chunks(table.columns).enumerate() {
        let breaks = table.breaks_before(row);
        top += breaks;
        rule(&mut block, top, if row == 0 || breaks > 0 { TOP } else { BETWEEN });
        for line in 1..=heights[row] {
            rule(&mut block, top + line, INSIDE);
        }
        let mut left = 1;
        for (cell, width) in cells.iter().zip(&widths) {
            block.paste(top + 1, left, cell);
            left += width + 1;
        }
        top += heights[row] + 1;
        rule(&mut block, top, BOTTOM);
    }
    Ok(block)
}
