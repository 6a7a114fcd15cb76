//! The options of `⎕XML`, and the rules that both directions share.

use crate::op::Options;
use crate::{Array, Error, Result};

/// It stands for the `&` of a reference that is kept as it is.
pub(super) const KEPT_REFERENCE: char = '\u{1b}';
pub(super) const BLANKS: [char; 4] = [' ', '\t', '\n', '\r'];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Blanks {
    Strip,
    Trim,
    Preserve,
}

#[derive(Clone, Copy)]
pub(super) struct XmlOptions {
    pub blanks: Blanks,
    pub keeps_markup: bool,
    pub keeps_references: bool,
}

impl XmlOptions {
    /// A left argument gives the same options, in lower case.
    pub fn of(options: &Options, a: Option<Array>) -> Result<Self> {
        let older = Options::read(a.as_slice(), &["whitespace", "markup", "unknown-entity"])?;
        let chosen =
            |name, choices: &[&'static str], older_name, older_choices: &[&'static str]| match older.get(older_name) {
                Some(_) => older.choice(older_name, older_choices).map(String::from),
                None => options.choice(name, choices).map(str::to_lowercase),
            };
        let blanks =
            match &*chosen("Whitespace", &["Strip", "Trim", "Preserve"], "whitespace", &["strip", "trim", "preserve"])?
            {
                "strip" => Blanks::Strip,
                "trim" => Blanks::Trim,
                _ => Blanks::Preserve,
            };
        Ok(Self {
            blanks,
            keeps_markup: chosen("Markup", &["Strip", "Preserve"], "markup", &["strip", "preserve"])? == "preserve",
            keeps_references: chosen(
                "UnknownEntity",
                &["Replace", "Preserve"],
                "unknown-entity",
                &["replace", "preserve"],
            )? == "preserve",
        })
    }

    /// What holds inside an element with these attributes, whose parent has `outer`.
    pub fn blanks_within(self, outer: Blanks, attributes: &[[String; 2]]) -> Result<Blanks> {
        match attributes.iter().find(|attribute| attribute[0] == "xml:space").map(|attribute| &*attribute[1]) {
            None => Ok(outer),
            Some("default") => Ok(self.blanks),
            Some("preserve") => Ok(Blanks::Preserve),
            Some(other) => Err(Error::domain(format!("xml:space cannot be '{other}'"))),
        }
    }
}

impl Blanks {
    pub fn apply(self, text: &str) -> String {
        match self {
            Self::Strip => Vec::from_iter(text.split(BLANKS).filter(|word| !word.is_empty())).join(" "),
            Self::Trim => text.trim_matches(BLANKS).into(),
            Self::Preserve => text.into(),
        }
    }
}

/// The length of the name that `text` starts with.
pub(super) fn name_length(text: &str) -> usize {
    let starts = |each: char| each.is_alphabetic() || "_:".contains(each);
    let end =
        text.find(|each: char| !starts(each) && !each.is_numeric() && !"-.·".contains(each)).unwrap_or(text.len());
    if text.starts_with(starts) { end } else { 0 }
}
