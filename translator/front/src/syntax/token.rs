//! The words of APL.

use apl_language::{Number, SystemName};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(Number),
    Text(String),
    /// A user's name, or one of `⍺ ⍵ ⍺⍺ ⍵⍵ ∇ ∇∇`.
    Name(String),
    System(SystemName),
    /// A primitive or a punctuation mark.
    Glyph(char),
    /// `∘.`
    Outer,
    /// `::`
    Trap,
    /// A control word in lower case, without its colon.
    Keyword(String),
    /// The same for one that declares something, and the words after it.
    Declaration(String, String),
    /// `]box on` or `]box off`
    Boxing(bool),
    Newline,
}
