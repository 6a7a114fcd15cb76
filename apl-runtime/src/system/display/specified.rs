//! Format by specification: `⍺⍕⍵`.

use super::block::{Block, Table};
use super::cells::{Cells, Content, Cursor};
use super::decimal::Decimal;
use crate::array::{Scalar, shape_text};
use crate::{Array, Context, Error, Result};
use std::iter::repeat_n;

const FLOAT_DIGITS: usize = 16;
const DECIMAL_DIGITS: usize = 34;

/// The most digits a specification may ask for.
const MOST_DIGITS: u64 = 32767;

pub(super) fn format(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    if a.rank() > 1 {
        return Err(Error::rank(format!(
            "the left argument of ⍕ must be a vector, not shape {}",
            shape_text(a.shape())
        )));
    }
    let (table, frame) = (Table::new(w)?, &w.shape()[..w.rank().saturating_sub(1)]);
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
    if w.is_empty() && fields.len() == 1 {
        let width = table.columns.saturating_mul(fields[0][0].max(1) as usize);
        return Ok(Block::blank(table.rows, width)?.into_array(frame));
    }
    let mut cells = Cells::new(table.rows);
    for column in 0..table.columns {
        for row in 0..table.rows {
            let number = w.item(row * table.columns + column).as_scalar().and_then(|item| Measured::new(cx, item));
            let number = number.ok_or_else(|| Error::domain("the right argument of dyadic ⍕ must be real numbers"))?;
            cells.push_text(Content::Numbers, &number.text(0, field(column)[1]))?;
        }
    }
    let width = |column: usize, cursor: &mut Cursor| match (field(column)[0], cells.widest(cursor)) {
        (0, widest) => widest + 1,
        (given, _) => given as usize,
    };
    let mut cursor = Cursor::default();
    let whole = (0..table.columns).fold(0, |sum: usize, column| sum.saturating_add(width(column, &mut cursor)));
    let (mut block, mut cursor, mut left) = (Block::blank(table.rows, whole)?, Cursor::default(), 0);
    for column in 0..table.columns {
        let width = width(column, &mut cursor.clone());
        for (row, cell) in cells.column(&mut cursor).enumerate() {
            match width.checked_sub(cell.width) {
                Some(indent) => cell.paste(&mut block, row, left + indent),
                None => block.write(row, left, repeat_n('*', width)),
            }?;
        }
        left += width;
    }
    Ok(block.into_array(frame))
}

/// A real number, and how many of its digits are shown before `_` takes over.
pub(super) struct Measured {
    digits: Decimal,
    known: usize,
}

impl Measured {
    pub fn new(cx: &Context, number: Scalar) -> Option<Self> {
        // A whole decimal that is short enough is stored as an integer.
        Some(if matches!(number, Scalar::Decimal(_)) || (cx.settings().is_decimal && number.integer().is_some()) {
            Self { digits: Decimal::new(number), known: DECIMAL_DIGITS }
        } else {
            let real = number.to_float()?;
            let digits = if let Scalar::Int(_) = number { Decimal::new(number) } else { Decimal::from_float(real) };
            Self { digits, known: FLOAT_DIGITS }
        })
    }

    /// Times `10*scale`, with `precision` places after the point or, if that is negative, so many digits and an exponent.
    pub fn text(self, scale: i64, precision: i64) -> String {
        let decimal = self.digits.scaled(scale).rounded(self.known as i64);
        let (digits, places) =
            if precision < 0 { (-precision, -precision - 1) } else { (decimal.exponent + 1 + precision, precision) };
        decimal.rounded(digits).text(precision < 0, places as usize, self.known)
    }
}
