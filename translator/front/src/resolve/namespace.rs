//! Dotted names. A scripted namespace is a scope, settled at translation; any other is a value that holds arrays.

use super::bind::Binder;
use super::meaning::{Binding, Class, Code, ScopeId, is_special};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use super::scope::Scope;
use crate::ir::{Action, Atom, Fun, Function, Operand, Storage, Value};
use crate::language::{Niladic, Operator, Symbol};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Statement, Term, TermKind};
use std::rc::Rc;

impl Binder<'_> {
    /// Joins each `a.b` into one term, wherever `a` is not a function.
    pub fn dotted(&mut self, terms: &[Term]) -> Vec<Term> {
        let mut joined: Vec<Term> = Vec::new();
        for term in terms {
            let is_member = matches!(term.kind, TermKind::Name(_) | TermKind::Paren(_));
            let end = joined.len().saturating_sub(1);
            let start = joined[..end].iter().rposition(|term| !matches!(term.kind, TermKind::Brackets(_)));
            let Some(start) = start.filter(|&start| {
                is_member
                    && joined[end].is_operator(Symbol::Dot)
                    && !matches!(joined[start].kind, TermKind::Numbers(_))
                    && self.term_class(&joined[start]) == Class::Array
            }) else {
                joined.push(term.clone());
                continue;
            };
            let span = joined[start].span;
            let space: Vec<_> = joined.drain(start..).take(end - start).collect();
            let kind = match (&space[..], term.name()) {
                ([Term { kind: TermKind::Name(outer), .. }], Some(name))
                    if matches!(self.resolver.find(outer), Some((Binding::Namespace(_), _))) =>
                {
                    TermKind::Name(format!("{outer}.{name}"))
                }
                _ => TermKind::Member(space, term.clone().into()),
            };
            joined.push(Term { kind, span });
        }
        joined
    }

    pub fn member(&mut self, space: &[Term], inner: &Term) -> Outcome<NodeKind> {
        let space = self.phrase(space)?;
        let outer = std::mem::replace(&mut self.in_space, true);
        let inner = self.phrase(std::slice::from_ref(inner));
        self.in_space = outer;
        Ok(NodeKind::Member(space.into(), inner?.into()))
    }
}

impl Resolver {
    /// The namespace that the current code is in.
    pub(super) fn home(&self) -> ScopeId {
        std::iter::successors(Some(self.scope), |&id| self.scopes[id].parent).last().unwrap_or(0)
    }

    /// Runs `action` with `scope` as the current scope.
    pub(super) fn within<T>(&mut self, scope: ScopeId, action: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = action(self);
        self.scope = outer;
        result
    }

    /// The meaning of `#`, `##` or `space.name`. A function from another namespace runs with that one's settings.
    pub(super) fn find_dotted(&mut self, name: &str) -> Option<(Binding, ScopeId)> {
        let Some((space, name)) = name.rsplit_once('.') else {
            return Some((Binding::Namespace(if name == "#" { 0 } else { self.scopes[self.home()].container }), 0));
        };
        let (Binding::Namespace(id), _) = self.find(space)? else { return None };
        let (binding, scope) = self.within(id, |resolver| resolver.find(name))?;
        Some(match (binding, self.scopes[id].settings.clone().filter(|_| id != self.home())) {
            (Binding::Code(code, class @ (Class::Function | Class::Array)), Some(settings)) => {
                (Binding::Code(Rc::new(Code::Within(code, settings)), class), scope)
            }
            (binding, _) => (binding, scope),
        })
    }

    pub(super) fn namespace(&mut self, name: &str, body: &[Statement], span: Span) -> Outcome<()> {
        let (id, container) = (self.scopes.len(), self.scope);
        if self.scopes[container].parent.is_some() {
            return Err(Fault::syntax("a namespace cannot be defined inside a function", span));
        }
        let outer = self.atom(Value::Niladic(Niladic::Settings), span);
        self.scopes[container].settings = Some(outer.clone());
        self.scopes.push(Scope { container, is_namespace: true, ..Scope::new(None, body) });
        self.define(name, Binding::Namespace(id));
        self.within(id, |resolver| {
            resolver.prepare_top_level(body);
            resolver.top_statements(body)
        })?;
        self.scopes[id].settings = Some(self.atom(Value::Niladic(Niladic::Settings), span));
        self.push(Action::RestoreSettings(outer), span);
        Ok(())
    }

    /// Has `build` read `inner` from `space`, or assign `value` to it. Anything but one name is done in each namespace of
    /// an array by itself.
    pub(super) fn in_space(
        &mut self,
        space: &Node,
        inner: &Node,
        value: Option<Atom>,
        build: impl FnOnce(&mut Self, Option<Atom>) -> Outcome<Atom>,
    ) -> Outcome<Atom> {
        let (spaces, span) = (self.array(space)?, inner.span);
        let build = |resolver: &mut Self, space, value| {
            let outer = resolver.space.replace(space);
            let result = build(resolver, value);
            resolver.space = outer;
            result
        };
        if matches!(inner.without_parentheses().kind, NodeKind::Name(_)) {
            return build(self, spaces, value);
        }
        let parameters = self.parameters(1 + usize::from(value.is_some()), Storage::Array);
        let (space, share) =
            (Atom::Var(parameters[parameters.len() - 1]), value.as_ref().map(|_| Atom::Var(parameters[0])));
        let names = self.scopes[self.scope].names.clone();
        let body = self.body(span, |resolver| build(resolver, space, share).map(Value::Atom));
        self.scopes[self.scope].names = names;
        let function = self.program.add(Function::anonymous("in_space", parameters, body?, span));
        let each = Fun::Derived(Operator::EachSpace, vec![Operand::Function(function)]);
        Ok(self.atom(Value::Call(each, value.into_iter().chain([spaces]).collect()), span))
    }

    /// The namespace value that holds `name`, inside `space.(…)`.
    pub(super) fn space_of(&self, name: &str) -> Option<Atom> {
        self.space.clone().filter(|_| !is_special(name))
    }
}
