//! A phrase as a tree.

use crate::ir::Atom;
use crate::source::Span;
use crate::syntax::{Dfn, Script, Term};
use apl_language::{Class, Primitive, Symbol, SystemName};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub kind: NodeKind,
    pub class: Class,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum NodeKind {
    Literal(Atom),
    Name(String),
    System(SystemName),
    Primitive(Primitive),
    Operator(Symbol),
    Dfn(Arc<Dfn>),
    Strand(Vec<Node>),
    /// Array notation, whose items are evaluated left to right.
    Notation {
        items: Vec<Node>,
        is_block: bool,
    },
    Index(Box<Node>, Vec<Option<Node>>),
    /// An array, then the functions applied to it in turn, each with its left argument.
    Apply(Box<Node>, Vec<(Node, Option<Node>)>),
    /// An operator and its operands.
    Derive(Box<Node>, Vec<Node>),
    /// A dyadic operator and its right operand.
    Curry(Box<Node>, Box<Node>),
    Outer(Box<Node>),
    Axis(Box<Node>, Box<Node>),
    Train(Vec<Node>),
    Assign {
        target: Box<Node>,
        function: Option<Box<Node>>,
        value: Box<Node>,
    },
    Paren(Box<Node>),
    Namespace(Vec<String>, Vec<Node>),
    /// Namespaces, and what to evaluate in them, both bound and as it is written.
    Member(Box<Node>, Box<Node>, Term),
    Fixed(String, Arc<Dfn>),
    Script(Arc<Script>),
}

impl Node {
    /// Whether its last act is an assignment, so that it shows nothing.
    pub fn is_assignment(&self) -> bool {
        match &self.kind {
            NodeKind::Member(_, inner, _) => matches!(inner.without_parentheses().kind, NodeKind::Assign { .. }),
            kind => matches!(kind, NodeKind::Assign { .. }),
        }
    }

    pub fn without_parentheses(&self) -> &Self {
        if let NodeKind::Paren(inner) = &self.kind { inner.without_parentheses() } else { self }
    }
}
