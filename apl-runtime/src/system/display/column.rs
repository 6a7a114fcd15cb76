//! The numbers of one column, aligned on their decimal points.

use super::cells::{Cell, Cells, Content, Cursor};
use super::decimal::Decimal;
use crate::Array;
use crate::array::Scalar;

/// The precision for the simple items of `w`. Dyalog ignores `⎕PP` for what it stores as integers, which have 32 bits.
pub(super) fn precision_for(w: &Array, precision: usize) -> usize {
    const INTEGER_DIGITS: usize = 10;
    let is_integer = |item: Array| {
        item.as_decimal().is_none()
            && item
                .as_scalar()
                .and_then(Scalar::to_complex)
                .is_none_or(|z| z.im == 0.0 && f64::from(z.re as i32) == z.re)
    };
    if precision < INTEGER_DIGITS && w.items().all(is_integer) { INTEGER_DIGITS } else { precision }
}

/// How the numbers of a column are written.
pub(super) struct Notation {
    precision: usize,
    /// One scaled number makes a real column scaled throughout, with mantissas of so many places.
    mantissa_places: Option<usize>,
}

fn imaginary(number: Scalar) -> Option<f64> {
    if let Scalar::Complex(value) = number { Some(value.im) } else { None }
}

impl Notation {
    /// For a number that has its column to itself.
    pub fn alone(precision: usize) -> Self {
        Self { precision, mantissa_places: None }
    }

    pub fn of(numbers: impl Iterator<Item = Scalar> + Clone, precision: usize) -> Self {
        let rounded = |number| Decimal::new(number).at_precision(precision);
        // Finding digits is slow, and most numbers are far from needing an exponent.
        let unscaled = 1e-5..0.9 * 10_f64.powi(precision as i32);
        let is_plain = |number: Scalar| number.to_float().is_some_and(|x| x == 0.0 || unscaled.contains(&x.abs()));
        let is_scaled = numbers.clone().any(|number| !is_plain(number) && rounded(number).1)
            && numbers.clone().all(|number| imaginary(number).is_none());
        let mantissa_places = is_scaled.then(|| numbers.map(|number| rounded(number).0.places(true)).max()).flatten();
        Self { precision, mantissa_places }
    }

    pub fn text(&self, number: Scalar) -> String {
        let part = |part: Decimal| match (part.at_precision(self.precision), self.mantissa_places) {
            ((digits, _), Some(places)) => digits.text(true, places, usize::MAX),
            ((digits, is_scaled), None) => digits.text(is_scaled, digits.places(is_scaled), usize::MAX),
        };
        match imaginary(number) {
            Some(im) => part(Decimal::new(number)) + "J" + &part(Decimal::from_float(im)),
            None => part(Decimal::new(number)),
        }
    }
}

/// The measures of a column.
pub(super) struct Column {
    /// The most demanding kind of item. It decides the blanks around the column.
    pub content: Content,
    pub width: usize,
    /// If there are numbers, the most characters that one has from the place where they are aligned on.
    tail: Option<usize>,
    is_complex: bool,
}

fn tail(number: &Cell<'_>, is_complex: bool) -> usize {
    number.tail(|point| if is_complex { point == 'J'.into() } else { point == '.'.into() || point == 'E'.into() })
}

impl Column {
    /// Of the column that starts at `cursor`, which moves past it.
    pub fn measured(cells: &Cells, cursor: &mut Cursor) -> Self {
        // The longest head and tail, both for a real column and for a complex one.
        let (mut content, mut width, mut longest) = (Content::Characters, 0, None);
        for cell in cells.column(cursor) {
            (content, width) = (content.max(cell.content), width.max(cell.width));
            if cell.content == Content::Numbers {
                for (parts, is_complex) in longest.get_or_insert([(0_usize, 0_usize); 2]).iter_mut().zip([false, true])
                {
                    let tail = tail(&cell, is_complex);
                    *parts = (parts.0.max(cell.width - tail), parts.1.max(tail));
                }
            }
        }
        let is_complex = longest.is_some_and(|[_, (_, tail)]| tail > 0);
        let parts = longest.map(|longest| longest[usize::from(is_complex)]);
        let width = width.max(parts.map_or(0, |(head, tail)| head + tail));
        Self { content, width, tail: parts.map(|parts| parts.1), is_complex }
    }

    /// The blanks before a cell. Any number makes the whole column right-justified.
    pub fn indent(&self, cell: &Cell<'_>) -> usize {
        match self.tail {
            None => 0,
            Some(longest @ 1..) if cell.content == Content::Numbers => {
                self.width + tail(cell, self.is_complex) - longest - cell.width
            }
            Some(_) => self.width - cell.width,
        }
    }
}
