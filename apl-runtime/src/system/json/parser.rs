//! JSON and JSON5 as a run of events. It keeps its own stack, so only memory limits the depth.

use crate::base::memory;
use crate::system::text::imported_number;
use crate::{Array, Error, Result};

pub(super) enum Event {
    Object,
    List,
    /// The end of the latest of those.
    End,
    Number(Array),
    Text(String),
    Null,
    /// `true`, `NaN` and the like, which APL has no value for.
    Keyword(&'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub is_json5: bool,
    pub has_decimals: bool,
}

struct Parser<'a> {
    whole: &'a str,
    rest: &'a str,
    is_json5: bool,
    has_decimals: bool,
}

/// Gives `take` each event, with its key if it starts a member of an object.
pub(super) fn parse(
    text: &str,
    Dialect { is_json5, has_decimals }: Dialect,
    mut take: impl FnMut(Option<String>, Event) -> Result<()>,
) -> Result<()> {
    let (mut parser, mut closers) =
        (Parser { whole: text, rest: text.trim_start_matches('\u{feff}'), is_json5, has_decimals }, Vec::new());
    loop {
        let key = (closers.last() == Some(&"}")).then(|| parser.key()).transpose()?;
        let event = parser.value()?;
        let mut may_close = true;
        let mut needs_comma = match event {
            Event::Object => memory::push(&mut closers, "}").map(|()| false)?,
            Event::List => memory::push(&mut closers, "]").map(|()| false)?,
            _ => true,
        };
        take(key, event)?;
        loop {
            let Some(closer) = closers.last() else {
                return parser
                    .skip()
                    .and_then(|()| if parser.rest.is_empty() { Ok(()) } else { Err(parser.fault("the end")) });
            };
            if may_close && parser.token(closer)? {
                closers.pop();
                take(None, Event::End)?;
                needs_comma = true;
            } else if !needs_comma {
                break;
            } else if parser.token(",")? {
                (needs_comma, may_close) = (false, is_json5);
            } else {
                return Err(parser.fault(&format!("`,` or `{closer}`")));
            }
        }
    }
}

