//! The parsed program: brackets and statements are known, but not yet what binds to what.

use crate::lex::Number;
use crate::source::Span;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

pub(crate) type Phrase = Vec<Term>;

#[derive(Clone, Debug)]
pub(crate) enum TermKind {
    /// A run of numbers, which brackets index as a whole.
    Numbers(Vec<Number>),
    Text(String),
    Name(String),
    System(String),
    Glyph(char),
    Outer,
    Paren(Phrase),
    /// `(a ⋄ b)`
    List(Vec<Phrase>),
    /// `[a ⋄ b]`
    Block(Vec<Phrase>),
    /// `[a;b]`, where an elided index is an empty phrase.
    Brackets(Vec<Phrase>),
    Dfn(Rc<Dfn>),
}

impl Term {
    pub fn name(&self) -> Option<&str> {
        if let TermKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn is_glyph(&self, glyph: char) -> bool {
        matches!(self.kind, TermKind::Glyph(found) if found == glyph)
    }

    /// Visits this term and those in its brackets, but not those in a dfn.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        match &self.kind {
            TermKind::Paren(terms) => terms.iter().for_each(|term| term.walk(visit)),
            TermKind::List(parts) | TermKind::Block(parts) | TermKind::Brackets(parts) => {
                parts.iter().flatten().for_each(|term| term.walk(visit));
            }
            _ => {}
        }
    }
}

#[derive(Debug)]
pub(crate) struct Dfn {
    pub body: Vec<Statement>,
    pub span: Span,
    pub last_line: u32,
}

impl Dfn {
    pub fn mentions(&self, name: &str) -> bool {
        let mut found = false;
        let terms = self.body.iter().flat_map(Statement::phrases).flatten();
        terms.for_each(|term| term.walk(&mut |term| found |= term.name() == Some(name)));
        found
    }
}

#[derive(Debug)]
pub(crate) enum Statement {
    Plain(Phrase),
    Guard { condition: Phrase, result: Phrase },
    Trap { events: Phrase, result: Phrase },
    Boxing(bool),
}

impl Statement {
    pub fn phrases(&self) -> Vec<&Phrase> {
        match self {
            Self::Plain(phrase) => vec![phrase],
            Self::Guard { condition: first, result } | Self::Trap { events: first, result } => vec![first, result],
            Self::Boxing(_) => Vec::new(),
        }
    }

    /// Whether this is `⍺←…`.
    pub fn is_default_left(&self) -> bool {
        matches!(self, Self::Plain(terms) if terms[0].name() == Some("⍺") && terms.get(1).is_some_and(|term| term.is_glyph('←')))
    }
}
