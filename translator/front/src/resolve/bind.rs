//! Binds the terms of a phrase into a tree, by the class of each and Dyalog's binding strengths.

use super::meaning::{dfn_class, symbol_class};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use crate::ir::Atom;
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Term, TermKind};
use apl_language::{Class, Niladic, Primitive, Symbol, SystemName};
use std::collections::HashMap;

/// A bound term, or one that still waits for its neighbour.
enum Item {
    Node(Node),
    /// Numbers that join a strand one by one.
    Numbers(Node),
    Brackets(Vec<Option<Node>>, Span),
    Outer(Span),
}

pub(super) struct Binder<'r, 'a> {
    pub resolver: &'r mut Resolver<'a>,
    /// The classes of names assigned further right in the statement.
    pub assigned: HashMap<String, Class>,
}

impl Resolver<'_> {
    pub(super) fn bind(&mut self, terms: &[Term]) -> Outcome<Node> {
        Binder::new(self).phrase(terms)
    }
}

impl<'r, 'a> Binder<'r, 'a> {
    pub fn new(resolver: &'r mut Resolver<'a>) -> Self {
        Self { resolver, assigned: HashMap::new() }
    }

    /// The class of a name; an unknown one counts as an array until it is read.
    pub fn name_class(&mut self, name: &str) -> Class {
        self.assigned.get(name).copied().unwrap_or_else(|| self.resolver.class_of(name))
    }

    pub fn phrase(&mut self, terms: &[Term]) -> Outcome<Node> {
        let dotted = terms.iter().any(|term| term.is_operator(Symbol::Dot)).then(|| self.dotted(terms));
        let mut terms = dotted.as_deref().unwrap_or(terms);
        let mut rest = None;
        while let Some(arrow) = terms.iter().rposition(|term| term.is_glyph('←')) {
            if rest.is_none() && arrow + 1 == terms.len() {
                return Err(Fault::syntax("`←` has nothing to assign", terms[arrow].span));
            }
            let value = self.expression(&terms[arrow + 1..], rest)?;
            let (start, assignment) = self.assignment(&terms[..arrow], value, terms[arrow].span)?;
            (terms, rest) = (&terms[..start], Some(assignment));
        }
        self.expression(terms, rest)
    }

    /// Binds terms that hold no assignment, followed by `rest`.
    pub fn expression(&mut self, terms: &[Term], rest: Option<Node>) -> Outcome<Node> {
        let mut items = terms.iter().rev().map(|term| self.item(term)).collect::<Outcome<Vec<_>>>()?;
        items.reverse();
        // `⎕OFF` is a function if there is anything on its right.
        for item in items.iter_mut().rev().skip(usize::from(rest.is_none())) {
            if let Item::Node(node) = item
                && matches!(node.kind, NodeKind::System(SystemName::Niladic(Niladic::Off)))
            {
                *node = function(NodeKind::Primitive(Primitive::Off), node.span);
            }
        }
        let mut items = strands(items);
        items.extend(rest.map(Item::Node));
        applications(operators(items)?)
    }

