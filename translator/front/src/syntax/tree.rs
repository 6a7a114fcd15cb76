//! The parsed program: brackets and statements are known, but not yet what binds to what.

use crate::source::Span;
use apl_language::{Indexing, Number, Primitive, Setting, Symbol, SystemName, Trait, Visibility};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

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
    Dfn(Arc<Dfn>),
    /// `(a:1 ⋄ b:2)`
    Namespace(Vec<String>, Vec<Phrase>),
    /// `space.name` or `space.(…)`, once `space` is known to be an array.
    Member(Phrase, Box<Term>),
    /// `⎕FX` of literal text: a name and its definition.
    Fixed(String, Arc<Dfn>),
    /// `⎕FIX` of literal text.
    Script(Arc<Script>),
}

impl Term {
    pub fn name(&self) -> Option<&str> {
        if let TermKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn text(&self) -> Option<&str> {
        if let TermKind::Text(text) = &self.kind { Some(text) } else { None }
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
    pub traits: Vec<Trait>,
}

/// Tells a definition from every other, even when its text is parsed again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Identity(u64);

impl Identity {
    pub fn new(text: &str, span: Span) -> Self {
        let mut hasher = DefaultHasher::new();
        (text, span.line, span.column).hash(&mut hasher);
        Self(hasher.finish())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScriptKind {
    Namespace,
    Class,
    Interface,
}

#[derive(Debug)]
pub struct Script {
    pub kind: ScriptKind,
    pub name: Option<String>,
    /// The base class and the interfaces.
    pub supertypes: Vec<String>,
    pub body: Vec<Statement>,
    pub text: String,
    pub identity: Identity,
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub visibility: Visibility,
    pub is_read_only: bool,
    pub value: Option<Phrase>,
}

#[derive(Debug)]
pub struct Property {
    pub names: Vec<String>,
    pub visibility: Visibility,
    pub indexing: Indexing,
    pub is_default: bool,
    /// Get, set and shape.
    pub functions: [Option<Arc<Dfn>>; 3],
}

/// A dfn or dop or, with a header, a tradfn or tradop.
#[derive(Debug)]
pub struct Dfn {
    pub header: Option<Header>,
    pub body: Vec<Statement>,
    pub span: Span,
    pub last_line: u32,
    /// As it is written, without a tradfn's `∇`s.
    pub text: String,
    pub identity: Identity,
}

impl Dfn {
    pub fn is_niladic(&self) -> bool {
        self.header.as_ref().is_some_and(|header| header.right.is_none())
    }

    /// How many operands it takes.
    pub fn operands(&self) -> usize {
        match &self.header {
            Some(header) => header.operands.len(),
            None if self.mentions("⍵⍵") => 2,
            None => usize::from(self.mentions("⍺⍺")),
        }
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
    Tradfn(Arc<Dfn>),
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
    With(Phrase, Vec<Statement>),

    Script(Arc<Script>),
    Field(Field),
    Property(Property),
    Include(String),
    Using,
    /// `:Access Public`, of the class that it is in.
    Publish,
    /// `:Implements Constructor`, with any expression after `:Base`.
    Construct(Option<Phrase>),

    /// The start of a line of a tradfn: its number, and any label.
    Line(u32, Option<String>),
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
            Self::With(space, body) => (vec![space], vec![body]),
            Self::Branch(phrase) | Self::Construct(Some(phrase)) | Self::Field(Field { value: Some(phrase), .. }) => {
                (vec![phrase], Vec::new())
            }
            _ => Default::default(),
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

    /// Visits this statement and those in its control structures.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        if let Self::Control(control, _) = self {
            control.parts().1.into_iter().flatten().for_each(|inner| inner.walk(visit));
        }
    }

    /// Whether this is `⍺←…`.
    pub fn is_default_left(&self) -> bool {
        matches!(self, Self::Plain(terms) if terms[0].name() == Some("⍺") && terms.get(1).is_some_and(|term| term.is_glyph('←')))
    }
}
