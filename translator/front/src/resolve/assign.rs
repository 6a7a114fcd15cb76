//! Every form of array assignment.

use super::meaning::{Binding, Code, is_special};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use super::selectors::followed_parts;
use crate::ir::{Action, Atom, Change, Place, Storage, Value};
use crate::language::{Niladic, Primitive, Symbol, SystemName, Valence};
use crate::source::{Fault, Outcome, Span};
use std::rc::Rc;

/// The name that a selection is taken from.
fn selected_name(node: &Node) -> Outcome<&Node> {
    match &node.kind {
        NodeKind::Name(_) | NodeKind::Member(..) => Ok(node),
        NodeKind::Paren(inner) | NodeKind::Index(inner, _) | NodeKind::Apply(inner, _) => selected_name(inner),
        _ => Err(Fault::syntax("this cannot be assigned to", node.span)),
    }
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

impl Resolver {
    pub(super) fn check_assignable(&self, name: &str, span: Span) -> Outcome<()> {
        if name.ends_with('#') || is_special(name) && !(name == "⍺" && self.in_dfn()) {
            return Err(Fault::syntax(format!("`{name}` cannot be assigned to"), span));
        }
        Ok(())
    }

    pub(super) fn assign(&mut self, target: &Node, function: Option<&Rc<Code>>, value: Atom) -> Outcome<()> {
        let target = target.without_parentheses();
        let span = target.span;
        match (&target.kind, function) {
            (NodeKind::Member(space, inner), _) => {
                let assign = |resolver: &mut Self, value: Option<Atom>| {
                    let value = value.expect("one was given");
                    resolver.assign(inner, function, value.clone()).map(|()| value)
                };
                self.in_space(space, inner, Some(value), assign).map(drop)
            }
            (NodeKind::Name(name), _) if let Some(space) = self.space_of(name) => {
                let value = match function {
                    Some(function) => self.modified(target, function, value, span)?,
                    None => value,
                };
                self.push(Action::SetMember { space, name: name.clone(), value }, span);
                Ok(())
            }
            (NodeKind::Name(name), Some(function))
                if matches!(**function, Code::Primitive(Primitive::Catenate))
                    && let Some(cell) = self.cell_of(name, span)? =>
            {
                self.push(Action::Update { place: Place::Cell(cell), change: Change::Appended, value }, span);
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
                    NodeKind::Name(name) => match self.cell_of(name, span)? {
                        Some(cell) => self.push(Action::Store(cell, new), span),
                        None => self.assign(target, None, new)?,
                    },
                    _ => self.assign(target, None, new)?,
                }
                Ok(())
            }
            (NodeKind::Name(name), None) => self.assign_name(name, value, span),
            (NodeKind::System(name), None) => {
                let action = match name {
                    SystemName::Setting(setting) => Action::Set(*setting, value),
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
        if let Some((space, member)) = name.rsplit_once('.') {
            return match (self.find(name), self.find(space)) {
                (Some((Binding::Cell(cell), _)), _) => {
                    self.push(Action::Store(cell, value), span);
                    Ok(())
                }
                (_, Some((Binding::Namespace(id), _))) if self.scope == self.home() => {
                    self.within(id, |resolver| resolver.assign_name(member, value, span))
                }
                _ => Err(Fault::unsupported(format!("assigning `{name}` from a function"), span)),
            };
        }
        let is_global = !self.in_dfn() && !self.scopes[self.scope].names.contains_key(name);
        let known = if is_global {
            self.find(name).map(|found| found.0)
        } else {
            self.scopes[self.scope].names.get(name).map(|entry| entry.0.clone())
        };
        let scope = &self.scopes[self.scope];
        if let Some(Binding::Cell(cell)) = known {
            self.push(Action::Store(cell, value), span);
        } else if is_global && scope.parent.is_some() {
            return Err(Fault::unsupported(format!("assigning the global `{name}` here"), span));
        } else if (scope.is_namespace || scope.changeable.contains(name)) && !is_special(name) {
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
        }
        Ok(())
    }

    /// The cell of a name that is being changed, or `None` if it is local and can simply be bound again.
    fn cell_of(&mut self, name: &str, span: Span) -> Outcome<Option<crate::ir::VarId>> {
        self.check_assignable(name, span)?;
        match self.lookup(name, span)? {
            (Binding::Cell(cell), _) => Ok(Some(cell)),
            (_, scope) if scope == self.scope => Ok(None),
            _ => Err(Fault::unsupported(format!("changing `{name}` from this dfn"), span)),
        }
    }

    fn assign_part(&mut self, target: &Node, function: Option<&Rc<Code>>, value: Atom) -> Outcome<()> {
        let root = selected_name(target)?;
        let span = root.span;
        let change = match (&target.kind, function) {
            (NodeKind::Index(array, indices), None) if matches!(array.kind, NodeKind::Name(_)) => {
                Change::Indexed(self.indices(indices)?)
            }
            (NodeKind::Index(array, indices), Some(code)) if matches!(array.kind, NodeKind::Name(_)) => {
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
        if let NodeKind::Name(name) = &root.kind
            && self.space_of(name).is_none()
            && let Some(cell) = self.cell_of(name, span)?
        {
            self.push(Action::Update { place: Place::Cell(cell), change, value }, target.span);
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
