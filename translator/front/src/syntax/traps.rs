//! `⎕TRAP`, as a `:Trap` around the code that it may apply to. The expressions that are literal are compiled.

use super::parser::parse_text;
use super::trap_rules::{Rule, Traps};
use super::tree::{Case, Control, Header, Phrase, Statement, Term, TermKind};
use crate::source::Span;
use apl_language::{ANY_INTERRUPT, Niladic, Number, Primitive, Setting, SystemName, TrapSite};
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
        let applies =
            |rule: &&Rule| rule.runs_in_place || (is_holder && (rule.is_for_caller || lines.contains(&rule.line)));
        let rules = Vec::from_iter(self.0.iter().filter(applies));
        if rules.is_empty() {
            return body;
        }
        let events = events(if is_holder { TrapSite::Holder } else { TrapSite::Tradfn }, &rules);
        // Without a branch, the function cannot go on.
        let again = Statement::Plain(vec![niladic(Niladic::FailAgain, span)]);
        vec![trap(events, body, vec![handler(&rules, true, span), again], span)]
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
        if rules.is_empty() {
            return statement;
        }
        trap(events(TrapSite::TopLevel, &rules), vec![statement], vec![handler(&rules, false, span)], span)
    }
}

pub(super) fn niladic(niladic: Niladic, span: Span) -> Term {
    Term { kind: TermKind::System(SystemName::Niladic(niladic)), span }
}

/// The mark that has the runtime ask `⎕TRAP` what to catch, and the interrupts if those must be watched for.
fn events(site: TrapSite, rules: &[&Rule]) -> Vec<i64> {
    [site.mark()].into_iter().chain(rules.iter().any(|rule| rule.may_cover_ctrl_c).then_some(ANY_INTERRUPT)).collect()
}

pub(super) fn trap(events: Vec<i64>, body: Vec<Statement>, otherwise: Vec<Statement>, span: Span) -> Statement {
    let events = vec![Term { kind: TermKind::Numbers(events.into_iter().map(Number::Int).collect()), span }];
    Statement::Control(Control::Trap { events, body, cases: Vec::new(), otherwise }, span)
}

/// Runs the expression that `⎕TRAP` has for the error.
fn handler(rules: &[&Rule], in_tradfn: bool, span: Span) -> Statement {
    let term = |kind| Term { kind, span };
    let function = |primitive| term(TermKind::System(SystemName::Function(primitive)));
    let subject = vec![niladic(Niladic::TrapExpression, span)];
    let mut texts = std::collections::BTreeSet::from_iter(rules.iter().filter_map(|rule| rule.expression.as_deref()));
    // The top level is given this for an error whose expression a function has run already.
    texts.extend((!in_tradfn).then_some(""));
    let case = |text: &str| {
        let body = parse_text(text, &|_| span).ok()?;
        let branches = body.iter().any(|statement| matches!(statement, Statement::Control(Control::Branch(_), _)));
        let value = vec![term(TermKind::Glyph(',')), term(TermKind::Text(text.into()))];
        (in_tradfn || !branches).then_some(Case { is_list: false, value, body })
    };
    let otherwise = match rules.iter().any(|rule| rule.expression.is_none()) {
        true if in_tradfn => evaluated_line(subject.clone(), span),
        true => vec![Statement::Plain([vec![function(Primitive::Execute)], subject.clone()].concat())],
        false => vec![Statement::Plain(vec![niladic(Niladic::FailAgain, span)])],
    };
    Statement::Control(
        Control::Select { subject, cases: texts.into_iter().filter_map(case).collect(), otherwise },
        span,
    )
}

/// `⍎text`, and then any branch that the text asks for.
pub(super) fn evaluated_line(mut text: Phrase, span: Span) -> Vec<Statement> {
    text.insert(0, Term { kind: TermKind::System(SystemName::Function(Primitive::EvaluateLine)), span });
    let target = niladic(Niladic::PendingBranch, span);
    vec![Statement::Plain(text), Statement::Control(Control::Branch(vec![target]), span)]
}
