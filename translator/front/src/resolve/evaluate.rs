//! Turns a bound tree into steps, right to left.

use super::apply::check_size;
use super::meaning::{Binding, Code, Entity, Tacit, dfn_class, is_reference};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use super::usage::Sign;
use crate::ir::{Atom, Holder, Open, Reading, Table, Value};
use crate::source::{Fault, Outcome};
use apl_language::{Assignment, Class, Number, Primitive, SystemName};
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

fn has_fraction(atom: &Atom) -> bool {
    let numbers = match atom {
        Atom::Number(number) => std::slice::from_ref(number),
        Atom::Numbers(numbers) => numbers,
        _ => &[],
    };
    numbers.iter().all(|number| number.is_real()) && numbers.iter().any(|number| matches!(number, Number::Float(_)))
}

impl Resolver<'_> {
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
            // Conjugation gives a fraction the type that `⎕FR` asks for.
            NodeKind::Literal(atom)
                if has_fraction(atom) && (self.survey.has(Sign::Decimals) || self.tables.is_some()) =>
            {
                Value::Call(self.decimally(crate::ir::Fun::Primitive(Primitive::Plus)), vec![atom.clone()])
            }
            NodeKind::Literal(atom) => Value::Atom(atom.clone()),
            NodeKind::Member(..) if let Some(open) = self.named_member(node)? => Value::Open(open, Reading::Array),
            NodeKind::Member(space, _, term) => self.member_value(space, term)?,
            NodeKind::Namespace(names, values) => {
                self.demand_spaces();
                let member = |(name, value): (&String, &Node)| {
                    self.count_class(name, super::demands::Owner::Member, value.class);
                    if value.class == Class::Array {
                        return self.array(value);
                    }
                    let (open, code) = (
                        Open { holder: Holder::Space(Atom::int(0)), name: name.clone() },
                        self.code_for_member(name, value)?,
                    );
                    self.boxed_for(&open, &code, value.class, value.span)
                };
                Value::Namespace(names.clone(), names.iter().zip(values).map(member).collect::<Outcome<_>>()?)
            }
            NodeKind::Fixed(name, dfn) => {
                let code = Code::Dfn { dfn: dfn.clone(), scope: self.home(), name: Some(name.clone()) };
                let function = self.boxed(&code.into(), dfn_class(dfn), node.span)?;
                self.define_global(name, function, dfn_class(dfn), node.span);
                Value::call(Primitive::Hide, [Atom::Text(name.clone())])
            }
            NodeKind::Script(script) => Value::call(Primitive::Hide, [self.fixed_script(script, node.span)]),
            NodeKind::Name(name) => match self.lookup(name, node.span)?.0 {
                binding if let Some(open) = self.open(name, &binding) => {
                    self.wanted.exposes_all |=
                        matches!(&*open.name, "#" | "##") || (is_reference(name) && !self.is_in_class());
                    Value::Open(open, Reading::Array)
                }
                Binding::Namespace(scope) => Value::Atom(self.exposed(scope)),
                Binding::Array(atom) | Binding::Either(atom, _) => Value::Atom(atom),
                Binding::Label(line) => Value::Atom(Atom::Number(line)),
                Binding::Cell(cell) => {
                    self.loaded.insert(cell);
                    Value::Load(cell)
                }
                Binding::Code(code, Class::Array) => self.niladic(&code, node.span)?,
                _ => return Err(Fault::syntax(format!("`{name}` is not an array"), node.span)),
            },
            NodeKind::System(name) => match name {
                SystemName::Niladic(niladic) => Value::Niladic(*niladic),
                SystemName::Setting(setting) => Value::Setting(*setting),
                _ => {
                    let line = self.atom(Value::Niladic(apl_language::Niladic::PromptedLine), node.span);
                    Value::Call(self.seeing(Primitive::Execute), vec![line])
                }
            },
            NodeKind::Strand(items) => Value::Strand(self.right_to_left(items, Self::array)?),
            NodeKind::Notation { items, is_block } => {
                let items = items.iter().map(|item| self.array(item)).collect::<Outcome<_>>()?;
                if *is_block { Value::Block(items) } else { Value::Strand(items) }
            }
            NodeKind::Index(array, indices) => {
                let indices = self.indices(indices)?;
                match self.indexed_property(array)? {
                    Some(open) => Value::Open(open, Reading::At(indices)),
                    None if self.survey.has(Sign::HasDefaultProperty) => Value::Open(
                        Open { holder: Holder::Space(self.array(array)?), name: String::new() },
                        Reading::At(indices),
                    ),
                    None => Value::Index(self.array(array)?, indices),
                }
            }
            NodeKind::Apply(argument, calls) => {
                let wants_code = std::mem::take(&mut self.wants_code);
                let argument = self.array(argument)?;
                self.executes_code = wants_code && calls.len() == 1;
                let mut value = self.calls(argument, calls)?;
                self.executes_code = false;
                if wants_code {
                    super::reflect::widen_evaluation(&mut value, Primitive::EvaluateCode);
                }
                value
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

    /// The place of `node` in a table, if it is a name that may be a property that takes indices.
    pub(super) fn indexed_property(&mut self, node: &Node) -> Outcome<Option<Open>> {
        let may_be_one = |name: &str| {
            let name = name.rsplit('.').next().unwrap_or(name);
            self.tables.is_some()
                || self.survey.has(Sign::HasDefaultProperty)
                || self.survey.whole.indexed_properties.contains(name)
        };
        match &node.kind {
            NodeKind::Member(_, inner, _) if matches!(&inner.kind, NodeKind::Name(name) if may_be_one(name)) => {
                self.named_member(node)
            }
            NodeKind::Name(name) if may_be_one(name) => Ok(self.find(name).and_then(|found| self.open(name, &found.0))),
            _ => Ok(None),
        }
    }

    /// Whether `⎕THIS` is sure not to be a static namespace.
    fn is_in_class(&self) -> bool {
        use super::scope::{ScopeKind, Table};
        matches!(self.scopes[self.home()].kind, ScopeKind::Table(Table::Script | Table::Inside(_)))
    }

    /// A function that is to be a member of another namespace. A dfn that is written there runs there.
    fn code_for_member(&mut self, name: &str, value: &Node) -> Outcome<Rc<Code>> {
        let NodeKind::Dfn(dfn) = &value.kind else { return self.code(value) };
        Ok(Rc::new(Code::Dfn { dfn: dfn.clone(), scope: self.inside(), name: Some(name.into()) }))
    }

    /// `target←value`, where the value is a function or an operator.
    fn name_code(&mut self, target: &Node, value: &Node) -> Outcome<Rc<Code>> {
        let name = match &target.kind {
            NodeKind::Member(_, _, term) => {
                let code = self.code_for_member(term.name().unwrap_or_default(), value)?;
                if let Some(open) = self.named_member(target)? {
                    let function = self.boxed_for(&open, &code, value.class, target.span)?;
                    self.write(open, Assignment::Assign, function, value.class, target.span);
                }
                return Ok(code);
            }
            NodeKind::Name(name) => name,
            _ => return Err(Fault::syntax("a function is needed here", target.span)),
        };
        let code = match (&value.kind, name.rsplit_once('.')) {
            (NodeKind::Dfn(_), Some((space, member))) => {
                if let Some((Binding::Namespace(scope), _)) = self.find(space) {
                    self.exposed(scope);
                }
                self.code_for_member(member, value)?
            }
            (NodeKind::Dfn(dfn), None) => {
                Rc::new(Code::Dfn { dfn: dfn.clone(), scope: self.scope, name: Some(name.clone()) })
            }
            _ => match self.code(value)? {
                code if code.is_composite() && !code.reflects() && name != "⍺" => Rc::new(Code::Named(Tacit {
                    name: name.clone(),
                    code,
                    span: value.span,
                    serial: self.bindings_made,
                })),
                code => code,
            },
        };
        self.assign_code(name, &code, value.class, target.span).map(|()| code)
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
            NodeKind::Name(name) => match self.lookup(name, node.span)?.0 {
                Binding::Code(code, _) => return Ok(code),
                Binding::Either(reference, _) => Code::Held(reference),
                binding if let Some(open) = self.open(name, &binding) => {
                    Code::Held(self.atom(Value::Open(open, Reading::Code), node.span))
                }
                _ => return not_code(),
            },
            NodeKind::Member(..) if let Some(open) = self.named_member(node)? => {
                Code::Held(self.atom(Value::Open(open, Reading::Code), node.span))
            }
            NodeKind::Member(space, inner, term) => self.member_code(space, inner, term)?,
            NodeKind::Paren(inner) => return self.code(inner),
            NodeKind::Assign { target, value, .. } => return self.name_code(target, value),
            NodeKind::Primitive(primitive) => Code::Primitive(*primitive),
            NodeKind::Operator(symbol) => Code::Operator(*symbol),
            NodeKind::Dfn(dfn) => Code::Dfn { dfn: dfn.clone(), scope: self.scope, name: None },
            NodeKind::Derive(operator, operands) => {
                let (operands, operator) = (self.right_to_left(operands, Self::entity)?, self.code(operator)?);
                self.derive(operator, operands, node.span)?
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
