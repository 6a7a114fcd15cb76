//! What becomes of each match.

use super::matches::Found;
use super::template::Template;
use crate::array::{text_array, text_of};
use crate::base::memory::push_str;
use crate::program::names::{self, Holder};
use crate::system::files::lines::joined;
use crate::{Array, Context, Error, Function, Result};
use apl_language::Assignment;

/// The right operand.
#[derive(Clone, Copy)]
pub(super) enum Transform<'a> {
    Given(&'a Array),
    Computed(&'a dyn Function),
}

pub(super) enum Transformer<'a> {
    /// One for each pattern, or one for all.
    Templates(Vec<Template>),
    Codes(Array),
    /// With the namespace that describes each match to it, and the number of the block that that holds.
    Function(&'a dyn Function, Array, Option<usize>),
}

/// One text, or each of a vector of them.
pub(super) fn texts(array: &Array, role: &str) -> Result<Vec<String>> {
    match array.is_simple() {
        _ if array.rank() > 1 => Err(Error::rank(format!("{role} must be a vector"))),
        true => Ok(vec![array.to_text(role)?]),
        false => array.items().map(|item| item.to_text(role)).collect(),
    }
}

/// A text, or lines with `line_end` between them.
pub(super) fn one_text(array: &Array, role: &str, line_end: &str) -> Result<String> {
    if array.is_simple() {
        text_of(array, role)
    } else {
        joined(array.items().map(|line| text_of(&line, role)), line_end)
    }
}

/// What a transformation may be.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub patterns: usize,
    pub replaces: bool,
    pub is_text_only: bool,
    pub is_literal: bool,
}

impl<'a> Transformer<'a> {
    pub fn new(cx: &Context, transform: Transform<'a>, terms: Terms) -> Result<Self> {
        match transform {
            Transform::Computed(function) => {
                let space = names::namespace(
                    cx,
                    [("ReplaceMode", terms.replaces.into()), ("TextOnly", terms.is_text_only.into())],
                )?;
                Ok(Self::Function(function, space, None))
            }
            Transform::Given(codes) if codes.is_numeric() && !codes.is_empty() => {
                let are_codes = codes.to_ints("the codes of ⎕S")?.iter().all(|code| (0..=3).contains(code));
                match are_codes && !terms.is_text_only {
                    true => Ok(Self::Codes(codes.clone())),
                    false => Err(Error::domain("codes are 0 to 3, and only for ⎕S without an output file")),
                }
            }
            Transform::Given(given) => {
                let texts = texts(given, "a transformation")?;
                if texts.len() != 1 && texts.len() != terms.patterns {
                    return Err(Error::length("give one transformation, or one for each pattern"));
                }
                let template =
                    |text: String| if terms.is_literal { Ok(Template::literal(text)) } else { Template::parse(&text) };
                texts.into_iter().map(template).collect::<Result<_>>().map(Self::Templates)
            }
        }
    }

    /// The prototype of the result of a search that finds nothing.
    pub fn prototype(&self) -> Result<Array> {
        match self {
            Self::Templates(_) => Ok("".into()),
            Self::Codes(codes) => codes.typical(),
            Self::Function(..) => Ok(Array::int(0)),
        }
    }

    /// Adds the text for a match.
    pub fn write(&mut self, cx: &Context, found: &Found<'_>, line_end: &str, text: &mut String) -> Result<()> {
        match self {
            Self::Templates(all) => all[found.pattern_number.min(all.len() - 1)].expand(found, text),
            _ => push_str(text, &one_text(&self.value(cx, found)?, "a replacement", line_end)?),
        }
    }

    pub fn value(&mut self, cx: &Context, found: &Found<'_>) -> Result<Array> {
        let (block_number, pattern_number) = (found.block_number as i64, found.pattern_number as i64);
        match self {
            Self::Templates(_) => {
                let mut text = String::new();
                self.write(cx, found, "", &mut text).and_then(|()| text_array(&text))
            }
            Self::Codes(codes) => {
                let [offset, length] = found.extent(0);
                let fact = |&code: &i64| [offset, length, block_number, pattern_number][code as usize];
                Ok(Array::new(codes.shape(), codes.to_ints("the codes")?.iter().map(fact).collect()))
            }
            Self::Function(function, space, described) => {
                let extents: Vec<_> = (0..found.group_count()).map(|group| found.extent(group)).collect();
                let column = |column: usize| Array::vector(extents.iter().map(|extent| extent[column]).collect());
                let names = found.pattern.regex.capture_names().iter().take(extents.len());
                let is_new_block = described.replace(found.block_number) != Some(found.block_number);
                let block = is_new_block.then(|| text_array(found.block)).transpose()?.map(|block| ("Block", block));
                let members = [
                    ("BlockNum", block_number.into()),
                    ("Match", text_array(found.group(0))?),
                    ("Pattern", found.pattern.source.as_str().into()),
                    ("PatternNum", pattern_number.into()),
                    ("Offsets", column(0)),
                    ("Lengths", column(1)),
                    (
                        "Names",
                        Array::vector(names.map(|name| Array::from(name.as_deref().unwrap_or_default())).collect()),
                    ),
                ];
                for (name, value) in members.into_iter().chain(block) {
                    names::write(cx, Holder::Space(space.clone()), name, Assignment::Assign, value)?;
                }
                function.monadic(cx, space.clone())
            }
        }
    }
}
