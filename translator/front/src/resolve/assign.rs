//! Every form of array assignment.

use super::meaning::{Binding, Code, Entity, is_reference, is_special};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use super::selectors::followed_parts;
use super::usage::Sign;
use crate::ir::{Action, Atom, Change, Holder, Open, Place, Storage, Value};
use crate::source::{Fault, Outcome, Span};
use apl_language::{Assignment, Class, Niladic, Primitive, Setting, Symbol, SystemName, Valence};
use std::rc::Rc;

/// The name that a selection is taken from.
pub(super) fn selected_name(node: &Node) -> Outcome<&Node> {
    match &node.kind {
        NodeKind::System(SystemName::Setting(Setting::Rl)) => {
            Err(Fault::syntax("`⎕RL` can only be assigned as a whole", node.span))
        }
        NodeKind::Name(_) | NodeKind::Member(..) | NodeKind::System(SystemName::Setting(_)) => Ok(node),
        NodeKind::Paren(inner) | NodeKind::Index(inner, _) | NodeKind::Apply(inner, _) => selected_name(inner),
        _ => Err(Fault::syntax("this cannot be assigned to", node.span)),
    }
}

fn is_scalar_function(code: &Code) -> bool {
    matches!(code, Code::Primitive(function) if function.yields(2).is_some())
}

fn is_primitive(node: &Node, wanted: Primitive) -> bool {
    matches!(node.without_parentheses().kind, NodeKind::Primitive(primitive) if primitive == wanted)
}

/// Whether a selection reaches inside the array's items.
fn is_deep(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Paren(inner) => is_deep(inner),
        NodeKind::Index(inner, _) => is_deep(inner),
        NodeKind::Apply(inner, calls) => is_deep(inner) || calls.iter().any(reaches_inside),
        _ => false,
    }
}

fn reaches_inside((function, left): &(Node, Option<Node>)) -> bool {
    matches!(&function.without_parentheses().kind, NodeKind::Derive(operator, _) if matches!(operator.kind, NodeKind::Operator(Symbol::Each)))
        || is_primitive(function, Primitive::Pick)
        || (left.is_none() && (is_primitive(function, Primitive::Member) || is_primitive(function, Primitive::Take)))
}

/// How many levels the `¨` in a selection's last function select within. With `⊃`, the innermost gives whole items.
fn eaches(node: &Node) -> usize {
    let NodeKind::Apply(_, calls) = &node.kind else { return 0 };
    let (mut function, mut count) = (calls.last().map_or(node, |call| call.0.without_parentheses()), 0);
    while let NodeKind::Derive(operator, operands) = &function.kind
        && matches!(operator.kind, NodeKind::Operator(Symbol::Each))
    {
        (function, count) = (operands[0].without_parentheses(), count + 1);
    }
    let keeps_items = matches!(function.kind, NodeKind::Primitive(_) | NodeKind::Operator(_))
        && !is_primitive(function, Primitive::Pick);
    if keeps_items { count } else { count.saturating_sub(1) }
}

