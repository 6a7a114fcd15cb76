//! Mistakes found at translation.

use crate::source::{Source, Span};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Syntax,
    Value,
    Domain,
    Length,
    Rank,
    Index,

    Limit,
    Nonce,
    Translation,
}

/// A mistake, before it is tied to its source text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    pub kind: Kind,
    pub message: String,
    pub span: Span,
}

pub(crate) type Outcome<T> = Result<T, Fault>;

impl Fault {
    pub fn new(kind: Kind, message: impl Into<String>, span: Span) -> Self {
        Self { kind, message: message.into(), span }
    }

    pub fn syntax(message: impl Into<String>, span: Span) -> Self {
        Self::new(Kind::Syntax, message, span)
    }

    pub fn unsupported(feature: impl fmt::Display, span: Span) -> Self {
        Self::new(Kind::Nonce, format!("{feature} is not supported"), span)
    }

    pub fn in_source(self, source: &Source) -> Diagnostic {
        let (file, line) = source.locate(self.span.line);
        Diagnostic {
            name: format!("{:?} ERROR", self.kind).to_uppercase(),
            message: self.message,
            file: file.into(),
            line,
            column: self.span.column,
            excerpt: source.line(self.span.line).replace('\t', " "),
        }
    }
}

/// A mistake in APL source. Its `Display` gives the error's name, the place, the line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The APL name, such as `SYNTAX ERROR`.
    pub name: String,
    /// The cause.
    pub message: String,
    /// The name of the source.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
    /// The character in the line, from 1.
    pub column: u32,
    /// The text of the line.
    pub excerpt: String,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, message, file, line, column, excerpt } = self;
        let indent = " ".repeat(*column as usize - 1);
        write!(f, "{name}: {message}\n --> {file}:{line}:{column}\n  | {excerpt}\n  | {indent}^")
    }
}

impl std::error::Error for Diagnostic {}
