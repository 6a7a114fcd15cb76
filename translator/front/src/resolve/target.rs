//! Finds how much of the phrase left of `←` is being assigned.

use super::bind::Binder;
use super::meaning::{dfn_class, symbol_class};
use super::node::{Node, NodeKind};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Term, TermKind};
use apl_language::{Class, Primitive, Symbol, SystemName};
use std::collections::HashMap;

impl Binder<'_, '_> {
    /// The assignment of `value` to the end of `left`, and where in `left` it starts.
    pub fn assignment(&mut self, left: &[Term], value: Node, span: Span) -> Outcome<(usize, Node)> {
        let class = value.class;
        let end = if class == Class::Array { self.modifier_start(left) } else { left.len() };
        let function = match &left[end..] {
            [] => None,
            // `x∘←v` is an old spelling of `x⊢←v`.
            [jot] if jot.is_operator(Symbol::Jot) => {
                Some(Node { kind: NodeKind::Primitive(Primitive::Right), class: Class::Function, span: jot.span })
            }
            terms => Some(self.expression(terms, None)?),
        };
        let Some(last) = end.checked_sub(1) else { return Err(Fault::syntax("`←` has no name to assign to", span)) };
        let start = match &left[last].kind {
            TermKind::Brackets(_) => {
                left[..end].iter().rposition(|term| !matches!(term.kind, TermKind::Brackets(_))).unwrap_or(0)
            }
            TermKind::Name(_) | TermKind::System(_) | TermKind::Member(..) if class == Class::Array => {
                self.names_start(&left[..end])
            }
            TermKind::Paren(_) if self.is_name_list(&left[last..end]) => self.names_start(&left[..end]),
            _ => last,
        };
        let terms = &left[start..end];
        if function.is_none() && self.is_name_list(terms) {
            for term in terms {
                term.walk(&mut |term| self.assigned.extend(term.name().map(|name| (name.to_string(), class))));
            }
        }
        let target = self.target(terms)?;
        let is_one_name = match &target.kind {
            NodeKind::Member(_, inner, _) => matches!(inner.kind, NodeKind::Name(_)),
            kind => matches!(kind, NodeKind::Name(_)),
        };
        if class != Class::Array && !is_one_name {
            return Err(Fault::syntax("a function or operator can only be assigned to one name", span));
        }
        let kind = NodeKind::Assign { target: target.into(), function: function.map(Box::new), value: value.into() };
        Ok((start, Node { kind, class, span }))
    }

    /// A member that is assigned may have been of any class.
    fn target(&mut self, terms: &[Term]) -> Outcome<Node> {
        let [Term { kind: TermKind::Member(space, inner), span }] = terms else { return self.expression(terms, None) };
        let mut names = HashMap::new();
        inner.walk(&mut |term| names.extend(term.name().map(|name| (name.to_owned(), Class::Array))));
        let outer = std::mem::replace(&mut self.resolver.decided, names);
        let member = self.member(space, inner);
        self.resolver.decided = outer;
        Ok(Node { kind: member?.0, class: Class::Array, span: *span })
    }

    pub fn term_class(&mut self, term: &Term) -> Class {
        match &term.kind {
            TermKind::Name(name) => self.name_class(name),
            TermKind::Glyph(glyph) if *glyph != '⍬' => Symbol::of_glyph(*glyph).map_or(Class::Function, symbol_class),
            TermKind::System(SystemName::Operator(symbol)) => symbol_class(*symbol),
            TermKind::System(SystemName::Function(_)) => Class::Function,
            TermKind::Dfn(dfn) => dfn_class(dfn),
            TermKind::Member(space, inner) => self.member_class(space, inner),
            TermKind::Paren(terms) => self.phrase(terms).map_or(Class::Array, |node| node.class),
            _ => Class::Array,
        }
    }

    fn follows_dyadic_operator(&mut self, terms: &[Term], at: usize) -> bool {
        at > 0 && self.term_class(&terms[at - 1]) == Class::DyadicOperator
    }

    /// Where the `f` of `x f←` starts, or the end of `left` for a plain assignment.
    fn modifier_start(&mut self, left: &[Term]) -> usize {
        let mut start = left.len();
        while let Some(at) = start.checked_sub(1) {
            let is_last = start == left.len();
            let before = at.checked_sub(1).map(|before| self.term_class(&left[before]));
            let after_function = before.is_some_and(|class| class != Class::Array);
            match self.term_class(&left[at]) {
                Class::MonadicOperator if at > 0 => start = at,
                Class::Hybrid if after_function => start = at,
                Class::Array if matches!(left[at].kind, TermKind::Brackets(_)) && after_function => start = at,
                _ if before == Some(Class::DyadicOperator)
                    && !(is_last && self.term_class(&left[at]) == Class::Array && left[at].name().is_some()) =>
                {
                    start = at - 1
                }
                Class::Array => break,
                _ if at > 0 && matches!(left[at - 1].kind, TermKind::Outer) => return at - 1,
                // In a dfn, `a f←x` assigns two names.
                _ if is_last && matches!(left[at].kind, TermKind::Member(..)) => return start,
                _ if is_last && left[at].name().is_some() => {
                    let is_strand = self.resolver.in_dfn() && at > 0 && left[at - 1].name().is_some();
                    return if before == Some(Class::Array) && !is_strand { at } else { start };
                }
                _ => return at,
            }
        }
        start
    }

    /// Where the `a b c` of `a b c←` starts.
    fn names_start(&mut self, left: &[Term]) -> usize {
        let mut start = left.len() - 1;
        while let Some(at) = start.checked_sub(1) {
            let is_name = match &left[at].kind {
                TermKind::Name(name) => !name.starts_with(['⍺', '⍵']),
                TermKind::System(name) => *name != SystemName::Quad,
                TermKind::Paren(_) => self.is_name_list(&left[at..=at]),
                TermKind::Member(_, inner) => inner.name().is_some(),
                _ => false,
            };
            if !is_name || self.term_class(&left[at]) != Class::Array || self.follows_dyadic_operator(left, at) {
                break;
            }
            start = at;
        }
        start
    }

    fn is_name_list(&mut self, terms: &[Term]) -> bool {
        terms.iter().all(|term| match &term.kind {
            TermKind::Name(_) | TermKind::System(_) => true,
            // Outside a dfn, `(f x)←` with a function `f` is a selective assignment.
            TermKind::Paren(inner) => {
                self.is_name_list(inner)
                    && (self.resolver.in_dfn() || inner.iter().all(|term| self.term_class(term) == Class::Array))
            }
            _ => false,
        })
    }
}
