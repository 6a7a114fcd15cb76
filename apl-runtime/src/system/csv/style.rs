//! How fields and numbers are written, for reading and writing alike.

use crate::op::Options;
use crate::system::text::imported_number;
use crate::{Array, Error, Result};

pub(super) struct Style {
    pub separator: char,
    /// With any, the fields have these widths and no separators.
    pub widths: Vec<usize>,
    pub decimal: char,
    pub thousands: Option<char>,
    pub trims: bool,
    pub quote: Option<char>,
    pub escape: Option<char>,
    pub doubles_quotes: bool,
}

impl Style {
    pub fn of(options: &Options) -> Result<Self> {
        let character =
            |name: &str, default: Option<char>| match options.get(name).map(|value| value.to_text(name)).transpose()? {
                None => Ok(default),
                Some(text) if text.chars().count() > 1 => {
                    Err(Error::domain(format!("{name} must be at most one character")))
                }
                Some(text) => Ok(text.chars().next()),
            };
        let width = |&width: &i64| {
            usize::try_from(width)
                .ok()
                .filter(|&width| width > 0)
                .ok_or_else(|| Error::domain("Widths must be positive"))
        };
        let style = Self {
            separator: character("Separator", Some(','))?
                .ok_or_else(|| Error::domain("Separator must be one character"))?,
            widths: options
                .get("Widths")
                .map_or(Ok(Vec::new()), |widths| widths.to_ints("Widths")?.iter().map(width).collect())?,
            decimal: if options.choice("Decimal", &[".", ","])? == "." { '.' } else { ',' },
            thousands: character("Thousands", None)?,
            trims: options.flag("Trim", true)?,
            quote: character("QuoteChar", Some('"'))?,
            escape: character("EscapeChar", None)?,
            doubles_quotes: options.flag("DoubleQuote", true)?,
        };
        let clashes = [style.quote, style.escape].contains(&Some(style.separator))
            || (style.quote.is_some() && style.quote == style.escape);
        match (clashes && style.widths.is_empty(), style.thousands == Some(style.decimal)) {
            (true, _) => Err(Error::domain("Separator, QuoteChar and EscapeChar must differ")),
            (_, true) => Err(Error::domain("Decimal and Thousands must differ")),
            _ => Ok(style),
        }
    }

    pub fn number(&self, text: &str, is_decimal: bool) -> Option<Array> {
        let read = |digits: &str| {
            let is_numeral = digits.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
            is_numeral.then(|| imported_number(digits, is_decimal))?
        };
        let text = text.trim();
        if self.decimal == '.' && self.thousands.is_none() && text.is_ascii() {
            return read(text);
        }
        let plain = |character| match character {
            '¯' => '-',
            _ if character == self.decimal => '.',
            // Not the decimal mark, so not part of a number.
            '.' => '?',
            _ => character,
        };
        read(&text.chars().filter(|&character| Some(character) != self.thousands).map(plain).collect::<String>())
    }
}

/// What a source or a destination is, and the details that follow it.
pub(super) fn parts(w: &Array, most: usize) -> Vec<Array> {
    if w.is_simple() && (w.kind().is_text() || w.len() < 2) { vec![w.clone()] } else { w.items().take(most).collect() }
}
