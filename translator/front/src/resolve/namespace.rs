//! Dotted names. Those of a static script are settled at translation, and any others are looked up in tables.

use super::bind::Binder;
use super::doubts::member_key;
use super::meaning::{Binding, Code, ScopeId, is_reference};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use super::scope::Table;
use crate::ir::{Action, Atom, Fun, Function, Holder, Open, Operand, Reading, Storage, Value};
use crate::source::{Outcome, Span};
use crate::syntax::{Term, TermKind};
use apl_language::{Class, Operator, Primitive, Symbol};
use std::rc::Rc;

impl Binder<'_, '_> {
    /// Joins each `a.b` into one term, wherever `a` is not a function.
    pub fn dotted(&mut self, terms: &[Term]) -> Vec<Term> {
        let mut joined: Vec<Term> = Vec::new();
        for term in terms {
            use TermKind::{Dfn, Fixed, Name, Paren, Script, System};
            let is_member = matches!(term.kind, Name(_) | Paren(_) | Dfn(_) | System(_) | Fixed(..) | Script(_))
                || term.primitive().is_some();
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
                ([Term { kind: Name(outer), .. }], Some(name))
                    if matches!(self.resolver.find(outer), Some((Binding::Namespace(_), _))) =>
                {
                    Name(format!("{outer}.{name}"))
                }
                _ => TermKind::Member(space, term.clone().into()),
            };
            joined.push(Term { kind, span });
        }
        joined
    }

    pub fn member_class(&mut self, space: &[Term], inner: &Term) -> Class {
        let Some(name) = inner.name() else { return self.inner(inner).map_or(Class::Array, |node| node.class) };
        let decided = member_key(space, name).and_then(|key| self.resolver.decided.get(&key).copied());
        decided.or(self.resolver.classes_in_tables(name, true).first().copied()).unwrap_or(Class::Array)
    }

    fn inner(&mut self, inner: &Term) -> Outcome<Node> {
        let scope = self.resolver.inside();
        self.resolver.within(scope, |resolver| resolver.bind(std::slice::from_ref(inner)))
    }

    pub fn member(&mut self, space: &[Term], inner: &Term) -> Outcome<(NodeKind, Class)> {
        let (spaces, bound) = (self.phrase(space)?, self.inner(inner)?);
        let class = if inner.name().is_some() { self.member_class(space, inner) } else { bound.class };
        Ok((NodeKind::Member(spaces.into(), bound.into(), inner.clone()), class))
    }
}