impl Resolver<'_> {
    pub(super) fn check_assignable(&mut self, name: &str, span: Span) -> Outcome<()> {
        if name.starts_with("self") && name.contains(apl_language::FIELD_MARK) {
            self.assigned_fields.push((name.into(), span));
        }
        if name.rsplit('.').next().is_some_and(is_reference) || is_special(name) && !(name == "⍺" && self.in_dfn()) {
            return Err(Fault::syntax(format!("`{name}` cannot be assigned to"), span));
        }
        Ok(())
    }

    pub(super) fn assign(&mut self, target: &Node, function: Option<&Rc<Code>>, value: Atom) -> Outcome<()> {
        let target = target.without_parentheses();
        let span = target.span;
        match (&target.kind, function) {
            (NodeKind::Member(..), _)
                if function.is_none_or(|code| is_scalar_function(code))
                    && let Some(open) = self.named_member(target)? =>
            {
                let old = function.map(|_| self.atom(Value::Open(open.clone(), crate::ir::Reading::Array), span));
                let value = function.map_or(Ok(value.clone()), |function| self.applied(function, old, value, span))?;
                self.write(open, Assignment::Assign, value, Class::Array, span);
                Ok(())
            }
            (NodeKind::Member(space, inner, term), _) => {
                let is_primitive = |code: &&Rc<Code>| matches!(***code, Code::Primitive(_));
                let here = function.filter(|code| !is_primitive(code)).map(|_| self.this(span));
                let function =
                    function.map(|code| here.map_or(code.clone(), |here| Code::Within(code.clone(), here).into()));
                let spaces = self.spaces(space, term)?;
                let each = self.in_spaces(spaces, Some(value), span, |resolver, share| {
                    resolver.assign(inner, function.as_ref(), share.unwrap_or(Atom::int(0)))?;
                    resolver.push(Action::Return { value: Value::Atom(Atom::int(0)), shy: false }, span);
                    Ok(())
                })?;
                self.push(Action::Perform(each), span);
                Ok(())
            }
            (NodeKind::Name(name), Some(function))
                if let Code::Primitive(join @ (Primitive::Catenate | Primitive::CatenateFirst)) = **function
                    && let Some(place) = self.place_of(name, span)? =>
            {
                let change = if join == Primitive::Catenate { Change::Appended } else { Change::AppendedCells(None) };
                self.push(Action::Update { place, change, value }, span);
                Ok(())
            }
            // Nothing is read, so the name need not have a value yet.
            (NodeKind::Name(name), Some(function))
                if matches!(**function, Code::Primitive(Primitive::Right))
                    && self.find(name).is_none_or(|found| matches!(found.0, Binding::Open | Binding::Member(_)))
                    && !is_special(name)
                    && (self.hosts.is_none() || self.given.open.contains(name)) =>
            {
                let binding = self.find(name).map(|found| found.0).unwrap_or_else(|| {
                    self.wanted.open.extend(name.rsplit('.').next().map(String::from));
                    Binding::Open
                });
                self.open(name, &binding)
                    .into_iter()
                    .for_each(|open| self.write(open, Assignment::Assign, value.clone(), Class::Array, span));
                Ok(())
            }
            (NodeKind::Strand(targets), _) => {
                let vars: Vec<_> = targets.iter().map(|_| self.program.variable(None, Storage::Array)).collect();
                self.push(Action::Unpack(vars.clone(), value), span);
                targets.iter().zip(vars).try_for_each(|(target, var)| self.assign(target, function, Atom::Var(var)))
            }
            (NodeKind::Name(_) | NodeKind::System(_), Some(function)) => {
                let new = self.modified(target, function, value, span)?;
                match &target.kind {
                    NodeKind::Name(name) => match self.place_of(name, span)? {
                        Some(Place::Cell(cell)) => self.push(Action::Store(cell, new), span),
                        Some(Place::Open(open)) => self.write(open, Assignment::Assign, new, Class::Array, span),
                        _ => self.assign(target, None, new)?,
                    },
                    _ => self.assign(target, None, new)?,
                }
                Ok(())
            }
            (NodeKind::Name(name), None) => self.assign_name(name, value, span),
            (NodeKind::System(name), None) => {
                let action = match name {
                    SystemName::Setting(setting) => {
                        self.demand_spaces();
                        Action::Set(*setting, value)
                    }
                    SystemName::Quad => Action::Print(value),
                    SystemName::Niladic(Niladic::InputLine) => Action::Prompt(value),
                    _ => return Err(Fault::syntax(format!("`{name}` cannot be assigned to"), span)),
                };
                self.push(action, span);
                Ok(())
            }
            _ => self.assign_part(target, function, value),
        }
    }

    /// Notes the Rust values of which a statement's assignment changes only a copy.
    pub(super) fn note_copies(&mut self, target: &Node) {
        match (&target.without_parentheses().kind, selected_name(target).map(|root| &root.kind)) {
            (NodeKind::Strand(targets), _) => targets.iter().for_each(|target| self.note_copies(target)),
            (_, Ok(NodeKind::Name(name))) if self.hosts.iter().flatten().any(|host| host.name == *name) => {
                self.unread_copies.push((name.clone(), target.span))
            }
            _ => {}
        }
    }

    /// The new value in `target function←value`.
    fn modified(&mut self, target: &Node, function: &Code, value: Atom, span: Span) -> Outcome<Atom> {
        let old = self.array(target)?;
        self.applied(function, Some(old), value, span)
    }

    pub(super) fn assign_name(&mut self, name: &str, value: Atom, span: Span) -> Outcome<()> {
        self.check_assignable(name, span)?;
        if let Some((open, writing)) = self.table_for(name) {
            self.write(open, writing, value, Class::Array, span);
            return Ok(());
        }
        let scope = &self.scopes[self.scope];
        let is_shared = scope.namespace().is_some_and(|namespace| namespace.script.is_some());
        let needs_cell = is_shared || scope.changeable.contains(name) || self.survey.has(Sign::HasDefaultProperty);
        let known = match scope.names.get(name) {
            None if !self.in_dfn() || name.contains('.') => self.find(name).map(|found| found.0),
            own => own.map(|entry| entry.0.clone()),
        };
        if let Some(Binding::Cell(cell)) = known {
            self.push(Action::Store(cell, value), span);
        } else if needs_cell && !is_special(name) {
            self.check_cell(name);
            let cell = self.program.variable(Some(name), Storage::Cell);
            self.push(Action::Declare(cell), span);
            self.push(Action::Store(cell, value), span);
            self.define(name, Binding::Cell(cell));
        } else {
            let var = match value {
                Atom::Var(var) => var,
                literal => {
                    let var = self.program.variable(None, Storage::Array);
                    self.push(Action::Let(var, Value::Atom(literal)), span);
                    var
                }
            };
            self.program.variables[var.0].name.get_or_insert_with(|| name.into());
            self.define(name, Binding::Array(Atom::Var(var)));
            self.publish(name, &Entity::Array(Atom::Var(var)), Class::Array, span);
        }
        Ok(())
    }

    /// Where a name that is being changed is, or `None` if it is local and can simply be bound again.
    pub(super) fn place_of(&mut self, name: &str, span: Span) -> Outcome<Option<Place>> {
        self.check_assignable(name, span)?;
        Ok(match self.lookup(name, span)? {
            (Binding::Cell(cell), _) => Some(Place::Cell(cell)),
            (binding, _) if let Some(open) = self.open(name, &binding) => Some(self.open_place(open)),
            (_, scope) if scope == self.scope => None,
            (_, _)
                if is_special(name)
                    || self.hosts.iter().flatten().any(|host| host.name == name)
                        && self.scopes[0].serial(name) == 0 =>
            {
                return Err(Fault::unsupported(format!("changing `{name}` from this dfn"), span));
            }
            (_, scope) => {
                self.demand_open(scope, name.rsplit('.').next().unwrap_or(name));
                Some(Place::Open(Open { holder: Holder::Dynamic, name: name.into() }))
            }
        })
    }

    fn open_place(&mut self, open: Open) -> Place {
        self.wanted.written.insert(open.name.clone());
        Place::Open(open)
    }

    fn assign_part(&mut self, target: &Node, function: Option<&Rc<Code>>, value: Atom) -> Outcome<()> {
        let root = selected_name(target)?;
        if let (NodeKind::Name(_), NodeKind::Apply(_, calls)) = (&root.kind, &target.kind)
            && self.survey.has(Sign::HasDefaultProperty)
            && calls.first().is_some_and(|call| is_primitive(&call.0, Primitive::Index))
        {
            return self.assign_through_default(target, function, value);
        }
        if let (NodeKind::Index(array, _), Some(code)) = (&target.kind, function) {
            let through_property = |resolver: &mut Self| {
                // As in an array, the function applies to each item.
                let each = Code::Derived(Code::Operator(Symbol::Each).into(), vec![Entity::Code(code.clone())]);
                let new = resolver.modified(target, &each, value.clone(), root.span)?;
                resolver.assign_part(target, None, new)
            };
            let may_have_default = match &array.kind {
                _ if self.names_indexed_property(array) => return through_property(self),
                NodeKind::Name(_) => self.survey.has(Sign::HasDefaultProperty) || self.tables.is_some(),
                NodeKind::Member(..) => self.survey.has(Sign::HasDefaultProperty),
                _ => false,
            };
            if may_have_default {
                return self.assign_unless_reference(target, function, value.clone(), through_property);
            }
        }
        self.assign_selection(target, function, value)
    }

    pub(super) fn assign_selection(&mut self, target: &Node, function: Option<&Rc<Code>>, value: Atom) -> Outcome<()> {
        let root = selected_name(target)?;
        let span = root.span;
        let change = match (&target.kind, function) {
            (NodeKind::Index(array, indices), None) if self.assign_property(array, indices, &value)? => return Ok(()),
            (NodeKind::Index(array, indices), None)
                if matches!(array.kind, NodeKind::Name(_) | NodeKind::Member(..)) =>
            {
                Change::Indexed(self.indices(indices)?)
            }
            (NodeKind::Index(array, indices), Some(code))
                if matches!(array.kind, NodeKind::Name(_) | NodeKind::Member(..)) =>
            {
                Change::IndexedModified(self.indices(indices)?, self.lower(code, Valence::Dyadic, span)?)
            }
            (NodeKind::Apply(array, calls), None)
                if let (NodeKind::Name(_), [(pick, Some(path))]) = (&array.kind, &calls[..])
                    && is_primitive(pick, Primitive::Pick) =>
            {
                Change::AlongPath(self.array(path)?)
            }
            _ if let Some(parts) = followed_parts(target, function.is_some()) => {
                let selectors = self.selectors(&parts)?;
                Change::Through(selectors, function.map(|code| self.lower(code, Valence::Dyadic, span)).transpose()?)
            }
            (NodeKind::Apply(array, calls), _)
                if calls.last().is_some_and(|call| is_primitive(&call.0, Primitive::Pick)) =>
            {
                let (pick, inner) = (&calls[calls.len() - 1], &calls[..calls.len() - 1]);
                if let Some(function) = function {
                    let new = self.modified(target, function, value, span)?;
                    return self.assign_part(target, None, new);
                }
                let deep = is_deep(array) || inner.iter().any(reaches_inside);
                let positions = self.selection(array, deep)?;
                let selection = self.calls(positions, inner)?;
                let selection = self.atom(selection, span);
                Change::Picked { deep, selection, path: pick.1.as_ref().map(|path| self.array(path)).transpose()? }
            }
            _ => {
                let (deep, eaches) = (is_deep(target), eaches(target));
                let selection = self.selection(target, deep)?;
                match function {
                    Some(code) => {
                        Change::Modified { deep, selection, eaches, function: self.lower(code, Valence::Dyadic, span)? }
                    }
                    None => Change::Selected { deep, selection, eaches },
                }
            }
        };
        let place = match &root.kind {
            NodeKind::Name(name) => self.place_of(name, span)?,
            _ => self.named_member(root)?.map(|open| self.open_place(open)),
        };
        if let Some(place) = place {
            self.push(Action::Update { place, change, value }, target.span);
            return Ok(());
        }
        let old = self.array(root)?;
        let new = self.program.variable(None, Storage::Array);
        self.push(Action::Update { place: Place::Fresh { old, new }, change, value }, target.span);
        self.assign(root, None, Atom::Var(new))
    }

    /// Evaluates a selection on the positions of its array rather than on the items.
    fn selection(&mut self, node: &Node, deep: bool) -> Outcome<Atom> {
        let value = match &node.kind {
            NodeKind::Paren(inner) => return self.selection(inner, deep),
            NodeKind::Index(array, indices) => {
                let indices = self.indices(indices)?;
                Value::Index(self.selection(array, deep)?, indices)
            }
            NodeKind::Apply(array, calls) => {
                let positions = self.selection(array, deep)?;
                self.calls(positions, calls)?
            }
            _ => Value::Positions { array: self.array(node)?, deep },
        };
        Ok(self.atom(value, node.span))
    }
}
