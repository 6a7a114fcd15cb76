//! Mistakes found at translation.

use super::span::Span;
use super::text::Source;
use apl_language::ErrorKind;
use std::fmt;

/// The kind and the name of a warning of something that has no effect. Event 0 is no error.
const NO_ERROR: ErrorKind = ErrorKind::Signal(0);
const IGNORED: &str = "IGNORED";

/// A mistake, before it is tied to its source text.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub kind: ErrorKind,
    pub message: String,
    pub span: Span,
    pub help: Option<String>,
}

pub type Outcome<T> = Result<T, Fault>;

impl Fault {
    pub fn new(kind: ErrorKind, message: impl Into<String>, span: Span) -> Self {
        Self { kind, message: message.into(), span, help: None }
    }

    pub fn ignored(message: impl Into<String>, span: Span) -> Self {
        Self::new(NO_ERROR, message, span)
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn syntax(message: impl Into<String>, span: Span) -> Self {
        Self::new(ErrorKind::Syntax, message, span)
    }

    pub fn unsupported(feature: impl fmt::Display, span: Span) -> Self {
        Self::new(ErrorKind::Nonce, format!("{feature} is not supported"), span)
    }

    pub fn in_source(self, source: &Source) -> Diagnostic {
        let ((file, line), excerpt) = (source.locate(self.span.line), shown(source.line(self.span.line)));
        let may_be_sign =
            matches!(self.kind, ErrorKind::Syntax | ErrorKind::Length | ErrorKind::Rank | ErrorKind::Index);
        let help = self.help.or_else(|| misspelt_negative(&excerpt, self.span.column).filter(|_| may_be_sign));
        Diagnostic {
            name: if self.kind == NO_ERROR { IGNORED.into() } else { self.kind.to_string() },
            message: self.message,
            help,
            file: file.into(),
            line,
            column: source.indent(self.span.line) + self.span.column,
            excerpt,
            caret: self.span.column,
        }
    }
}

/// A line as messages show it: a column for each character, and nothing that a terminal would act on.
pub fn shown(line: &str) -> String {
    line.replace(|c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), " ")
}

/// Help for a `-` that starts an item of a list of numbers, or an operand, in the statement at `column`.
fn misspelt_negative(line: &str, column: u32) -> Option<String> {
    let caret = line.char_indices().nth(column.saturating_sub(1) as usize).map_or(line.len(), |found| found.0);
    let ends = ['⋄', ':', '{', '}', '⍝'];
    let (left, right) = line.split_at(caret);
    let line = format!("{}{}", left.rsplit(ends).next()?, right.split(ends).next()?);
    line.match_indices('-').find_map(|(at, _)| {
        let (before, digits) = (&line[..at], line[at + 1..].split(|c: char| !c.is_ascii_digit() && c != '.').next()?);
        let follows_number = before.ends_with(' ') && before.trim_end().ends_with(|c: char| c.is_ascii_digit());
        let is_sign = digits.starts_with(|c: char| c.is_ascii_digit())
            && (follows_number || before.ends_with(['⍣', '⍤', '⍥', '@']));
        is_sign.then(|| format!("`-` is a function; the negative number is `¯{digits}`"))
    })
}

/// A mistake in APL source. Its `Display` gives the error's name, the place, the line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The APL name, such as `SYNTAX ERROR`.
    pub name: String,
    /// The cause.
    pub message: String,
    /// How to put it right, where that is clear.
    pub help: Option<String>,
    /// The name of the source.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
    /// The character in the line, from 1.
    pub column: u32,
    /// The text of the line.
    pub excerpt: String,
    /// The column within `excerpt`, which in a macro is only part of the line.
    caret: u32,
}

impl Diagnostic {
    /// The warning for a file that was not loaded.
    pub(crate) fn skipped(file: &str, contents: &str) -> Self {
        let message = format!("the file is not loaded, since {contents} is not supported");
        let (name, excerpt) = (IGNORED.into(), String::new());
        Self { name, message, help: None, file: file.into(), line: 1, column: 1, excerpt, caret: 1 }
    }

    /// Whether it is about something that has no effect, rather than something that fails.
    #[doc(hidden)]
    pub fn is_ignored(&self) -> bool {
        self.name == IGNORED
    }

    /// The text of several, one below another.
    #[doc(hidden)]
    pub fn all(diagnostics: &[Self]) -> String {
        diagnostics.iter().map(Self::to_string).collect::<Vec<_>>().join("\n")
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, message, help, file, line, column, excerpt, caret } = self;
        let (indent, file) = (" ".repeat(*caret as usize - 1), shown(file));
        write!(f, "{name}: {message}\n --> {file}:{line}:{column}\n  | {excerpt}\n  | {indent}^")?;
        help.iter().try_for_each(|help| write!(f, "\n  = help: {help}"))
    }
}

impl std::error::Error for Diagnostic {}
