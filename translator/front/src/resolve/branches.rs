//! Labels and branches.
//!
//! From its first branch on, a tradfn's statements sit in a loop. A branch stores its target in a cell and starts the
//! loop again, which skips the statements before the target, and enters any control structure that holds it untested.

use super::resolver::{Branches, Exits, Resolver};
use crate::ir::{Action, Atom, Label, Step, Value};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Control, Statement, Term, TermKind};
use apl_language::{Niladic, Number, Primitive, SystemName};

/// The blocks of a control structure that a branch can enter.
fn blocks(control: &Control) -> Vec<&[Statement]> {
    match control {
        Control::If { then, otherwise, .. } => vec![then, otherwise],
        Control::Loop { body, .. }
        | Control::For { body, .. }
        | Control::Trap { body, .. }
        | Control::With(_, body) => vec![body],
        Control::Select { cases, otherwise, .. } => {
            cases.iter().map(|case| &case.body[..]).chain([&otherwise[..]]).collect()
        }
        _ => Vec::new(),
    }
}

/// The lines among `statements` that a branch can go to, in order.
fn targets(statements: &[Statement], is_any_line: bool) -> Vec<u32> {
    let each = |statement: &Statement| match statement {
        Statement::Control(Control::Line(line, label), _) if is_any_line || label.is_some() => vec![*line],
        Statement::Control(control, _) => {
            blocks(control).into_iter().flat_map(|block| targets(block, is_any_line)).collect()
        }
        _ => Vec::new(),
    };
    statements.iter().flat_map(each).collect()
}

/// Whether a branch to `target` may go to a line that has no label.
fn may_go_anywhere(target: &[Term], labels: &[(&String, u32)]) -> bool {
    let is_label = |term: &Term| labels.iter().any(|label| term.name() == Some(label.0));
    let is_exit = |term: &Term| matches!(&term.kind, TermKind::Numbers(numbers) if numbers[..] == [Number::Int(0)]);
    let is_sum =
        |pair: &[Term]| pair.iter().any(is_label) && pair.iter().any(|term| term.is_glyph('+') || term.is_glyph('-'));
    let (mut has_label, mut counts) = (false, false);
    for term in target {
        term.walk(&mut |term| {
            has_label |=
                is_label(term) || matches!(term.kind, TermKind::System(SystemName::Niladic(Niladic::PendingBranch)));
            counts |= matches!(term.kind, TermKind::System(SystemName::Niladic(Niladic::LineNumbers)));
        });
    }
    counts
        || target.windows(2).any(is_sum)
        || !(has_label || target.first().is_none_or(is_exit) || target.last().is_some_and(is_exit))
}

