//! The layout without boxes.

use super::block::{BLANK, Block, Table};
use super::column::{aligned, precision_for};
use crate::array::Scalar;
use crate::base::memory;
use crate::program::names::Space;
use crate::{Array, Result};
use std::iter::repeat_with;

/// The most demanding kind of item in a column. It decides the blanks around the column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Characters,
    Numbers,
    Nested,
}

impl Content {
    fn of(item: &Array) -> Self {
        match item.as_scalar() {
            Some(Scalar::Char(_)) => Self::Characters,
            Some(Scalar::Null | Scalar::Reference(_)) | None => Self::Nested,
            Some(_) => Self::Numbers,
        }
    }

    fn margin(self) -> usize {
        usize::from(self == Self::Nested)
    }

    fn gap(self, next: Self) -> usize {
        self.margin() + next.margin() + usize::from(self == Self::Numbers || next == Self::Numbers)
    }
}

struct Column {
    content: Content,
    /// Set by any number in the column.
    right_justified: bool,
}

/// `w` as text. Planes are parted by blank lines if `spaced`.
pub(super) fn layout(w: &Array, precision: usize, spaced: bool) -> Result<Block> {
    if let Some(space) = w.referent::<Space>() {
        return layout(&space.shown(), precision, spaced);
    }
    let table = Table::new(w)?;
    let gap_before = |row| if spaced { table.breaks_before(row) } else { 0 };
    if w.is_empty() || w.kind().is_text() {
        let mut block = Block::blank(table.rows + (0..table.rows).map(gap_before).sum::<usize>(), table.columns)?;
        let mut chars =
            w.items().map(|item| if let Some(Scalar::Char(char)) = item.as_scalar() { char } else { BLANK });
        let mut top = 0;
        for row in 0..table.rows {
            top = block.separate(top, gap_before(row))?;
            block.write(top, 0, chars.by_ref().take(table.columns));
            top += 1;
        }
        return Ok(block);
    }
    let (cells, columns) = cells(w, &table, precision)?;
    let (heights, widths) = table.extents(&cells)?;
    let mut lefts = memory::reserve(table.columns)?;
    let mut right = columns[0].content.margin();
    for (column, width) in widths.iter().enumerate() {
        if column > 0 {
            right += columns[column - 1].content.gap(columns[column].content);
        }
        lefts.push(right);
        right += width;
    }
    let height = heights.iter().enumerate().map(|(row, height)| gap_before(row) + height).sum();
    let mut block = Block::blank(height, right + columns[table.columns - 1].content.margin())?;
    let mut top = 0;
    for (row, cells) in cells.chunks(table.columns).enumerate() {
        top = block.separate(top, gap_before(row))?;
        for (column, cell) in cells.iter().enumerate() {
            let indent = if columns[column].right_justified { widths[column] - cell.width() } else { 0 };
            block.paste(top, lefts[column] + indent, cell);
        }
        top += heights[row];
    }
    Ok(block)
}

/// The text of each item, and the style of each column.
fn cells(w: &Array, table: &Table, precision: usize) -> Result<(Vec<Block>, Vec<Column>)> {
    let mut cells = memory::collect(w.len(), repeat_with(Block::default).take(w.len()))?;
    let mut columns = memory::reserve(table.columns)?;
    let (mut numbers, mut places) = (memory::reserve(table.rows)?, memory::reserve(table.rows)?);
    let digits = precision_for(w, precision);
    for column in 0..table.columns {
        let mut content = Content::Characters;
        for index in (column..w.len()).step_by(table.columns) {
            let item = w.item(index);
            content = content.max(Content::of(&item));
            match item.as_scalar() {
                None => cells[index] = memory::with_stack(|| layout(&item, precision, true))?,
                Some(Scalar::Reference(_)) => {
                    let form = item.referent::<Space>().map_or(Array::NULL, |space| space.shown());
                    cells[index] = layout(&form, precision, true)?
                }
                Some(Scalar::Null) => cells[index] = Block::line("[Null]")?,
                Some(Scalar::Char(char)) => cells[index] = Block::single(char)?,
                Some(number) => {
                    numbers.push(number);
                    places.push(index);
                }
            }
        }
        columns.push(Column { content, right_justified: !numbers.is_empty() });
        for (index, text) in places.drain(..).zip(aligned(&numbers, digits)?) {
            cells[index] = Block::line(&text)?;
        }
        numbers.clear();
    }
    Ok((cells, columns))
}
