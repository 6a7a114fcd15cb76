//! The parsed program: brackets and statements are known, but not yet what binds to what.

use crate::language::{Number, Primitive, Setting, Symbol, SystemName};
use crate::source::Span;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

pub type Phrase = Vec<Term>;

#[derive(Clone, Debug)]
pub enum TermKind {
    /// A run of numbers.
    Numbers(Vec<Number>),
    Text(String),
    Name(String),
    System(SystemName),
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
    /// `(a:1 ⋄ b:2)`
    Namespace(Vec<String>, Vec<Phrase>),
    /// `space.name` or `space.(…)`, once `space` is known to be an array.
    Member(Phrase, Box<Term>),
}

impl Term {
    pub fn name(&self) -> Option<&str> {
        if let TermKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn is_glyph(&self, glyph: char) -> bool {
        matches!(self.kind, TermKind::Glyph(found) if found == glyph)
    }

    pub fn is_operator(&self, symbol: Symbol) -> bool {
        matches!(self.kind, TermKind::Glyph(glyph) if Symbol::of_glyph(glyph) == Some(symbol))
    }

    /// The built-in function that it spells.
    pub fn primitive(&self) -> Option<Primitive> {
        match self.kind {
            TermKind::Glyph(glyph) => Primitive::of_glyph(glyph),
            TermKind::System(SystemName::Function(function)) => Some(function),
            _ => None,
        }
    }

    /// Visits this term and those in its brackets, but not those in a dfn.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        match &self.kind {
            TermKind::Paren(terms) => terms.iter().for_each(|term| term.walk(visit)),
            TermKind::Namespace(_, parts)
            | TermKind::List(parts)
            | TermKind::Block(parts)
            | TermKind::Brackets(parts) => {
                parts.iter().flatten().for_each(|term| term.walk(visit));
            }
            _ => {}
        }
    }
}

/// The first line of a tradfn.
#[derive(Debug)]
pub struct Header {
    pub name: String,
    pub result: Option<Term>,
    pub is_shy: bool,
    pub left: Option<Term>,
    pub is_left_optional: bool,
    pub right: Option<Term>,
    pub operands: Vec<String>,
    /// Every local name, those above included.
    pub locals: Vec<String>,
    pub settings: Vec<Setting>,
    /// The first system name that it localises and that is not supported.
    pub unsupported: Option<SystemName>,
}

/// A dfn or dop or, with a header, a tradfn or tradop.
#[derive(Debug)]
pub struct Dfn {
    pub header: Option<Header>,
    pub body: Vec<Statement>,
    pub span: Span,
    pub last_line: u32,
}

impl Dfn {
    pub fn is_niladic(&self) -> bool {
        self.header.as_ref().is_some_and(|header| header.right.is_none())
    }