impl Resolver<'_> {
    /// A tradfn's statements. `count` is the number of its last line.
    pub(super) fn lines(&mut self, body: &[Statement], labels: &[(&String, u32)], count: u32, span: Span) {
        let (function, mut is_any_line) = (self.program.label(), false);
        let mut branches = |statement: &Statement| {
            let mut found = false;
            statement.walk(&mut |inner| match inner {
                Statement::Control(Control::Branch(target), _) => {
                    (found, is_any_line) = (true, is_any_line || may_go_anywhere(target, labels))
                }
                _ => found |= matches!(inner, Statement::Control(Control::Line(_, Some(_)), _)),
            });
            found
        };
        let first = body.iter().enumerate().filter(|(_, statement)| branches(statement)).map(|pair| pair.0).min();
        let (straight, rest) = body.split_at(if is_any_line { 0 } else { first.unwrap_or(body.len()) });
        let withs = self.exits.withs;
        let outer = std::mem::replace(&mut self.exits, Exits { function: Some(function), withs, ..Exits::default() });
        let block = self.block(|resolver| {
            resolver.statements(straight)?;
            if !rest.is_empty() {
                let (line, dispatch) = (resolver.flag("line", Atom::int(0), span), resolver.program.label());
                let lines = [count]
                    .into_iter()
                    .chain(targets(rest, is_any_line))
                    .map(|line| Number::Int(line.into()))
                    .collect();
                let is_inner = |statement: &Statement| !matches!(statement, Statement::Control(Control::Line(..), _));
                let is_nested = rest.chunks(1).any(|one| is_inner(&one[0]) && !targets(one, is_any_line).is_empty());
                resolver.exits.branches =
                    Some(Branches { line, dispatch, loops: Vec::new(), lines, is_any_line, is_nested });
                resolver.dispatched(dispatch, rest, span);
            }
            Ok(())
        });
        self.exits = outer;
        self.push(Action::Block(function, block), span);
    }

    /// `statements`, in a loop that starts again when `dispatch` is left.
    fn dispatched(&mut self, dispatch: Label, statements: &[Statement], span: Span) {
        let repetition = self.program.label();
        let parts = self.block(|resolver| {
            resolver.parts(statements, span);
            resolver.push(Action::Leave(repetition), span);
            Ok(())
        });
        self.push(Action::Loop(repetition, vec![Step::new(Action::Block(dispatch, parts), span)]), span);
    }

    /// The last line among `statements` that a branch can go to.
    pub(super) fn last_target(&self, statements: &[Statement]) -> Option<u32> {
        targets(statements, self.exits.branches.as_ref()?.is_any_line).pop()
    }

    /// Runs each run of `statements` only if the line that is sought is not beyond it.
    pub(super) fn parts(&mut self, statements: &[Statement], span: Span) {
        let Some(Branches { line, is_nested, is_any_line, .. }) = self.exits.branches else { return };
        let last = |statement: &Statement| targets(std::slice::from_ref(statement), is_any_line).pop();
        let is_mark = |statement: &Statement| matches!(statement, Statement::Control(Control::Line(..), _));
        for part in statements.chunk_by(|own, next| last(next).is_none() && (is_mark(own) || last(own).is_none())) {
            let sought = self.atom(Value::Load(line), span);
            let is_reached =
                self.primitive(Primitive::LessEqual, [sought, Atom::int(last(&part[0]).unwrap_or(0).into())], span);
            let block = self.conditional(|resolver| {
                if is_nested && is_mark(&part[0]) {
                    resolver.push(Action::Store(line, Atom::int(0)), span);
                }
                part.iter().try_for_each(|statement| resolver.top_statement(statement))
            });
            self.push(Action::Guard(is_reached, block, Vec::new()), span);
        }
    }

    /// What `evaluate` gives, unless a line inside the current control structure is being sought. Then it is whether
    /// that is among `statements`.
    pub(super) fn unless_seeking(
        &mut self,
        is_entered: bool,
        statements: &[Statement],
        span: Span,
        evaluate: impl FnOnce(&mut Self) -> Outcome<Atom>,
    ) -> Outcome<Atom> {
        let Some(Branches { line, .. }) = self.exits.branches.as_ref().filter(|_| is_entered) else {
            return evaluate(self);
        };
        let (sought, last) = (self.atom(Value::Load(*line), span), self.last_target(statements).unwrap_or(0));
        let is_among = self.primitive(Primitive::LessEqual, [sought.clone(), Atom::int(last.into())], span);
        let (outcome, is_seeking) =
            (self.flag("outcome", is_among, span), self.primitive(Primitive::Greater, [sought, Atom::int(0)], span));
        let block = self
            .conditional(|resolver| evaluate(resolver).map(|value| resolver.push(Action::Store(outcome, value), span)));
        self.push(Action::Guard(is_seeking, Vec::new(), block), span);
        Ok(self.atom(Value::Load(outcome), span))
    }

    /// Whether a branch can go into a control structure.
    pub(super) fn is_entered(&self, control: &Control) -> bool {
        blocks(control).into_iter().any(|block| self.last_target(block).is_some())
    }

    /// A `:For` has no item unless it starts at its top, so only a branch from inside can go to one of its lines.
    pub(super) fn refuse_entry(&mut self, span: Span) {
        let Some(Branches { line, .. }) = self.exits.branches else { return };
        let sought = self.atom(Value::Load(line), span);
        let is_seeking = self.primitive(Primitive::Greater, [sought, Atom::int(0)], span);
        let failure =
            Step::new(Action::Fail(Fault::syntax("a branch cannot go into a `:For` from outside", span)), span);
        self.push(Action::Guard(is_seeking, vec![failure], Vec::new()), span);
    }

    /// The body of a `:For` that has lines to branch to.
    pub(super) fn loop_lines(&mut self, body: &[Statement], span: Span) {
        let dispatch = self.program.label();
        if let Some(branches) = &mut self.exits.branches
            && let lines @ [first, ..] = &targets(body, branches.is_any_line)[..]
        {
            branches.loops.push((*first..=lines[lines.len() - 1], dispatch));
        }
        self.dispatched(dispatch, body, span);
    }

    /// `→target`
    pub(super) fn branch_to(&mut self, target: &[Term], span: Span) -> Outcome<Action> {
        let Some(Branches { line, dispatch, loops, lines, .. }) =
            self.exits.branches.clone().filter(|_| !target.is_empty())
        else {
            return Err(Fault::unsupported("`→` outside a tradfn or without a target", span));
        };
        let target = self.phrase_value(target)?;
        let target = self.primitive(Primitive::Branch, [Atom::Numbers(lines), target], span);
        let is_taken = self.primitive(Primitive::Greater, [target.clone(), Atom::int(0)], span);
        let jump = self.block(|resolver| {
            resolver.push(Action::Store(line, target.clone()), span);
            for (lines, dispatch) in loops.into_iter().rev() {
                let [first, last] = [lines.start(), lines.end()].map(|&line| Atom::int(line.into()));
                let tests = [[first, target.clone()], [target.clone(), last]]
                    .map(|pair| resolver.primitive(Primitive::LessEqual, pair, span));
                let is_inside = resolver.primitive(Primitive::And, tests, span);
                resolver
                    .push(Action::Guard(is_inside, vec![Step::new(Action::Leave(dispatch), span)], Vec::new()), span);
            }
            resolver.push(Action::Leave(dispatch), span);
            Ok(())
        });
        Ok(Action::Guard(is_taken, jump, Vec::new()))
    }
}
