//! The parts of a statement with doubts that can be evaluated on their own, so that its variants add up and do not multiply.

use super::bind::Binder;
use super::resolver::Resolver;
use super::usage::is_array_literal;
use crate::syntax::{Term, TermKind};
use apl_language::Class;

impl Resolver<'_> {
    /// Whether a term is an array in parentheses that can be evaluated now, with more doubts to its left.
    pub(super) fn stands_apart(&mut self, terms: &[Term], at: usize) -> bool {
        let TermKind::Paren(inner) = &terms[at].kind else { return false };
        let is_settled = |term: &Term| match &term.kind {
            TermKind::Glyph(glyph) => *glyph != '←',
            TermKind::Name(name) => self.temporaries.contains_key(name),
            _ => is_array_literal(term),
        };
        terms[at + 1..].iter().all(is_settled) && self.has_doubt_before(terms, at) && self.is_surely_array(inner)
    }

    /// Whether the terms from `start` on are a primitive's right argument, with more doubts to the left of that.
    pub(super) fn starts_doubtful_argument(&mut self, terms: &[Term], start: usize) -> bool {
        terms[start - 1].primitive().is_some()
            && self.possible_classes(&terms[start - 1]) == [Class::Function]
            && !matches!(terms[start].kind, TermKind::Brackets(_) | TermKind::Glyph('←'))
            && self.possible_classes(&terms[start]).iter().all(|class| matches!(class, Class::Array | Class::Function))
            && self.is_surely_array(&terms[start..])
            && self.has_doubt_before(terms, start)
    }

    fn has_doubt_before(&mut self, terms: &[Term], end: usize) -> bool {
        (0..end).any(|at| self.term_holds_doubt(terms, at))
    }

    /// Whether a phrase ends with an array that no operator can take, however its doubts turn out.
    fn is_surely_array(&mut self, terms: &[Term]) -> bool {
        let terms = self.joined(terms);
        terms.last().is_some_and(|last| self.possible_classes(last) == [Class::Array])
            && !self.term_holds_doubt(&terms, terms.len() - 1)
            && terms.iter().all(|term| !self.possible_classes(term).contains(&Class::DyadicOperator))
            && !matches!(terms[terms.len() - 1].kind, TermKind::Brackets(_))
    }

    fn possible_classes(&mut self, term: &Term) -> Vec<Class> {
        match &term.kind {
            TermKind::Name(name) if let Some(&class) = self.decided.get(name) => vec![class],
            TermKind::Name(name) => self.classes_of(name),
            TermKind::Member(_, inner) if let Some(name) = inner.name() => self.classes_in_tables(name, true),
            _ => vec![Binder::new(self).term_class(term)],
        }
    }

    /// Whether all the terms from `start` on are the right argument of the one before, whatever is further left.
    pub(super) fn starts_argument(&mut self, terms: &[Term], start: usize) -> bool {
        let mut binder = Binder::new(self);
        binder.term_class(&terms[start - 1]) == Class::Function
            && matches!(binder.term_class(&terms[start]), Class::Array | Class::Function)
            && !matches!(terms[start].kind, TermKind::Brackets(_) | TermKind::Glyph('←'))
            && binder.phrase(&terms[start..]).is_ok_and(|node| node.class == Class::Array)
    }
}
