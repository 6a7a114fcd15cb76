//! Turns a bound tree into steps, right to left.

use super::apply::check_size;
use super::meaning::{Binding, Class, Code, Entity, Tacit};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use crate::ir::{Atom, Table, Value};
use crate::language::{Number, SystemName};
use crate::source::{Fault, Outcome};
use std::rc::Rc;

/// A literal of fewer parts reads better as code.
const FEWEST_TABLE_PARTS: usize = 64;

/// The literal that `node` is, and the number of calls that code would need to build it.
fn table(node: &Node) -> Option<(Table, usize)> {
    let all = |nodes: &[Node], join: &dyn Fn(Vec<Table>) -> Table| {
        let (tables, parts): (_, Vec<_>) = nodes.iter().map(table).collect::<Option<_>>()?;
        Some((join(tables), 1 + parts.iter().sum::<usize>()))
    };
    match &node.kind {
        NodeKind::Literal(Atom::Numbers(numbers)) if numbers.iter().any(|item| matches!(item, Number::Complex(..))) => {
            Some((Table::Strand(numbers.iter().map(|&item| Table::Atom(Atom::Number(item))).collect()), numbers.len()))
        }
        NodeKind::Literal(atom) => Some((Table::Atom(atom.clone()), 1)),
        NodeKind::Paren(inner) => table(inner),
        NodeKind::Strand(items) | NodeKind::Notation { items, is_block: false } => all(items, &Table::Strand),
        NodeKind::Notation { items, is_block: true } => all(items, &Table::Block),
        NodeKind::Namespace(names, values) => all(values, &|values| Table::Namespace(names.clone(), values)),
        _ => None,
    }
}

impl Resolver {
    pub(super) fn entity(&mut self, node: &Node) -> Outcome<Entity> {
        Ok(if node.class == Class::Array { Entity::Array(self.array(node)?) } else { Entity::Code(self.code(node)?) })
    }

    pub(super) fn array(&mut self, node: &Node) -> Outcome<Atom> {
        let value = self.value(node)?;
        Ok(self.atom(value, node.span))
    }

    pub(super) fn indices(&mut self, indices: &[Option<Node>]) -> Outcome<Vec<Option<Atom>>> {
        self.right_to_left(indices, |resolver, index| index.as_ref().map(|index| resolver.array(index)).transpose())
    }

    fn right_to_left<N, T>(&mut self, nodes: &[N], each: impl Fn(&mut Self, &N) -> Outcome<T>) -> Outcome<Vec<T>> {
        let mut results = nodes.iter().rev().map(|node| each(self, node)).collect::<Outcome<Vec<_>>>()?;
        results.reverse();
        Ok(results)
    }

    /// An array expression with its last step not yet taken, so that the caller can return or show it.
    pub(super) fn value(&mut self, node: &Node) -> Outcome<Value> {
        Ok(match &node.kind {
            _ if node.class != Class::Array => return Err(Fault::syntax("an array is needed here", node.span)),
            _ if let Some((table, FEWEST_TABLE_PARTS..)) = table(node) => Value::Table(table),
            NodeKind::Literal(atom) => Value::Atom(atom.clone()),
            NodeKind::Member(space, inner) => {
                Value::Atom(self.in_space(space, inner, None, |resolver, _| resolver.array(inner))?)
            }
            NodeKind::Namespace(names, values) => {
                Value::Namespace(names.clone(), values.iter().map(|value| self.array(value)).collect::<Outcome<_>>()?)
            }
            NodeKind::Name(name) if let Some(space) = self.space_of(name) => Value::Member(space, name.clone()),
            NodeKind::Name(name) => match self.lookup(name, node.span)?.0 {
                Binding::Namespace(_) => {
                    return Err(Fault::unsupported(
                        format!("using the scripted namespace `{name}` as a value"),
                        node.span,
                    ));
                }
                Binding::Array(atom) => Value::Atom(atom),
                Binding::Cell(cell) => Value::Load(cell),
                Binding::Code(code, Class::Array) => self.niladic(&code, node.span)?,
                _ => return Err(Fault::syntax(format!("`{name}` is not an array"), node.span)),
            },
            NodeKind::System(name) => match name {
                SystemName::Niladic(niladic) => Value::Niladic(*niladic),
                SystemName::Setting(setting) => Value::Setting(*setting),
                _ => return Err(Fault::unsupported(format!("input from `{name}`"), node.span)),
            },
            NodeKind::Strand(items) => Value::Strand(self.right_to_left(items, Self::array)?),
            NodeKind::Notation { items, is_block } => {
                let items = items.iter().map(|item| self.array(item)).collect::<Outcome<_>>()?;
                if *is_block { Value::Block(items) } else { Value::Strand(items) }
            }
            NodeKind::Index(array, indices) => {
                let indices = self.indices(indices)?;
                Value::Index(self.array(array)?, indices)
            }
            NodeKind::Apply(argument, calls) => {
                let argument = self.array(argument)?;
                self.calls(argument, calls)?
            }
            NodeKind::Assign { target, function, value } => {
                let value = self.array(value)?;
                let function = function.as_ref().map(|function| self.code(function)).transpose()?;
                self.assign(target, function.as_ref(), value.clone())?;
                Value::Atom(value)
            }
            NodeKind::Paren(inner) => Value::Atom(self.array(inner)?),
            _ => return Err(Fault::syntax("an array is needed here", node.span)),
        })
    }

