//! Phrases that look as if they give an array, and may give a function.

use super::resolver::Resolver;
use super::usage::{Sign, is_array_literal};
use crate::syntax::{Term, TermKind};
use apl_language::{Class, Primitive, Symbol};

impl Resolver<'_> {
    /// Whether the last step of `terms` is `⍎` of computed text, or a tradfn whose result may be a function.
    pub(super) fn may_give_code(&self, terms: &[Term]) -> bool {
        let executes =
            |at: usize| terms.get(at).and_then(Term::primitive) == Some(Primitive::Execute) && terms.len() > at + 1;
        let is_function = |text: &str| !text.trim_end().ends_with(|c: char| c.is_ascii_digit() || "')]⍬⍵".contains(c));
        if let [_, only] = terms
            && executes(0)
            && let Some(text) = only.text()
        {
            return is_function(text) && !text.contains('←');
        }
        let is_array = |term: &Term| is_array_literal(term) || term.name().is_some();
        let is_on_argument = |at: usize| {
            executes(at) && !matches!(terms[at + 1].kind, TermKind::Glyph(glyph) if Symbol::of_glyph(glyph).is_some())
        };
        let evaluates = is_on_argument(0) || (is_on_argument(1) && is_array(&terms[0]));
        (evaluates && self.survey.has(Sign::Evaluates)) || self.calls_code_giver(terms)
    }

    fn calls_code_giver(&self, terms: &[Term]) -> bool {
        terms.iter().take(2).filter_map(Term::name).any(|name| self.survey.gives_code.contains(name))
    }

    /// Whether `target←value` may name a function, which only shows in how the name is used, or in what is quoted.
    pub(super) fn is_given_code(&mut self, target: &Term, value: &[Term]) -> bool {
        let is_applied = |name: &str| self.tables.is_some() || self.survey.whole.applied.contains(name);
        match target.name() {
            _ if self.calls_code_giver(value) => true,
            Some(name) if self.may_give_code(value) => is_applied(name) || self.quotes_function(value),
            _ => false,
        }
    }

    fn quotes_function(&mut self, terms: &[Term]) -> bool {
        terms.iter().any(|term| match &term.kind {
            TermKind::Paren(inner) => self.quotes_function(inner),
            TermKind::Text(text) if self.survey.whole.mentions.contains(text) => {
                self.classes_of(text).contains(&Class::Function)
            }
            _ => false,
        })
    }
}