impl Parser<'_> {
    fn fault(&self, wanted: &str) -> Error {
        let before = &self.whole[..self.whole.len() - self.rest.len()];
        let (line, column) =
            (before.matches('\n').count() + 1, before.rsplit('\n').next().unwrap_or_default().chars().count() + 1);
        Error::domain(format!("bad JSON: expected {wanted} at line {line} column {column}"))
    }

    fn take(&mut self, wanted: &str) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|each| !wanted(each)).unwrap_or(self.rest.len()));
        taken
    }

    fn skip(&mut self) -> Result<()> {
        let is_json5 = self.is_json5;
        loop {
            self.take_while(|each| {
                matches!(each, ' ' | '\t' | '\n' | '\r') || (is_json5 && (each.is_whitespace() || each == '\u{feff}'))
            });
            if is_json5 && self.take("//") {
                self.take_while(|each| !matches!(each, '\n' | '\r' | '\u{2028}' | '\u{2029}'));
            } else if is_json5 && self.take("/*") {
                self.rest = self.rest.split_once("*/").ok_or_else(|| self.fault("the end of a comment"))?.1;
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self, wanted: &str) -> Result<bool> {
        self.skip().map(|()| self.take(wanted))
    }

    fn key(&mut self) -> Result<String> {
        self.skip()?;
        let key = match self.quoted()? {
            Some(key) => key,
            None if self.is_json5 && self.rest.starts_with(is_identifier_start) => {
                self.take_while(|each| is_identifier_start(each) || each.is_numeric()).into()
            }
            None => return Err(self.fault("a key")),
        };
        if self.token(":")? { Ok(key) } else { Err(self.fault("`:`")) }
    }

    fn value(&mut self) -> Result<Event> {
        const KEYWORDS: [&str; 8] = ["true", "false", "Infinity", "-Infinity", "NaN", "-NaN", "+Infinity", "+NaN"];
        self.skip()?;
        let keywords = if self.is_json5 { &KEYWORDS[..] } else { &KEYWORDS[..2] };
        Ok(match () {
            _ if self.take("{") => Event::Object,
            _ if self.take("[") => Event::List,
            _ if self.take("null") => Event::Null,
            _ if let Some(text) = self.quoted()? => Event::Text(text),
            _ if let Some(word) = keywords.iter().find(|word| self.take(word)) => {
                Event::Keyword(word.trim_start_matches('+'))
            }
            _ => Event::Number(self.number().ok_or_else(|| self.fault("a value"))?),
        })
    }

    fn number(&mut self) -> Option<Array> {
        let (text, rest) = self.rest.split_at(
            self.rest
                .find(|each: char| !each.is_ascii_alphanumeric() && !"+-.".contains(each))
                .unwrap_or(self.rest.len()),
        );
        let unsigned = text.strip_prefix(if self.is_json5 { &['-', '+'][..] } else { &['-'] }).unwrap_or(text);
        let mantissa = unsigned.split(['e', 'E']).next()?;
        let (units, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
        let has_digits = self.is_json5 || !(units.is_empty() || fraction.is_empty());
        let is_decimal = has_digits
            && units.bytes().all(|digit| digit.is_ascii_digit())
            && (units == "0" || !units.starts_with('0'));
        let number = match unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X")).filter(|_| self.is_json5) {
            Some(digits) if digits.bytes().all(|digit| digit.is_ascii_hexdigit()) => {
                Array::int(i64::from_str_radix(digits, 16).ok()? * if text.starts_with('-') { -1 } else { 1 })
            }
            _ => is_decimal.then(|| imported_number(text, self.has_decimals))??,
        };
        self.rest = rest;
        Some(number)
    }

    fn quoted(&mut self) -> Result<Option<String>> {
        let Some(quote) = ["\"", "'"].into_iter().take(1 + usize::from(self.is_json5)).find(|quote| self.take(quote))
        else {
            return Ok(None);
        };
        let (mut text, is_json5) = (String::new(), self.is_json5);
        loop {
            let is_plain = |each: char| {
                !quote.starts_with(each) && each != '\\' && (each >= ' ' || (is_json5 && !matches!(each, '\n' | '\r')))
            };
            memory::push_str(&mut text, self.take_while(is_plain))?;
            if self.take(quote) {
                return Ok(Some(text));
            }
            if !self.take("\\") {
                return Err(self.fault("a closing quote"));
            }
            if !(is_json5 && ["\r\n", "\n", "\r", "\u{2028}", "\u{2029}"].iter().any(|end| self.take(end))) {
                let escaped = self.escaped().ok_or_else(|| self.fault("an escape of a character"))?;
                memory::push_str(&mut text, escaped.encode_utf8(&mut [0; 4]))?;
            }
        }
    }

    fn hexadecimal(&mut self, count: usize) -> Option<u16> {
        let digits = self.rest.get(..count).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        self.rest = &self.rest[count..];
        u16::from_str_radix(digits, 16).ok()
    }

    fn escaped(&mut self) -> Option<char> {
        let letter = self.rest.chars().next()?;
        self.rest = &self.rest[letter.len_utf8()..];
        Some(match letter {
            '"' | '\\' | '/' => letter,
            'b' => '\u{8}',
            'f' => '\u{c}',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'u' => {
                let first = self.hexadecimal(4)?;
                let second =
                    ((0xd800..0xdc00).contains(&first) && self.take("\\u")).then(|| self.hexadecimal(4)).flatten();
                char::decode_utf16([first].into_iter().chain(second)).next()?.ok()?
            }
            _ if !self.is_json5 || matches!(letter, '1'..='9') => return None,
            'x' => char::from(self.hexadecimal(2)? as u8),
            'v' => '\u{b}',
            '0' => '\0',
            _ => letter,
        })
    }
}

pub(super) fn is_identifier_start(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '_' | '$')
}
