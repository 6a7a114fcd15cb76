//! The layout without boxes.

use super::block::{Block, Table};
use super::cells::{Cells, Content, Cursor};
use super::column::{Column, Notation, precision_for};
use crate::array::Scalar;
use crate::base::memory;
use crate::program::names::Space;
use crate::{Array, Result};

impl Content {
    fn margin(self) -> usize {
        usize::from(self == Self::Nested)
    }

    /// The blanks before a column, given the one on its left.
    fn gap(self, previous: Option<Self>) -> usize {
        let between = |other: Self| other.margin() + usize::from(self == Self::Numbers || other == Self::Numbers);
        self.margin() + previous.map_or(0, between)
    }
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
        let mut top = 0;
        for row in 0..table.rows {
            top = block.separate(top, gap_before(row))?;
            block.copy(top, 0, w.data(), row * table.columns..(row + 1) * table.columns)?;
            top += 1;
        }
        return Ok(block);
    }
    let (cells, width) = cells(w, &table, precision)?;
    let mut block = Block::blank((0..table.rows).map(|row| gap_before(row) + cells.height(row)).sum(), width)?;
    (0..table.rows).try_fold(0, |top, row| block.separate(top, gap_before(row)).map(|top| top + cells.height(row)))?;
    // Each column is measured again, since keeping its measures would take more than the text of a vector.
    let (mut cursor, mut left, mut previous) = (Cursor::default(), 0, None);
    for _ in 0..table.columns {
        let (column, mut top) = (Column::measured(&cells, &mut cursor.clone()), 0);
        left += column.content.gap(previous.replace(column.content));
        for (row, cell) in cells.column(&mut cursor).enumerate() {
            top += gap_before(row);
            cell.paste(&mut block, top, left + column.indent(&cell))?;
            top += cells.height(row);
        }
        left += column.width;
    }
    Ok(block)
}

/// The text of each item, and the width of the whole.
fn cells(w: &Array, table: &Table, precision: usize) -> Result<(Cells, usize)> {
    let (mut cells, digits) = (Cells::new(table.rows), precision_for(w, precision));
    let (mut cursor, mut width, mut previous) = (Cursor::default(), 0_usize, None);
    for column in 0..table.columns {
        let items = (0..table.rows).map(|row| w.item(row * table.columns + column));
        let is_number = |item: &Scalar| !matches!(item, Scalar::Char(_) | Scalar::Null | Scalar::Reference(_));
        let numbers = items.clone().filter_map(|item| item.as_scalar().filter(is_number));
        let notation = if table.rows == 1 { Notation::alone(digits) } else { Notation::of(numbers, digits) };
        for (row, item) in items.enumerate() {
            match item.as_scalar() {
                None if item.rank() == 1 && item.kind().is_text() => cells.push_line(Content::Nested, item.data()),
                None => cells.push_block(row, &memory::with_stack(|| layout(&item, precision, true))?),
                Some(Scalar::Reference(_)) => {
                    let form = item.referent::<Space>().map_or(Array::NULL, |space| space.shown());
                    cells.push_block(row, &layout(&form, precision, true)?)
                }
                Some(Scalar::Null) => cells.push_text(Content::Nested, "[Null]"),
                Some(Scalar::Char(point)) => cells.push_char(point),
                Some(number) => cells.push_text(Content::Numbers, &notation.text(number)),
            }?;
        }
        let column = Column::measured(&cells, &mut cursor);
        width = width.saturating_add(column.width).saturating_add(column.content.gap(previous.replace(column.content)));
    }
    Ok((cells, width.saturating_add(previous.map_or(0, Content::margin))))
}
