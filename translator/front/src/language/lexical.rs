//! Numbers, and the characters of names.

use std::fmt;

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

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '∆' | '⍙')
}

pub fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || c == '¯'
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}
