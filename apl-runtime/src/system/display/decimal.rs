//! Real numbers as decimal digits.

use crate::array::Scalar;

/// The most leading zeros that a fraction shows before it is scaled.
const MOST_LEADING_ZEROS: i64 = 5;

/// The number `d.ddd×10*exponent`.
pub(super) struct Decimal {
    negative: bool,
    /// ASCII, with no trailing zeros. Zero has none at all.
    digits: Vec<u8>,
    pub exponent: i64,
}

impl Decimal {
    fn from_int(value: i128) -> Self {
        let digits = value.unsigned_abs().to_string().into_bytes();
        Self { negative: value < 0, exponent: digits.len() as i64 - 1, digits }.trimmed()
    }

    /// The 17 digits that identify `value`, or all of them if it is a whole number that an integer could hold.
    pub fn from_float(value: f64) -> Self {
        if value.fract() == 0.0 && value.abs() < i64::MAX as f64 {
            return Self::from_int(value as i128);
        }
        let text = format!("{:.16e}", value.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).collect();
        Self { negative: value < 0.0, digits, exponent: exponent.parse().unwrap_or(0) }.trimmed()
    }

    /// The real part of a number.
    pub fn new(number: Scalar) -> Self {
        match number {
            Scalar::Int(value) => Self::from_int(value.into()),
            Scalar::Decimal(value) => Self::from_int(value.parts().0).scaled(value.parts().1),
            _ => Self::from_float(number.to_complex().unwrap_or_default().re),
        }
    }

    /// Times a power of ten.
    pub fn scaled(self, power: i64) -> Self {
        Self { exponent: self.exponent + power, ..self }.trimmed()
    }

    fn trimmed(mut self) -> Self {
        while self.digits.pop_if(|digit| *digit == b'0').is_some() {}
        if self.digits.is_empty() {
            (self.negative, self.exponent) = (false, 0);
        }
        self
    }

    /// Rounded to `count` significant digits, with halves going away from zero.
    pub fn rounded(mut self, count: i64) -> Self {
        let carries =
            usize::try_from(count).is_ok_and(|count| self.digits.get(count).is_some_and(|&next| next >= b'5'));
        self.digits.truncate(count.max(0) as usize);
        if carries {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(digit) => *digit += 1,
                None => (self.digits, self.exponent) = (vec![b'1'], self.exponent + 1),
            }
        }
        self.trimmed()
    }

    /// Rounded as `⎕PP` asks, and whether it then needs an exponent.
    pub fn at_precision(self, precision: usize) -> (Self, bool) {
        let rounded = self.rounded(precision as i64);
        let is_scaled = rounded.exponent >= precision as i64 || rounded.exponent < -1 - MOST_LEADING_ZEROS;
        (rounded, is_scaled)
    }

    /// How many digits follow the point.
    pub fn places(&self, scaled: bool) -> usize {
        (self.digits.len() as i64 - 1 - if scaled { 0 } else { self.exponent }).max(0) as usize
    }

    /// The text with `places` digits after the point. Digits after the first `known` significant ones show as `_`.
    pub fn text(&self, scaled: bool, places: usize, known: usize) -> String {
        let units = if scaled { 0 } else { self.exponent };
        let mut text = String::from(if self.negative { "¯" } else { "" });
        for index in units.min(0)..=units + places as i64 {
            if index == units + 1 {
                text.push('.');
            }
            text.push(match usize::try_from(index) {
                Ok(index) if index >= known && !self.digits.is_empty() => '_',
                Ok(index) => self.digits.get(index).map_or('0', |&digit| digit.into()),
                Err(_) => '0',
            });
        }
        if scaled {
            text += if self.exponent < 0 { "E¯" } else { "E" };
            text += &self.exponent.unsigned_abs().to_string();
        }
        text
    }
}