    pub(super) fn calls(&mut self, argument: Atom, calls: &[(Node, Option<Node>)]) -> Outcome<Value> {
        let mut result = Value::Atom(argument);
        let mut previous = None;
        for (function, left) in calls {
            let w = self.atom(result, previous.unwrap_or(function.span));
            let code = self.code(function)?;
            let a = left.as_ref().map(|left| self.array(left)).transpose()?;
            result = self.apply(&code, a, w, function.span)?;
            previous = Some(function.span);
        }
        Ok(result)
    }

    /// A function or operator. Its array operands are evaluated now.
    pub(super) fn code(&mut self, node: &Node) -> Outcome<Rc<Code>> {
        let not_code = || Err(Fault::syntax("a function is needed here", node.span));
        let code = match &node.kind {
            NodeKind::Name(name) => {
                return if let Binding::Code(code, _) = self.lookup(name, node.span)?.0 {
                    Ok(code)
                } else {
                    not_code()
                };
            }
            NodeKind::Paren(inner) => return self.code(inner),
            NodeKind::Assign { target, value, .. } => {
                let NodeKind::Name(name) = &target.kind else { return not_code() };
                let code = match &value.kind {
                    NodeKind::Dfn(dfn) => {
                        Rc::new(Code::Dfn { dfn: dfn.clone(), scope: self.scope, name: Some(name.clone()) })
                    }
                    _ => match self.code(value)? {
                        code if code.is_composite() && !code.reflects() && name != "⍺" => {
                            let tacit =
                                Tacit { name: name.clone(), code, span: value.span, serial: self.bindings_made };
                            Rc::new(Code::Named(tacit))
                        }
                        code => code,
                    },
                };
                self.check_assignable(name, target.span)?;
                self.define(name, Binding::Code(code.clone(), value.class));
                return Ok(code);
            }
            NodeKind::Primitive(primitive) => Code::Primitive(*primitive),
            NodeKind::Operator(symbol) => Code::Operator(*symbol),
            NodeKind::Dfn(dfn) => Code::Dfn { dfn: dfn.clone(), scope: self.scope, name: None },
            NodeKind::Derive(operator, operands) => {
                let mut operands = self.right_to_left(operands, Self::entity)?;
                let mut operator = self.code(operator)?;
                if let Code::Curried(inner, right) = &*operator.clone() {
                    operands.push(right.clone());
                    operator = inner.clone();
                }
                Code::Derived(operator, operands)
            }
            NodeKind::Curry(operator, right) => {
                let right = self.entity(right)?;
                Code::Curried(self.code(operator)?, right)
            }
            NodeKind::Outer(operand) => Code::Outer(self.code(operand)?),
            NodeKind::Axis(function, axis) => {
                let axis = self.array(axis)?;
                Code::Axis(self.code(function)?, axis)
            }
            NodeKind::Train(tines) => Code::Train(self.right_to_left(tines, Self::entity)?),
            _ => return not_code(),
        };
        check_size(&code, node.span)?;
        Ok(Rc::new(code))
    }
}
