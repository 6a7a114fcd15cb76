//! What a name or a phrase means.

use crate::ir::{Atom, VarId};
use crate::source::Span;
use crate::syntax::Dfn;
use apl_language::{Class, Number, Primitive, Symbol};
use std::rc::Rc;
use std::sync::Arc;

/// Scopes are numbered in the order they open; the top level is 0.
pub(super) type ScopeId = usize;

#[derive(Clone, Debug)]
pub(super) enum Binding {
    Array(Atom),
    Cell(VarId),
    Code(Rc<Code>, Class),
    /// Bound in a control structure that has ended.
    Unsettled,
    Namespace(ScopeId),
    Label(Number),
    /// It is in a table, and is looked for from where it is used.
    Open,
    /// It is in the table of this namespace.
    Member(Atom),
    /// An array or a reference to a function, whichever run time shows.
    Either(Atom, Vec<Class>),
}

/// What a phrase means. Functions and operators exist only at translation, unless they are boxed.
#[derive(Clone, Debug)]
pub(super) enum Entity {
    Array(Atom),
    Code(Rc<Code>),
}

impl Entity {
    /// An operand that arrives at run time, as an array or as a reference to a function.
    pub fn of_variable(var: VarId, is_array: bool) -> Self {
        if is_array { Self::Array(Atom::Var(var)) } else { Self::Code(Code::Held(Atom::Var(var)).into()) }
    }
}

#[derive(Debug)]
pub(super) enum Code {
    Primitive(Primitive),
    Operator(Symbol),
    Dfn {
        dfn: Arc<Dfn>,
        scope: ScopeId,
        name: Option<String>,
    },
    Parameter(VarId),
    Derived(Rc<Code>, Vec<Entity>),
    Curried(Rc<Code>, Entity),
    Outer(Rc<Code>),
    Axis(Rc<Code>, Atom),
    Train(Vec<Entity>),
    /// A function or operator, and the namespaces that it runs in.
    Within(Rc<Code>, Atom),
    /// The function or operator that a reference holds.
    Held(Atom),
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
}

pub(super) fn dfn_class(dfn: &Dfn) -> Class {
    match dfn.operands() {
        _ if dfn.is_niladic() => Class::Array,
        0 => Class::Function,
        1 => Class::MonadicOperator,
        _ => Class::DyadicOperator,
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
    name.starts_with(['⍺', '⍵', '∇', '⎕']) && !name.contains('.')
}

/// Whether `name` stands for a namespace by where it is used.
pub(super) fn is_reference(name: &str) -> bool {
    matches!(name, "#" | "##" | "⎕THIS" | "⎕BASE")
}
