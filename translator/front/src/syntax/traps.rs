//! `⎕TRAP`, as a `:Trap` around the code that it may apply to. The expressions that are literal are compiled.

use super::parser::parse_text;
use super::trap_rules::{Rule, Traps};
use super::tree::{Case, Control, Header, Phrase, Statement, Term, TermKind};
use crate::source::Span;
use apl_language::{Niladic, Number, Primitive, Setting, SystemName};
use std::ops::RangeInclusive;

impl Traps {
    /// The body of the tradfn that is on `lines`.
    pub fn around_tradfn(
        &mut self,
        header: &Header,
        lines: RangeInclusive<u32>,
        body: Vec<Statement>,
        span: Span,
    ) -> Vec<Statement> {
        let is_holder = header.settings.contains(&Setting::Trap);
        self.0.iter_mut().filter(|rule| lines.contains(&rule.line)).for_each(|rule| rule.is_local = is_holder);
        let applies = |rule: &&Rule| rule.runs_in_place || (is_holder && lines.contains(&rule.line));
        let rules = Vec::from_iter(self.0.iter().filter(applies));
        if rules.is_empty() {
            return body;
        }
        // Without a branch, the function cannot go on.
        let again = Term { kind: TermKind::System(SystemName::Niladic(Niladic::FailAgain)), span };
        vec![trap(body, vec![handler(&rules, is_holder, true, span), Statement::Plain(vec![again])], span)]
    }

    /// A statement of the top level. The program goes on with the next.
    pub fn around_statement(&self, statement: Statement) -> Statement {
        let rules = Vec::from_iter(self.0.iter().filter(|rule| !rule.is_local));
        let span = match &statement {
            Statement::Plain(terms) => match &terms[..] {
                [_, _, Term { kind: TermKind::Dfn(_), .. }]
                | [Term { kind: TermKind::System(SystemName::Setting(_)), .. }, ..] => return statement,
                _ => terms[0].span,
            },
            Statement::Control(control, span) if !matches!(control, Control::Script(_)) => *span,
            _ => return statement,
        };
        if rules.is_empty() { statement } else { trap(vec![statement], vec![handler(&rules, true, false, span)], span) }
    }
}

fn trap(body: Vec<Statement>, otherwise: Vec<Statement>, span: Span) -> Statement {
    let events = vec![Term { kind: TermKind::Numbers(vec![Number::Int(0)]), span }];
    Statement::Control(Control::Trap { events, body, cases: Vec::new(), otherwise }, span)
}

/// Runs the expression that `⎕TRAP` has for the error.
fn handler(rules: &[&Rule], is_holder: bool, in_tradfn: bool, span: Span) -> Statement {
    let term = |kind| Term { kind, span };
    let function = |primitive| term(TermKind::System(SystemName::Function(primitive)));
    let subject =
        vec![function(Primitive::TrapExpression), term(TermKind::Numbers(vec![Number::Int(is_holder.into())]))];
    let texts = std::collections::BTreeSet::from_iter(rules.iter().filter_map(|rule| rule.expression.as_ref()));
    let case = |text: &String| {
        let body = parse_text(text, &|_| span).ok()?;
        let branches = body.iter().any(|statement| matches!(statement, Statement::Control(Control::Branch(_), _)));
        let value = vec![term(TermKind::Glyph(',')), term(TermKind::Text(text.clone()))];
        (in_tradfn || !branches).then_some(Case { is_list: false, value, body })
    };
    let otherwise = match rules.iter().any(|rule| rule.expression.is_none()) {
        true if in_tradfn => evaluated_line(subject.clone(), span),
        true => vec![Statement::Plain([vec![function(Primitive::Execute)], subject.clone()].concat())],
        false => vec![Statement::Plain(vec![term(TermKind::System(SystemName::Niladic(Niladic::FailAgain)))])],
    };
    Statement::Control(
        Control::Select { subject, cases: texts.into_iter().filter_map(case).collect(), otherwise },
        span,
    )
}

/// `⍎text`, and then any branch that the text asks for.
pub(super) fn evaluated_line(mut text: Phrase, span: Span) -> Vec<Statement> {
    text.insert(0, Term { kind: TermKind::System(SystemName::Function(Primitive::EvaluateLine)), span });
    let target = Term { kind: TermKind::System(SystemName::Niladic(Niladic::PendingBranch)), span };
    vec![Statement::Plain(text), Statement::Control(Control::Branch(vec![target]), span)]
}