    fn item(&mut self, term: &Term) -> Outcome<Item> {
        let span = term.span;
        let array = |kind| (kind, Class::Array);
        let (kind, class) = match &term.kind {
            TermKind::Numbers(run) if run.len() == 1 => array(NodeKind::Literal(Atom::Number(run[0]))),
            TermKind::Numbers(run) => {
                let kind = NodeKind::Literal(Atom::Numbers(run.clone()));
                return Ok(Item::Numbers(Node { kind, class: Class::Array, span }));
            }
            TermKind::Text(text) => array(NodeKind::Literal(match text.parse() {
                Ok(character) => Atom::Char(character),
                Err(_) => Atom::Text(text.clone()),
            })),
            TermKind::Name(name) => (NodeKind::Name(name.clone()), self.name_class(name)),
            TermKind::System(name) => match name {
                SystemName::Function(primitive) => (NodeKind::Primitive(*primitive), Class::Function),
                SystemName::Operator(symbol) => (NodeKind::Operator(*symbol), symbol_class(*symbol)),
                SystemName::Niladic(_) | SystemName::Setting(_) | SystemName::Quad => {
                    array(NodeKind::System(name.clone()))
                }
                SystemName::Unsupported(_) => {
                    let help = "`⎕CY` takes literal names, from those that the manual lists for 'dfns', or from \
                        a source file or folder that is beside this one or on APL2RS_PATH";
                    let help = name.to_string().contains("⎕CY").then(|| help.into());
                    return Err(Fault { help, ..Fault::unsupported(format!("`{name}`"), span) });
                }
            },
            TermKind::Glyph('⍬') => array(NodeKind::Literal(Atom::Numbers(Vec::new()))),
            TermKind::Glyph(glyph) => match (Symbol::of_glyph(*glyph), term.primitive()) {
                (Some(symbol), _) => (NodeKind::Operator(symbol), symbol_class(symbol)),
                (_, Some(primitive)) => (NodeKind::Primitive(primitive), Class::Function),
                _ => return Err(Fault::unsupported(format!("`{glyph}`"), span)),
            },
            TermKind::Member(space, inner) => self.member(space, inner)?,
            TermKind::Fixed(name, dfn) => array(NodeKind::Fixed(name.clone(), dfn.clone())),
            TermKind::Script(script) => array(NodeKind::Script(script.clone())),
            TermKind::Namespace(names, values) => array(NodeKind::Namespace(
                names.clone(),
                values.iter().map(|value| self.phrase(value)).collect::<Outcome<_>>()?,
            )),
            TermKind::Outer => return Ok(Item::Outer(span)),
            TermKind::Paren(terms) => {
                let inner = self.phrase(terms)?;
                let class = if inner.class == Class::Hybrid { Class::Function } else { inner.class };
                (NodeKind::Paren(inner.into()), class)
            }
            TermKind::List(parts) | TermKind::Block(parts) => {
                let items = parts.iter().map(|part| self.phrase(part)).collect::<Outcome<_>>()?;
                array(NodeKind::Notation { items, is_block: matches!(term.kind, TermKind::Block(_)) })
            }
            TermKind::Brackets(parts) => {
                let indices = parts.iter().map(|part| (!part.is_empty()).then(|| self.phrase(part)).transpose());
                return Ok(Item::Brackets(indices.collect::<Outcome<_>>()?, span));
            }
            TermKind::Dfn(dfn) => (NodeKind::Dfn(dfn.clone()), dfn_class(dfn)),
        };
        Ok(Item::Node(Node { kind, class, span }))
    }
}

/// Attaches brackets to arrays and joins neighbouring arrays.
fn strands(items: Vec<Item>) -> Vec<Item> {
    let mut bound = Vec::new();
    // Each array, and whether it is a run of numbers.
    let mut run: Vec<(Node, bool)> = Vec::new();
    // Brackets index the arrays since the last brackets: `a b[1] c[2]` is `((a b)[1])(c[2])`.
    let mut indexed = 0;
    for item in items {
        match item {
            Item::Node(node) if node.class == Class::Array => run.push((node, false)),
            Item::Numbers(node) => run.push((node, true)),
            Item::Brackets(indices, span) if !run.is_empty() => {
                let kind = strand(run.split_off(indexed.min(run.len() - 1)))
                    .map(|array| NodeKind::Index(array.into(), indices));
                run.extend(kind.map(|kind| (Node { kind, class: Class::Array, span }, false)));
                indexed = run.len();
            }
            other => {
                indexed = 0;
                bound.extend(strand(std::mem::take(&mut run)).map(Item::Node));
                bound.push(other);
            }
        }
    }
    bound.extend(strand(run).map(Item::Node));
    bound
}

fn strand(mut run: Vec<(Node, bool)>) -> Option<Node> {
    if run.len() < 2 {
        return run.pop().map(|(node, _)| node);
    }
    let span = run[0].0.span;
    let items = run.into_iter().flat_map(|(node, is_numbers)| match &node.kind {
        NodeKind::Literal(Atom::Numbers(numbers)) if is_numbers => {
            let literal = |&number| NodeKind::Literal(Atom::Number(number));
            numbers.iter().map(|number| Node { kind: literal(number), class: Class::Array, span }).collect()
        }
        _ => vec![node],
    });
    Some(Node { kind: NodeKind::Strand(items.collect()), class: Class::Array, span })
}

