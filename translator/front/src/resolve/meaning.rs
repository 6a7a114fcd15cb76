//! What a name or a phrase means.

use crate::ir::{Atom, VarId};
use crate::language::{Primitive, Symbol};
use crate::source::Span;
use crate::syntax::Dfn;
use std::rc::Rc;

/// Scopes are numbered in the order they open; the top level is 0.
pub(super) type ScopeId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Array,
    Function,
    Hybrid,
    MonadicOperator,
    DyadicOperator,
}

#[derive(Clone, Debug)]
pub(super) enum Binding {
    Array(Atom),
    Cell(VarId),
    Code(Rc<Code>, Class),
    /// Bound in a control structure that has ended.
    Unsettled,
    Namespace(ScopeId),
}

/// What a phrase means. Functions and operators exist only at translation.
#[derive(Clone, Debug)]
pub(super) enum Entity {
    Array(Atom),
    Code(Rc<Code>),
}

#[derive(Debug)]
pub(super) enum Code {
    Primitive(Primitive),
    Operator(Symbol),
    Dfn {
        dfn: Rc<Dfn>,
        scope: ScopeId,
        name: Option<String>,
    },
    Parameter(VarId),
    Derived(Rc<Code>, Vec<Entity>),
    Curried(Rc<Code>, Entity),
    Outer(Rc<Code>),
    Axis(Rc<Code>, Atom),
    Train(Vec<Entity>),
    /// A function of another namespace, and that one's system variables.
    Within(Rc<Code>, Atom),
    Named(Tacit),
}

/// A train or composition that has a name, and so becomes a function of its own.
#[derive(Debug)]
pub(super) struct Tacit {
    pub name: String,
    pub code: Rc<Code>,
    pub span: Span,
    /// Tells it from every other.
    pub serial: usize,
}

impl Code {
    pub fn dfn(&self) -> Option<&Dfn> {
        match self {
            Self::Dfn { dfn, .. } => Some(dfn),
            Self::Within(code, _) => code.dfn(),
            _ => None,
        }
    }

    /// Whether it only passes arguments and results among its parts, as a train or a composition does.
    pub fn is_composite(&self) -> bool {
        use Entity::{Array as A, Code as F};
        let Self::Derived(operator, operands) = self else { return matches!(self, Self::Train(_)) };
        matches!(
            (&**operator, &operands[..]),
            (Self::Operator(Symbol::Commute | Symbol::Jot), [F(_), ..] | [A(_), F(_)])
                | (Self::Operator(Symbol::Rank | Symbol::Over | Symbol::Behind), [F(_), F(_)])
        )
    }

    /// Whether a part of it reads a literal argument at translation, and so must be expanded where it is applied.
    pub fn reflects(&self) -> bool {
        match self {
            Self::Primitive(function) => {
                matches!(function, Primitive::Execute | Primitive::NameClass | Primitive::NewSpace)
            }
            Self::Train(parts) | Self::Derived(_, parts) => {
                parts.iter().any(|part| matches!(part, Entity::Code(code) if code.reflects()))
            }
            _ => false,
        }
    }

    /// The text of a primitive, or of monadic operators applied to one.
    pub fn spelling(&self) -> Option<String> {
        match self {
            Self::Primitive(primitive) => Some(primitive.to_string()),
            Self::Operator(symbol) => Some(symbol.spelling().into()),
            Self::Named(tacit) => tacit.code.spelling(),
            Self::Derived(operator, operands) => match &operands[..] {
                [Entity::Code(operand)] => Some(operand.spelling()? + &operator.spelling()?),
                _ => None,
            },
            _ => None,
        }
    }
}

pub(super) fn dfn_class(dfn: &Dfn) -> Class {
    let operands = dfn.header.as_ref().map(|header| header.operands.len());
    match operands.map_or_else(|| (dfn.mentions("⍵⍵"), dfn.mentions("⍺⍺")), |count| (count == 2, count == 1)) {
        _ if dfn.is_niladic() => Class::Array,
        (true, _) => Class::DyadicOperator,
        (_, true) => Class::MonadicOperator,
        _ => Class::Function,
    }
}

pub(super) fn symbol_class(symbol: Symbol) -> Class {
    match symbol.operands() {
        _ if symbol.as_function().is_some() => Class::Hybrid,
        1 => Class::MonadicOperator,
        _ => Class::DyadicOperator,
    }
}

pub(super) fn is_special(name: &str) -> bool {
    name.starts_with(['⍺', '⍵', '∇', '⎕'])
}
