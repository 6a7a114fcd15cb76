//! Format by specification: `⍺⍕⍵`.

use super::block::{Block, Table};
use super::decimal::Decimal;
use crate::array::{Scalar, shape_text};
use crate::base::memory;
use crate::{Array, Error, Result};
use std::iter::repeat_n;

/// How many digits of a float are shown before `_` takes over.
const KNOWN_DIGITS: usize = 16;
const DECIMAL_DIGITS: usize = 34;

/// The most digits a specification may ask for.
const MOST_DIGITS: u64 = 32767;

pub(super) fn format(a: &Array, w: &Array) -> Result<Array> {
    if a.rank() > 1 {
        return Err(Error::rank(format!(
            "the left argument of ⍕ must be a vector, not shape {}",
            shape_text(a.shape())
        )));
    }
    let table = Table::new(w)?;
    let fields = match *a.to_ints("the left argument of ⍕")? {
        [precision] => vec![[0, precision]],
        [width, precision] => vec![[width, precision]],
        ref pairs if Some(pairs.len()) == table.columns.checked_mul(2) => pairs.as_chunks().0.to_vec(),
        _ => return Err(Error::length(format!("⍕ cannot apply {} numbers to {} columns", a.len(), table.columns))),
    };
    if fields.iter().any(|&[width, precision]| width < 0 || precision.unsigned_abs() > MOST_DIGITS) {
        return Err(Error::domain(format!("⍕ needs widths that are not negative and at most {MOST_DIGITS} digits")));
    }
    let field = |index: usize| fields[index % fields.len()];
    let cells = w.items().enumerate().map(|(index, item)| match item.as_scalar() {
        Some(number @ Scalar::Decimal(_)) => {
            Block::line(&known_text(Decimal::new(number), field(index)[1], DECIMAL_DIGITS))
        }
        number => match number.and_then(Scalar::to_float) {
            Some(number) => Block::line(&text(Decimal::from_float(number), field(index)[1])),
            None => Err(Error::domain("the right argument of dyadic ⍕ must be real numbers")),
        },
    });
    let cells = memory::try_collect(cells)?;
    let (_, mut widths) = table.extents(&cells)?;
    for (column, width) in widths.iter_mut().enumerate() {
        *width = if field(column)[0] == 0 { *width + 1 } else { field(column)[0] as usize };
    }
    let mut block = Block::blank(table.rows, widths.iter().fold(0, |sum: usize, &width| sum.saturating_add(width)))?;
    for (row, cells) in cells.chunks(table.columns.max(1)).enumerate() {
        let mut left = 0;
        for (cell, &width) in cells.iter().zip(&widths) {
            match width.checked_sub(cell.width()) {
                Some(indent) => block.paste(row, left + indent, cell),
                None => block.write(row, left, repeat_n('*', width)),
            }
            left += width;
        }
    }
    block.into_array(&w.shape()[..w.rank().saturating_sub(1)])
}

/// `precision` places after the point or, if it is negative, that many digits and an exponent.
pub(super) fn text(number: Decimal, precision: i64) -> String {
    known_text(number, precision, KNOWN_DIGITS)
}

fn known_text(number: Decimal, precision: i64, known: usize) -> String {
    let decimal = number.rounded(known as i64);
    let (digits, places) =
        if precision < 0 { (-precision, -precision - 1) } else { (decimal.exponent + 1 + precision, precision) };
    decimal.rounded(digits).text(precision < 0, places as usize, known)
}
