//! The text of JSON, with its commas and indentation.

use super::parser::is_identifier_start;
use crate::base::memory::{push_chars, push_str};
use crate::{Error, Result};

/// It stops a namespace that holds itself.
const MAX_DEPTH: usize = 1000;

pub(super) struct Writer {
    pub text: String,
    /// The closing bracket of each open object or list.
    closers: Vec<char>,
    /// Whether the latest of those has an item yet.
    has_item: bool,
    has_key: bool,
    is_compact: bool,
    is_ascii: bool,
    is_json5: bool,
}

impl Writer {
    pub fn new(is_compact: bool, is_ascii: bool, is_json5: bool) -> Self {
        Self {
            text: String::new(),
            closers: Vec::new(),
            has_item: false,
            has_key: false,
            is_compact,
            is_ascii,
            is_json5,
        }
    }

    pub fn depth(&self) -> usize {
        self.closers.len()
    }

    pub fn is_in_object(&self) -> bool {
        self.closers.last() == Some(&'}')
    }

    fn break_line(&mut self) -> Result<()> {
        let line = ['\r'].into_iter().chain(std::iter::repeat_n(' ', 2 * self.depth()));
        if self.is_compact { Ok(()) } else { push_chars(&mut self.text, line) }
    }

    /// Starts a value or a key with `text`.
    pub fn raw(&mut self, text: &str) -> Result<()> {
        if !std::mem::take(&mut self.has_key) && self.depth() > 0 {
            push_str(&mut self.text, if self.has_item { "," } else { "" })?;
            self.break_line()?;
        }
        self.has_item = true;
        push_str(&mut self.text, text)
    }

    pub fn open(&mut self, is_object: bool) -> Result<()> {
        if self.depth() >= MAX_DEPTH {
            return Err(Error::limit(format!("JSON nests more than {MAX_DEPTH} deep")));
        }
        self.raw(if is_object { "{" } else { "[" })?;
        self.closers.push(if is_object { '}' } else { ']' });
        self.has_item = false;
        Ok(())
    }

    pub fn close(&mut self) -> Result<()> {
        let closer = self.closers.pop();
        if std::mem::replace(&mut self.has_item, true) {
            push_str(&mut self.text, if self.is_json5 && !self.is_compact { "," } else { "" })?;
            self.break_line()?;
        }
        push_chars(&mut self.text, closer.into_iter())
    }

    pub fn key(&mut self, key: &str) -> Result<()> {
        let is_word = key.starts_with(is_identifier_start)
            && key.chars().all(|each| is_identifier_start(each) || each.is_ascii_digit());
        if self.is_json5 && is_word && (key.is_ascii() || !self.is_ascii) { self.raw(key) } else { self.string(key) }?;
        self.has_key = true;
        push_str(&mut self.text, if self.is_compact { ":" } else { ": " })
    }

    pub fn string(&mut self, text: &str) -> Result<()> {
        self.raw("\"")?;
        let (is_ascii, is_json5) = (self.is_ascii, self.is_json5);
        let needs_escape = |each: char| each < ' ' || each == '"' || each == '\\' || (is_ascii && !each.is_ascii());
        for run in text.split_inclusive(needs_escape) {
            let Some(last) = run.chars().next_back().filter(|&last| needs_escape(last)) else {
                push_str(&mut self.text, run)?;
                break;
            };
            let escape = match "\"\\\u{8}\u{c}\n\r\t".find(last) {
                Some(at) => format!("\\{}", &"\"\\bfnrt"[at..=at]),
                None if is_json5 && last <= '\u{ff}' => format!("\\x{:02X}", u32::from(last)),
                None => last.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")).collect(),
            };
            push_str(&mut self.text, &run[..run.len() - last.len_utf8()])
                .and_then(|()| push_str(&mut self.text, &escape))?;
        }
        push_str(&mut self.text, "\"")
    }
}