fn function(kind: NodeKind, span: Span) -> Node {
    Node { kind, class: Class::Function, span }
}

/// Gives operators their operands, left to right.
fn operators(items: Vec<Item>) -> Outcome<Vec<Node>> {
    let is_alone = items.len() == 1;
    let mut bound: Vec<Node> = Vec::new();
    let mut items = items.into_iter();
    while let Some(item) = items.next() {
        let after_function = bound.last().is_some_and(|node| node.class == Class::Function);
        let mut node = match item {
            Item::Node(node) | Item::Numbers(node) if is_alone => return Ok(vec![node]),
            Item::Node(node) | Item::Numbers(node) => node,
            Item::Outer(span) => function(NodeKind::Outer(right_operand(&mut items, span)?.into()), span),
            Item::Brackets(mut indices, span) => match (bound.pop(), indices.pop().flatten()) {
                (Some(operand), Some(axis)) if after_function && indices.is_empty() => {
                    let at = operand.span;
                    function(NodeKind::Axis(operand.into(), axis.into()), at)
                }
                _ => return Err(Fault::syntax("brackets need an array to index, or a function and one axis", span)),
            },
        };
        let span = node.span;
        match node.class {
            Class::Hybrid if !after_function => node.class = Class::Function,
            Class::Hybrid | Class::MonadicOperator => {
                let left = bound.pop().ok_or_else(|| Fault::syntax("the operator has no left operand", span))?;
                node = function(NodeKind::Derive(node.into(), vec![left]), span);
            }
            Class::DyadicOperator => {
                let right = right_operand(&mut items, span)?;
                node = match bound.pop() {
                    Some(left) => function(NodeKind::Derive(node.into(), vec![left, right]), span),
                    None if items.len() == 0 => {
                        Node { kind: NodeKind::Curry(node.into(), right.into()), class: Class::MonadicOperator, span }
                    }
                    None => return Err(Fault::syntax("the operator has no left operand", span)),
                };
            }
            Class::Array | Class::Function => {}
        }
        bound.push(node);
    }
    Ok(bound)
}

fn right_operand(items: &mut impl Iterator<Item = Item>, operator: Span) -> Outcome<Node> {
    match items.next() {
        Some(Item::Node(node)) if matches!(node.class, Class::Array | Class::Function) => Ok(node),
        Some(Item::Node(node)) if node.class == Class::Hybrid => Ok(function(node.kind, node.span)),
        Some(Item::Outer(span)) => Ok(function(NodeKind::Outer(right_operand(items, span)?.into()), span)),
        _ => Err(Fault::syntax("the operator has no right operand", operator)),
    }
}

/// Applies functions to arrays right to left, or makes a train if the last node is a function.
fn applications(mut nodes: Vec<Node>) -> Outcome<Node> {
    let mut right = nodes.pop().expect("a phrase holds a term");
    if nodes.is_empty() {
        return Ok(right);
    }
    if right.class == Class::Array {
        let mut calls = Vec::new();
        let mut span = right.span;
        while let Some(function) = nodes.pop() {
            if function.class != Class::Function {
                return Err(Fault::syntax("a function is missing after this array", function.span));
            }
            span = function.span;
            calls.push((function, nodes.pop_if(|node| node.class == Class::Array)));
        }
        return Ok(Node { kind: NodeKind::Apply(right.into(), calls), class: Class::Array, span });
    }
    let last = right.span;
    while let Some(middle) = nodes.pop() {
        if middle.class != Class::Function {
            return Err(Fault { span: last, ..lacks_argument(&right) });
        }
        let span = middle.span;
        right = function(NodeKind::Train(nodes.pop().into_iter().chain([middle, right]).collect()), span);
    }
    Ok(right)
}

/// The mistake of a function with nothing on its right.
pub(super) fn lacks_argument(function: &Node) -> Fault {
    let fault = Fault::syntax("the function has no right argument", function.span);
    match &function.kind {
        NodeKind::Derive(_, operands) if operands.get(1).is_some_and(|operand| operand.class == Class::Array) => {
            fault.with_help("if the operand took it, put `⊢` between them")
        }
        _ => fault,
    }
}
