//! Literal numbers, and where floats stop holding every integer.

use std::fmt;

/// Every whole float of smaller magnitude is exact, and so is its conversion to an integer.
pub const EXACT_LIMIT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Whether a float is so small that it cannot be a rounded integer. NaN is not.
#[inline(always)]
pub fn is_small(value: f64) -> bool {
    value.abs() < EXACT_LIMIT
}

/// Whether an integer is too large to be kept as a float.
#[inline(always)]
pub fn is_wide(value: i64) -> bool {
    value.unsigned_abs() >= EXACT_LIMIT as u64
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Float(f64),
    Complex(f64, f64),
}

impl Number {
    pub fn is_real(self) -> bool {
        !matches!(self, Self::Complex(..))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Int(value) => value.to_string(),
            Self::Float(value) => format!("{value:?}"),
            Self::Complex(re, im) => format!("{re}J{im}"),
        };
        f.write_str(&text.replace('-', "¯"))
    }
}
