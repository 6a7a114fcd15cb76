//! The parts of a statement with doubts that can be evaluated on their own, so that its variants add up and do not multiply.

use super::bind::Binder;
use super::resolver::Resolver;
use super::usage::is_array_literal;
use crate::language::Class;
use crate::syntax::{Term, TermKind};

impl Resolver<'_> {
    /// Whether a term is parentheses that can be evaluated now, and whose variants would multiply those further left.
    pub(super) fn stands_apart(&mut self, terms: &[Term], at: usize) -> bool {
        let TermKind::Paren(inner) = &terms[at].kind else { return false };
        let is_settled = |term: &Term| match &term.kind {
            TermKind::Glyph(glyph) => *glyph != '←',
            TermKind::Name(name) => self.temporaries.contains_key(name),
            _ => is_array_literal(term),
        };
        if !terms[at + 1..].iter().all(is_settled) || !(0..at).any(|left| self.term_holds_doubt(terms, left)) {
            return false;
        }
        let inner = self.joined(inner);
        (0..inner.len()).filter(|&at| self.term_holds_doubt(&inner, at)).count() > 1
    }

    /// Whether the terms from `start` on are a primitive's right argument however their doubts turn out, with more
    /// doubts to the left of that primitive.
    pub(super) fn starts_doubtful_argument(&mut self, terms: &[Term], start: usize) -> bool {
        let mut classes = |term: &Term| match &term.kind {
            TermKind::Name(name) if let Some(&class) = self.decided.get(name) => vec![class],
            TermKind::Name(name) => self.classes_of(name),
            TermKind::Member(_, inner) if let Some(name) = inner.name() => self.classes_in_tables(name, true),
            _ => vec![Binder::new(self).term_class(term)],
        };
        let (before, argument) = (&terms[start - 1], Vec::from_iter(terms[start..].iter().map(&mut classes)));
        before.primitive().is_some()
            && classes(before) == [Class::Function]
            && !matches!(terms[start].kind, TermKind::Brackets(_) | TermKind::Glyph('←'))
            && argument[0].iter().all(|class| matches!(class, Class::Array | Class::Function))
            && argument.iter().flatten().all(|&class| class != Class::DyadicOperator)
            && argument[argument.len() - 1] == [Class::Array]
            && !self.term_holds_doubt(terms, terms.len() - 1)
            && (0..start).any(|left| self.term_holds_doubt(terms, left))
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
