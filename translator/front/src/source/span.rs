//! Positions in the source.

/// A position in the source, counted in characters from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub line: u32,
    pub column: u32,
    /// In an inlined dfn, which of the program's `inlined_calls` leads here.
    pub caller: Option<u32>,
}

impl Span {
    pub const START: Self = Self::at(1, 1);

    pub const fn at(line: u32, column: u32) -> Self {
        Self { line, column, caller: None }
    }
}
