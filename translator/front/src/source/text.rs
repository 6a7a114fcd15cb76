//! The lines of a program, and the files that they came from.

use super::backticks::expand_backticks;
use super::prelude;
use super::span::Span;
use std::ops::Range;

/// APL text and the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) lines: Vec<String>,
    /// For text joined from files: how many lines precede each, and its name.
    pub(crate) parts: Vec<(u32, String)>,
    pub(crate) first_backtick: Option<Span>,
    /// Files of a folder that were left out, each with what it holds.
    pub(crate) skipped: Vec<(String, String)>,
    /// The lines that only `⎕CY` reads, by the name that it is given.
    pub(crate) libraries: Vec<(String, Range<u32>)>,
    /// The folders that were loaded whole, so that a new file in one would change it.
    pub(crate) folders: Vec<std::path::PathBuf>,
    /// Whether every file holds one function, array or script, as Link writes them.
    pub(crate) only_defines: bool,
    /// Whether it arrives at run time, when `⎕FR` may be anything.
    pub(crate) is_evaluated: bool,
    /// How many lines come before an expression that was added.
    before_expression: Option<u32>,
    /// For text in a Rust string, where that starts, and whether the lines are those of the Rust file.
    origin: Option<(Span, bool)>,
}

impl Source {
    /// Source from text with any line ends.
    pub fn new(name: &str, text: &str) -> Self {
        let typed = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let split = |text: &str| text.split(['\n', '\r', '\u{85}']).map(String::from).collect::<Vec<_>>();
        let lines = split(&expand_backticks(&typed));
        let first_backtick = split(&typed).iter().zip(&lines).zip(1..).find_map(|((typed, expanded), line)| {
            Some(Span::at(line, typed.chars().zip(expanded.chars()).position(|(a, b)| a != b)? as u32 + 1))
        });
        Self {
            name: name.into(),
            parts: Vec::new(),
            lines,
            first_backtick,
            skipped: Vec::new(),
            libraries: Vec::new(),
            folders: Vec::new(),
            only_defines: false,
            is_evaluated: false,
            before_expression: None,
            origin: None,
        }
    }

    /// Adds an expression that runs last.
    #[doc(hidden)]
    pub fn followed_by(mut self, expression: Self) -> Self {
        self.before_expression = Some(self.lines.len() as u32);
        self.parts.push((self.lines.len() as u32, expression.name));
        self.lines.extend(expression.lines);
        Self { only_defines: false, ..self }
    }

    #[doc(hidden)]
    pub fn only_defines(&self) -> bool {
        self.only_defines
    }

    /// How many lines print only by `⎕←`, as those of a `#!` script do.
    pub(crate) fn quiet_lines(&self) -> u32 {
        if self.line(1).starts_with("#!") { self.before_expression.unwrap_or(u32::MAX) } else { 0 }
    }

    pub(crate) fn program_lines(&self) -> impl Iterator<Item = u32> {
        (1..=self.lines.len() as u32).filter(|line| !self.libraries.iter().any(|library| library.1.contains(line)))
    }

    /// The lines of a workspace that `⎕CY` names.
    pub(crate) fn library(&self, name: &str) -> Option<Range<u32>> {
        let loaded = self.libraries.iter().find(|library| library.0 == name).map(|library| library.1.clone());
        loaded.or_else(|| prelude::is_library(name).then(prelude::library_lines))
    }

    /// Says that the text starts at this place in its file. Unless it `is_verbatim`, all of it counts as on that line.
    #[doc(hidden)]
    pub fn starting_at(self, line: u32, column: u32, is_verbatim: bool) -> Self {
        Self { origin: Some((Span::at(line.max(1), column.max(1)), is_verbatim)), ..self }
    }

    #[doc(hidden)]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that holds a line, and the line's number there.
    #[doc(hidden)]
    pub fn locate(&self, line: u32) -> (&str, u32) {
        match (line.checked_sub(prelude::BEFORE_FIRST_LINE), self.origin) {
            (Some(line), _) => ("prelude", line),
            (_, Some((start, is_verbatim))) => (&self.name, start.line + if is_verbatim { line - 1 } else { 0 }),
            _ => self
                .parts
                .iter()
                .rfind(|part| part.0 < line)
                .map_or((&self.name, line), |(before, name)| (name, line - before)),
        }
    }

    /// How many characters of its file come before a line.
    #[doc(hidden)]
    pub fn indent(&self, line: u32) -> u32 {
        self.origin.filter(|_| line == 1).map_or(0, |(start, _)| start.column - 1)
    }

    #[doc(hidden)]
    pub fn line(&self, number: u32) -> &str {
        self.lines.get(number as usize - 1).map(String::as_str).or_else(|| prelude::line(number)).unwrap_or_default()
    }

    /// Whether `name` is in the text, which the names that passes make up need not be.
    #[doc(hidden)]
    pub fn spells(&self, name: &str) -> bool {
        self.lines.iter().any(|line| line.contains(name))
    }

    /// The comments just above a definition, on its first line, and at the start of its body, each with its line.
    #[doc(hidden)]
    pub fn comments_on(&self, (first, last): (u32, u32)) -> Vec<(u32, &str)> {
        let is_comment =
            |&line: &u32| self.line(line).trim_start().starts_with('⍝') && self.locate(line).0 == self.locate(first).0;
        let (above, below) =
            ((1..first).rev().take_while(is_comment).count(), (first + 1..=last).take_while(is_comment).count());
        let comment = |line: u32| {
            let (text, mut in_string) = (self.line(line), false);
            let start = text.find(|character| {
                in_string ^= character == '\'';
                character == '⍝' && !in_string
            })?;
            Some((line, text[start..].trim_start_matches('⍝').trim()))
        };
        (first - above as u32..=first + below as u32).filter_map(comment).collect()
    }
}