impl Resolver<'_> {
    /// The scope of what follows a dot.
    pub(super) fn inside(&mut self) -> ScopeId {
        self.scopes[self.scope].inside.unwrap_or_else(|| {
            let inside = self.table_scope(Table::Inside(self.scope), None);
            *self.scopes[self.scope].inside.insert(inside)
        })
    }

    /// The meaning of `#`, `##`, `⎕THIS` or `space.name`. A function of another namespace runs in that one.
    pub(super) fn find_dotted(&mut self, name: &str) -> Option<(Binding, ScopeId)> {
        let home = self.home();
        let Some((space, name)) = name.rsplit_once('.') else {
            return Some(match (self.scopes[home].namespace(), name) {
                (None, _) | (_, "⎕BASE") => (Binding::Open, home),
                (_, "#") => (Binding::Namespace(0), 0),
                (Some(namespace), "##") => (Binding::Namespace(namespace.container), 0),
                _ => (Binding::Namespace(home), 0),
            });
        };
        let (Binding::Namespace(id), _) = self.find(space)? else { return None };
        let (binding, scope) = self.within(id, |resolver| resolver.find(name))?;
        let reference = self.scopes[id].namespace().and_then(|namespace| namespace.reference.clone());
        Some(match (binding, reference) {
            (Binding::Code(code, class), Some(reference)) if id != home => {
                (Binding::Code(Rc::new(Code::Within(code, reference)), class), scope)
            }
            (Binding::Open, reference) => {
                self.wanted.has_spaces = true;
                (Binding::Member(reference.unwrap_or(Atom::int(0))), scope)
            }
            (binding, _) => (binding, scope),
        })
    }

    /// A reference to the current namespace, for the program's own use.
    pub(super) fn this(&mut self, span: Span) -> Atom {
        self.atom(Value::Open(Open { holder: Holder::Dynamic, name: "⎕THIS".into() }, Reading::Array), span)
    }

    /// A reference to a static namespace. Until a round has made those, anything stands in.
    pub(super) fn reference(&mut self, scope: ScopeId) -> Atom {
        self.wanted.has_spaces = true;
        self.scopes[scope].namespace().and_then(|namespace| namespace.reference.clone()).unwrap_or(Atom::int(0))
    }

    /// The same as a value, through which any of its names may be reached.
    pub(super) fn exposed(&mut self, scope: ScopeId) -> Atom {
        match self.scopes[scope].namespace().and_then(|namespace| namespace.script) {
            Some(script) => _ = self.wanted.exposed.insert(script),
            None => self.wanted.exposes_all = true,
        }
        self.reference(scope)
    }

    /// The namespaces on the left of a dot. Where `inner` shows which names are used, only those are published.
    pub(super) fn spaces(&mut self, space: &Node, inner: &Term) -> Outcome<Atom> {
        let (mut names, mut is_plain) = (Vec::new(), true);
        inner.walk(&mut |term| {
            names.extend(term.name());
            is_plain &= !matches!(term.kind, TermKind::Dfn(_) | TermKind::Fixed(..) | TermKind::Script(_))
                && !term
                    .primitive()
                    .is_some_and(|function| function.properties().takes_names || function == Primitive::Execute);
        });
        let reference = match &space.kind {
            NodeKind::Name(name) if is_plain && let Some((Binding::Namespace(id), _)) = self.find(name) => {
                self.reference(id)
            }
            NodeKind::Name(name) if is_plain && is_reference(name) => {
                let open = Open { holder: self.holder(), name: name.clone() };
                self.atom(Value::Open(open, Reading::Array), space.span)
            }
            _ => return self.array(space),
        };
        names.into_iter().for_each(|name| self.demand_published(name));
        Ok(reference)
    }

    /// `space.name`, if that is what `node` is.
    pub(super) fn named_member(&mut self, node: &Node) -> Outcome<Option<Open>> {
        let NodeKind::Member(space, inner, term) = &node.kind else { return Ok(None) };
        let NodeKind::Name(name) = &inner.without_parentheses().kind else { return Ok(None) };
        if super::meaning::is_special(name) && !is_reference(name) {
            return Ok(None);
        }
        self.wanted.exposes_all |= is_reference(name);
        Ok(Some(Open { holder: Holder::Space(self.spaces(space, term)?), name: name.clone() }))
    }

    /// A call that has `build` do its work in each of `spaces`. It is given that one's share of `value`.
    pub(super) fn in_spaces(
        &mut self,
        spaces: Atom,
        value: Option<Atom>,
        span: Span,
        build: impl FnOnce(&mut Self, Option<Atom>) -> Outcome<()>,
    ) -> Outcome<Value> {
        self.demand_spaces();
        let parameters = self.parameters(1 + usize::from(value.is_some()), Storage::Array);
        let (share, inside) = (value.as_ref().map(|_| Atom::Var(parameters[0])), self.inside());
        let outer = (std::mem::take(&mut self.steps), std::mem::take(&mut self.decided));
        let outcome = self.within(inside, |resolver| build(resolver, share));
        let body = std::mem::replace(&mut self.steps, outer.0);
        self.decided = outer.1;
        outcome?;
        let function = self.program.add(Function::anonymous("in_space", parameters, body, span));
        let each = Fun::Derived(Operator::EachSpace, vec![Operand::Function(function)]);
        Ok(Value::Call(each, value.into_iter().chain([spaces]).collect()))
    }

    /// `space.(…)`, where that is an array.
    pub(super) fn member_value(&mut self, space: &Node, term: &Term) -> Outcome<Value> {
        let spaces = self.spaces(space, term)?;
        let phrase = if let TermKind::Paren(phrase) = &term.kind { phrase } else { std::slice::from_ref(term) };
        self.in_spaces(spaces, None, term.span, |resolver, _| resolver.result(phrase, term.span))
    }

    /// `space.f`, where `f` is not just a name.
    pub(super) fn member_code(&mut self, space: &Node, inner: &Node, term: &Term) -> Outcome<Code> {
        let (spaces, span) = (self.spaces(space, term)?, inner.span);
        self.demand_spaces();
        if !matches!(inner.kind, NodeKind::Paren(_)) {
            let inside = self.inside();
            return Ok(Code::Within(self.within(inside, |resolver| resolver.code(inner))?, spaces));
        }
        // Its parts are those of each namespace.
        let functions = self.in_spaces(spaces, None, span, |resolver, _| {
            let code = resolver.code(inner)?;
            let function = resolver.boxed(&code, inner.class, span)?;
            resolver.push(Action::Return { value: Value::call(Primitive::Bind, [function]), shy: false }, span);
            Ok(())
        })?;
        let functions = self.atom(functions, span);
        Ok(Code::Held(self.primitive(Primitive::Bind, [functions], span)))
    }
}
