//! Transformation patterns, such as `\u1-&`.

use super::matches::Found;
use crate::base::memory;
use crate::system::unicode::{fold, lower, upper};
use crate::{Error, Result};

enum Part {
    Text(String),
    Group(usize),
    Named(String),
    Block,
}

/// Each part, with any change of case.
type Recasing = Option<fn(char) -> char>;

pub(super) struct Template(Vec<(Part, Recasing)>);

impl Template {
    pub fn literal(text: String) -> Self {
        Self(vec![(Part::Text(text), None)])
    }

    pub fn parse(text: &str) -> Result<Self> {
        let (mut parts, mut rest) = (Vec::new(), text);
        while let Some(at) = rest.find(['&', '%', '\\']) {
            parts.extend((at > 0).then(|| (Part::Text(rest[..at].into()), None)));
            let (part, recasing, after) = special(&rest[at..])
                .ok_or_else(|| Error::domain(format!("bad escape in the transformation '{text}'")))?;
            parts.push((part, recasing));
            rest = after;
        }
        parts.push((Part::Text(rest.into()), None));
        Ok(Self(parts))
    }

    pub fn expand(&self, found: &Found<'_>, text: &mut String) -> Result<()> {
        self.0.iter().try_for_each(|(part, recasing)| {
            let part = match part {
                Part::Text(text) => text,
                Part::Group(number) => found.group(*number),
                Part::Block => found.block,
                Part::Named(name) => {
                    let number =
                        found.pattern.regex.capture_names().iter().position(|known| known.as_ref() == Some(name));
                    found.group(number.ok_or_else(|| Error::domain(format!("the pattern has no group named {name}")))?)
                }
            };
            match recasing {
                Some(recase) => memory::push_chars(text, part.chars().map(recase)),
                None => memory::push_str(text, part),
            }
        })
    }
}

/// The part that `text` starts with, and what follows it.
fn special(text: &str) -> Option<(Part, Recasing, &str)> {
    let (is_escaped, text) = text.strip_prefix('\\').map_or((false, text), |rest| (true, rest));
    let recasing =
        [('u', upper as fn(char) -> char), ('l', lower), ('f', fold)].into_iter().find(|mark| text.starts_with(mark.0));
    let mut rest = text[usize::from(recasing.is_some())..].chars();
    let (first, rest) = (rest.next()?, rest.as_str());
    let (part, rest) = match first {
        '&' | '%' | '\\' if is_escaped && (recasing.is_none() || first == '\\') => (Part::Text(first.into()), rest),
        '&' => (Part::Group(0), rest),
        '%' => (Part::Block, rest),
        '0'..='9' => (Part::Group(first as usize - '0' as usize), rest),
        'n' => (Part::Text("\n".into()), rest),
        'r' => (Part::Text("\r".into()), rest),
        '(' => rest
            .split_once(')')
            .and_then(|(number, rest)| Some((Part::Group(number.parse().ok().filter(|&number| number < 64)?), rest)))?,
        '<' => rest.split_once('>').map(|(name, rest)| (Part::Named(name.into()), rest))?,
        'x' => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (
                Part::Text(
                    char::from_u32(u32::from_str_radix(digits, 16).ok()?).filter(|&point| point != '\0')?.into(),
                ),
                rest,
            )
        }
        _ => return None,
    };
    Some((part, recasing.map(|mark| mark.1), rest))
}
