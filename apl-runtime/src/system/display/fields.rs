//! One item in a field of dyadic `⎕FMT`.

use super::phrases::{Field, Form, format_error};
use super::specified::Measured;
use crate::array::{Decimal, Scalar};
use crate::prim::arithmetic::real::tolerantly_equal;
use crate::{Array, Context, Error, Result};
use std::cmp::Ordering;

impl Field {
    fn symbol(&self, standard: char) -> char {
        self.symbols.as_chunks().0.iter().find(|[own, _]| *own == standard).map_or(standard, |pair| pair[1])
    }

    /// `text` on the background, or stars if it does not fit.
    fn placed(&self, text: &str) -> Vec<char> {
        let Some(room) = self.width.checked_sub(text.chars().count()) else {
            return vec![self.symbol('*'); self.width];
        };
        let mut cells: Vec<_> =
            self.background.chars().cycle().chain(std::iter::repeat(' ')).take(self.width).collect();
        cells[if self.is_left { 0 } else { room }..]
            .iter_mut()
            .zip(text.chars())
            .for_each(|(cell, character)| *cell = character);
        cells
    }

    pub fn cells(&self, cx: &Context, item: &Array) -> Result<Vec<char>> {
        let (number, measured) = match (item.as_scalar(), &self.form) {
            (Some(Scalar::Char(point)), Form::Characters) => {
                return Ok(self.placed(point.for_text("a field of ⎕FMT")?.encode_utf8(&mut [0; 4])));
            }
            (Some(Scalar::Char(_)), _) | (_, Form::Characters) => {
                return Err(format_error("only `A` takes characters, and it takes no numbers"));
            }
            (number, _) => number
                .zip(number.and_then(|number| Measured::new(cx, number)))
                .ok_or_else(|| Error::domain("⎕FMT needs real numbers or characters"))?,
        };
        let is_equal = |known: Decimal| match number {
            Scalar::Int(_) | Scalar::Decimal(_) if cx.settings().is_decimal => {
                Scalar::Decimal(known).decimal_order(number, cx.tolerance()).is_some_and(Ordering::is_eq)
            }
            _ => known.to_float().zip(number.to_float()).is_some_and(|(a, w)| tolerantly_equal(a, w, cx.tolerance())),
        };
        if let Some((_, text)) = self.replaced.iter().find(|known| is_equal(known.0)) {
            return Ok(self.placed(text));
        }
        let precision = match self.form {
            Form::Scaled(digits) => -(digits.max(1) as i64),
            Form::Fixed(places) => places as i64,
            _ => 0,
        };
        let signed = measured.text(self.scale, precision);
        let (is_negative, digits) = (signed.starts_with('¯'), signed.trim_start_matches('¯'));
        if self.blanks_zero && !digits.contains(|digit| matches!(digit, '1'..='9')) {
            return Ok(self.placed(""));
        }
        if let Form::Picture(picture) = &self.form {
            return Ok(self.pictured(picture, digits).unwrap_or_else(|| vec![self.symbol('*'); self.width]));
        }
        let [before, after] = if is_negative { &self.negative } else { &self.positive }.clone();
        let (before, after) =
            (before.unwrap_or(String::from_iter(is_negative.then(|| self.symbol('¯')))), after.unwrap_or_default());
        let (units, fraction) = digits.split_at(digits.find(['.', 'E']).unwrap_or(digits.len()));
        let room = self.width.saturating_sub([&before, fraction, &after].iter().map(|part| part.chars().count()).sum());
        // From the right, so that commas and zeros fall into place.
        let (mut units, mut reversed) = (units.chars().rev().peekable(), Vec::new());
        while units.peek().is_some() || (self.fills_zeros && reversed.len() < room) {
            let is_comma = self.has_commas && reversed.len() % 4 == 3;
            reversed.push(if is_comma {
                self.symbol(',')
            } else {
                units.next().map_or(self.symbol('0'), |digit| if digit == '_' { self.symbol('_') } else { digit })
            });
        }
        let fraction = fraction.chars().map(|each| if each.is_ascii_digit() { each } else { self.symbol(each) });
        Ok(self.placed(
            &before.chars().chain(reversed.into_iter().rev()).chain(fraction).chain(after.chars()).collect::<String>(),
        ))
    }

    /// `G`: the digits in the places of a picture's selectors, unless there are too many.
    fn pictured(&self, picture: &str, digits: &str) -> Option<Vec<char>> {
        let (mut cells, always, significant): (Vec<_>, _, _) =
            (picture.chars().collect(), self.symbol('9'), self.symbol('Z'));
        let places: Vec<_> = (0..cells.len()).filter(|&at| cells[at] == always || cells[at] == significant).collect();
        let digits: Vec<_> =
            std::iter::repeat_n('0', places.len().checked_sub(digits.len())?).chain(digits.chars()).collect();
        let shown: Vec<_> = places
            .iter()
            .zip(&digits)
            .filter(|&(&at, &digit)| cells[at] == always || digit != '0')
            .map(|pair| *pair.0)
            .collect();
        places.iter().zip(digits).for_each(|(&at, digit)| cells[at] = digit);
        let is_shown =
            |at: &usize| shown.first().is_some_and(|first| first <= at) && shown.last().is_some_and(|last| at <= last);
        (*places.first()?..=*places.last()?).filter(|at| !is_shown(at)).for_each(|at| cells[at] = ' ');
        Some(cells)
    }
}