    /// Whether the function has a monadic and a dyadic use.
    pub fn valences(&self) -> (bool, bool) {
        match &self.header {
            Some(header) => (header.left.is_none() || header.is_left_optional, header.left.is_some()),
            None => (!self.mentions("⍺") || self.body.iter().any(Statement::is_default_left), self.mentions("⍺")),
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        let mut found = false;
        let terms = self.body.iter().flat_map(Statement::phrases).flatten();
        // Text counts too, since `⎕NC` and `⍎` read names from it.
        let is_quoted = |term: &Term| name == "⍺" && matches!(&term.kind, TermKind::Text(text) if text.contains(name));
        let (mut quoted, mut reflects) = (false, false);
        terms.for_each(|term| {
            term.walk(&mut |term| {
                found |= term.name() == Some(name);
                quoted |= is_quoted(term);
                reflects |= matches!(term.primitive(), Some(Primitive::Execute | Primitive::NameClass));
            })
        });
        found |= quoted && reflects;
        found
    }
}

#[derive(Debug)]
pub enum Statement {
    Plain(Phrase),
    Guard { condition: Phrase, result: Phrase },
    Trap { events: Phrase, result: Phrase },
    Boxing(bool),
    Tradfn(Rc<Dfn>),
    Control(Control, Span),
}

/// A test, with any `:AndIf` or `:OrIf` tests after it.
#[derive(Debug)]
pub struct Condition {
    pub first: Phrase,
    /// Each later test, after the statements that run only if it is needed.
    pub later: Vec<(Vec<Statement>, Phrase)>,
    pub needs_all: bool,
}

impl Condition {
    fn parts(&self) -> (impl Iterator<Item = &Phrase>, impl Iterator<Item = &[Statement]>) {
        let tests = [&self.first].into_iter().chain(self.later.iter().map(|later| &later.1));
        (tests, self.later.iter().map(|later| &later.0[..]))
    }
}

#[derive(Debug)]
pub struct Case {
    pub is_list: bool,
    pub value: Phrase,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub enum Control {
    If {
        condition: Condition,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// `:While` has an entry test, `:Until` an exit test.
    Loop {
        entry: Option<Condition>,
        body: Vec<Statement>,
        exit: Option<Condition>,
    },
    For {
        names: Phrase,
        in_each: bool,
        items: Phrase,
        body: Vec<Statement>,
    },
    Select {
        subject: Phrase,
        cases: Vec<Case>,
        otherwise: Vec<Statement>,
    },
    Trap {
        events: Phrase,
        body: Vec<Statement>,
        cases: Vec<Case>,
        otherwise: Vec<Statement>,
    },
    Namespace(String, Vec<Statement>),

    Label(String),
    Branch(Phrase),
    Leave,
    Continue,
    Return,
}

impl Control {
    /// Its own phrases, and its blocks.
    pub fn parts(&self) -> (Vec<&Phrase>, Vec<&[Statement]>) {
        let (mut phrases, mut blocks): (Vec<_>, Vec<&[Statement]>) = match self {
            Self::If { then, otherwise, .. } => (Vec::new(), vec![then, otherwise]),
            Self::Loop { body, .. } => (Vec::new(), vec![body]),
            Self::For { names, items, body, .. } => (vec![names, items], vec![body]),
            Self::Select { subject, otherwise, .. } => (vec![subject], vec![otherwise]),
            Self::Trap { events, body, otherwise, .. } => (vec![events], vec![body, otherwise]),
            Self::Branch(target) => (vec![target], Vec::new()),

            Self::Namespace(..) | Self::Label(_) | Self::Leave | Self::Continue | Self::Return => Default::default(),
        };
        let conditions = match self {
            Self::If { condition, .. } => [Some(condition), None],
            Self::Loop { entry, exit, .. } => [entry.as_ref(), exit.as_ref()],
            _ => [None; 2],
        };
        for (tests, preparations) in conditions.into_iter().flatten().map(Condition::parts) {
            phrases.extend(tests);
            blocks.extend(preparations);
        }
        if let Self::Select { cases, .. } | Self::Trap { cases, .. } = self {
            phrases.extend(cases.iter().map(|case| &case.value));
            blocks.extend(cases.iter().map(|case| &case.body[..]));
        }
        (phrases, blocks)
    }
}

impl Statement {
    pub fn phrases(&self) -> Vec<&Phrase> {
        match self {
            Self::Plain(phrase) => vec![phrase],
            Self::Guard { condition: first, result } | Self::Trap { events: first, result } => vec![first, result],
            Self::Boxing(_) | Self::Tradfn(_) => Vec::new(),
            Self::Control(control, _) => {
                let (phrases, blocks) = control.parts();
                phrases.into_iter().chain(blocks.into_iter().flatten().flat_map(Self::phrases)).collect()
            }
        }
    }

    /// Whether this is `⍺←…`.
    pub fn is_default_left(&self) -> bool {
        matches!(self, Self::Plain(terms) if terms[0].name() == Some("⍺") && terms.get(1).is_some_and(|term| term.is_glyph('←')))
    }
}
