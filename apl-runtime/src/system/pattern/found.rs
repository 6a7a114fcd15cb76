//! One match, and the text that a replacement pattern makes of it.

use crate::{Error, Result, memory};
use std::ops::Range;

pub(super) struct Found<'a> {
    pub block: &'a str,
    pub block_number: usize,
    pub pattern: usize,
    /// The whole match, then each group, in bytes.
    pub groups: Vec<Option<Range<usize>>>,
    pub whole: Range<usize>,
}

impl Found<'_> {
    pub fn group(&self, number: usize) -> &str {
        self.groups.get(number).cloned().flatten().map_or("", |range| &self.block[range])
    }

    /// The offset and length of a group in characters, or ¯1 if it took no part.
    pub fn extent(&self, number: usize) -> [i64; 2] {
        self.groups[number]
            .clone()
            .map_or([-1; 2], |range| [0..range.start, range].map(|part| self.block[part].chars().count() as i64))
    }

    pub fn expand(&self, template: &str, names: &[&str]) -> Result<String> {
        let (mut text, mut chars) = (String::new(), template.chars());
        let mut case: Option<fn(&str) -> String> = None;
        while let Some(character) = chars.next() {
            let escaped = if character == '\\' || case.is_some() && character != '&' && character != '%' {
                if case.is_some() { Some(character) } else { chars.next() }
            } else {
                None
            };
            let mut until = |closer| chars.by_ref().take_while(|&c| c != closer).collect::<String>();
            let group = |number: Option<usize>| {
                number
                    .map(|number| self.group(number))
                    .ok_or_else(|| Error::domain(format!("bad group in '{template}'")))
            };
            let part = match (character, escaped) {
                ('&', None) => self.group(0),
                ('%', None) => self.block,
                (_, Some(digit @ '0'..='9')) => self.group(digit as usize - '0' as usize),
                (_, Some('(')) => group(until(')').parse().ok())?,
                (_, Some('<')) => {
                    let name = until('>');
                    group(names.iter().position(|known| *known == name))?
                }
                (_, Some(fold @ ('u' | 'l' | 'f'))) => {
                    case = Some(if fold == 'u' { str::to_uppercase } else { str::to_lowercase });
                    continue;
                }
                (_, Some('n')) => "\n",
                (_, Some('r')) => "\r",
                (_, Some('x')) => {
                    let code =
                        u32::from_str_radix(until('}').trim_start_matches('{'), 16).ok().and_then(char::from_u32);
                    text.push(code.ok_or_else(|| Error::domain(format!("bad character code in '{template}'")))?);
                    continue;
                }
                (_, Some(other)) if other.is_alphanumeric() => {
                    return Err(Error::domain(format!("bad escape \\{other} in '{template}'")));
                }
                (_, escaped) => {
                    text.push(escaped.unwrap_or(character));
                    continue;
                }
            };
            match case.take() {
                // A change of case can make a text three times as long.
                Some(fold) => memory::require(3 * part.len()).and_then(|()| memory::push_str(&mut text, &fold(part))),
                None => memory::push_str(&mut text, part),
            }?;
        }
        Ok(text)
    }
}
