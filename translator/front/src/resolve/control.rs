//! Control structures and branches, as Rust's own loops and labelled blocks.

use super::meaning::Binding;
use super::resolver::{Branches, Exits, Reach, Resolver};
use crate::ir::{Action, Atom, Label, Step, Storage, Value, VarId};
use crate::language::{Niladic, Number, Primitive};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Case, Condition, Control, Statement, Term};

/// More arms than this are not nested as `if` and `else`, since rustc's stack is finite.
const MOST_NESTED_ARMS: usize = 16;

/// An `:If`, `:ElseIf` or `:Case`, and its statements.
struct Arm<'a> {
    test: Test<'a>,
    body: &'a [Statement],
    span: Span,
}

enum Test<'a> {
    Condition(&'a Condition),
    /// The subject of a `:Select`, and a case.
    Case(&'a Atom, &'a Case),
}

fn branches(statement: &Statement) -> bool {
    match statement {
        Statement::Control(Control::Branch(_) | Control::Label(_), _) => true,
        Statement::Control(control, _) => control.parts().1.into_iter().flatten().any(branches),
        _ => false,
    }
}

impl Resolver {
    fn primitive(&mut self, function: Primitive, arguments: Vec<Atom>, span: Span) -> Atom {
        self.atom(Value::call(function, arguments), span)
    }

    fn phrase_value(&mut self, phrase: &[Term]) -> Outcome<Atom> {
        let node = self.bind(phrase)?;
        self.array(&node)
    }

    fn flag(&mut self, name: &str, value: Atom, span: Span) -> VarId {
        let cell = self.program.variable(Some(name), Storage::Cell);
        self.push(Action::Declare(cell), span);
        self.push(Action::Store(cell, value), span);
        cell
    }

    /// A block that may run any number of times, so that a name it binds has no one meaning afterwards.
    fn conditional(&mut self, build: impl FnOnce(&mut Self) -> Outcome<()>) -> Vec<Step> {
        let (made, exits) = (self.bindings_made, self.exits.clone());
        let block = self.block(|resolver| {
            resolver.doubt(Reach::Possible);
            build(resolver)
        });
        self.exits = exits;
        let names = self.scopes[self.scope].names.values_mut();
        names.filter(|entry| entry.1 > made).for_each(|entry| entry.0 = Binding::Unsettled);
        block
    }

    fn statements(&mut self, statements: &[Statement]) -> Outcome<()> {
        statements.iter().try_for_each(|statement| self.top_statement(statement))
    }

    /// A tradfn's statements. From the first branch or label on, they sit in a loop that picks where to resume.
    pub(super) fn lines(&mut self, body: &[Statement], lines: Vec<Number>, span: Span) -> Outcome<()> {
        let function = self.program.label();
        let outer = std::mem::replace(&mut self.exits, Exits { function: Some(function), ..Exits::default() });
        let (straight, rest) = body.split_at(body.iter().position(branches).unwrap_or(body.len()));
        let block = self.block(|resolver| {
            resolver.statements(straight)?;
            if rest.is_empty() {
                return Ok(());
            }
            let (line, repetition, dispatch) =
                (resolver.flag("line", Atom::int(0), span), resolver.program.label(), resolver.program.label());
            resolver.exits.branches = Some(Branches { line, dispatch, lines });
            let is_label = |statement: &Statement| matches!(statement, Statement::Control(Control::Label(_), _));
            let parts = resolver.block(|resolver| {
                for part in rest.chunk_by(|_, next| !is_label(next)) {
                    let (start, part) = match &part[0] {
                        Statement::Control(Control::Label(_), at) => (at.line - span.line, &part[1..]),
                        _ => (0, part),
                    };
                    let from = resolver.atom(Value::Load(line), span);
                    let is_reached =
                        resolver.primitive(Primitive::LessEqual, vec![from, Atom::int(start.into())], span);
                    let block = resolver.conditional(|resolver| resolver.statements(part));
                    resolver.push(Action::Guard(is_reached, block, Vec::new()), span);
                }
                resolver.push(Action::Leave(repetition), span);
                Ok(())
            });
            resolver.push(Action::Loop(repetition, vec![Step::new(Action::Block(dispatch, parts), span)]), span);
            Ok(())
        });
        self.exits = outer;
        self.push(Action::Block(function, block), span);
        Ok(())
    }

    fn condition(&mut self, condition: &Condition) -> Outcome<Atom> {
        let (first, span) = (self.phrase_value(&condition.first)?, condition.first[0].span);
        if condition.later.is_empty() {
            return Ok(first);
        }
        let holds = self.flag("holds", first, span);
        for (before, test) in &condition.later {
            let so_far = self.atom(Value::Load(holds), span);
            let next = self.conditional(|resolver| {
                resolver.statements(before)?;
                resolver.phrase_value(test).map(|value| resolver.push(Action::Store(holds, value), span))
            });
            let (then, otherwise) = if condition.needs_all { (next, Vec::new()) } else { (Vec::new(), next) };
            self.push(Action::Guard(so_far, then, otherwise), span);
        }
        Ok(self.atom(Value::Load(holds), span))
    }

    /// A loop's body, in a block that `:Continue` leaves.
    fn repeated(&mut self, repetition: Label, body: &[Statement], span: Span) {
        let pass = self.program.label();
        let block = self.conditional(|resolver| {
            resolver.exits.repetition = Some((repetition, pass));
            resolver.statements(body)
        });
        self.push(Action::Block(pass, block), span);
    }

    fn cases(&mut self, subject: &Atom, cases: &[Case], otherwise: &[Statement], span: Span) -> Outcome<()> {
        let arms: Vec<_> =
            cases.iter().map(|case| Arm { test: Test::Case(subject, case), body: &case.body, span }).collect();
        self.choose(&arms, otherwise)
    }

    fn test(&mut self, arm: &Arm<'_>) -> Outcome<Atom> {
        match arm.test {
            Test::Condition(condition) => self.condition(condition),
            Test::Case(subject, case) => {
                let value = self.phrase_value(&case.value)?;
                Ok(self.primitive(
                    if case.is_list { Primitive::CaseList } else { Primitive::Match },
                    vec![subject.clone(), value],
                    arm.span,
                ))
            }
        }
    }

    /// Runs the first arm whose test holds.
    fn choose(&mut self, arms: &[Arm<'_>], otherwise: &[Statement]) -> Outcome<()> {
        let Some((first, rest)) = arms.split_first() else { return self.statements(otherwise) };
        let holds = self.test(first)?;
        let then = self.conditional(|resolver| resolver.statements(first.body));
        let otherwise = self.conditional(|resolver| match rest.len() {
            ..MOST_NESTED_ARMS => resolver.choose(rest, otherwise),
            _ => {
                resolver.choose_in_line(rest, otherwise, first.span);
                Ok(())
            }
        });
        self.push(Action::Guard(holds, then, otherwise), first.span);
        Ok(())
    }

    /// Like `choose`, with arms that follow one another and leave a block.
    fn choose_in_line(&mut self, arms: &[Arm<'_>], otherwise: &[Statement], span: Span) {
        let label = self.program.label();
        let block = self.block(|resolver| {
            for arm in arms {
                let holds = resolver.test(arm)?;
                let then = resolver.conditional(|resolver| {
                    resolver.statements(arm.body).map(|()| resolver.push(Action::Leave(label), arm.span))
                });
                resolver.push(Action::Guard(holds, then, Vec::new()), arm.span);
            }
            resolver.statements(otherwise)
        });
        self.push(Action::Block(label, block), span);
    }

    pub(super) fn control(&mut self, control: &Control, span: Span) -> Outcome<()> {
        let leave = |label: Option<Label>, outside: &str| {
            label.map(Action::Leave).ok_or_else(|| Fault::syntax(format!("this belongs inside {outside}"), span))
        };
        let action = match control {
            Control::Namespace(name, body) => return self.namespace(name, body, span),

            Control::Leave => leave(self.exits.repetition.map(|labels| labels.0), "a loop")?,
            Control::Continue => leave(self.exits.repetition.map(|labels| labels.1), "a loop")?,
            Control::Return => leave(self.exits.function, "a tradfn")?,
            Control::Label(_) => return Err(Fault::unsupported("a label inside a control structure", span)),
            Control::Branch(target) => {
                let Some(Branches { line, dispatch, lines }) =
                    self.exits.branches.clone().filter(|_| !target.is_empty())
                else {
                    return Err(Fault::unsupported("`→` outside a tradfn or without a target", span));
                };
                let target = self.phrase_value(target)?;
                let target = self.primitive(Primitive::Branch, vec![Atom::Numbers(lines), target], span);
                let is_taken = self.primitive(Primitive::Greater, vec![target.clone(), Atom::int(0)], span);
                let jump = [Action::Store(line, target), Action::Leave(dispatch)].map(|action| Step::new(action, span));
                Action::Guard(is_taken, jump.into(), Vec::new())
            }
            Control::If { condition, then, otherwise } => {
                let mut arms = vec![Arm { test: Test::Condition(condition), body: then, span }];
                let mut last = otherwise;
                while let [Statement::Control(Control::If { condition, then, otherwise }, span)] = &last[..] {
                    arms.push(Arm { test: Test::Condition(condition), body: then, span: *span });
                    last = otherwise;
                }
                return self.choose(&arms, last);
            }
            Control::Loop { entry, body, exit } => {
                let repetition = self.program.label();
                let stop = || vec![Step::new(Action::Leave(repetition), span)];
                let block = self.conditional(|resolver| {
                    if let Some(entry) = entry {
                        let holds = resolver.condition(entry)?;
                        resolver.push(Action::Guard(holds, Vec::new(), stop()), span);
                    }
                    resolver.repeated(repetition, body, span);
                    if let Some(exit) = exit {
                        let holds = resolver.condition(exit)?;
                        resolver.push(Action::Guard(holds, stop(), Vec::new()), span);
                    }
                    Ok(())
                });
                Action::Loop(repetition, block)
            }
            Control::For { names, in_each, items, body } => {
                let items = self.phrase_value(items)?;
                let items = if *in_each { self.primitive(Primitive::InEach, vec![items], span) } else { items };
                let (label, item) = (self.program.label(), self.program.variable(Some("item"), Storage::Array));
                let body = self.conditional(|resolver| {
                    resolver.assign_names(names, Atom::Var(item)).map(|()| resolver.repeated(label, body, span))
                });
                Action::For { label, item, items, counts: false, body }
            }
            Control::Select { subject, cases, otherwise } => {
                let subject = self.phrase_value(subject)?;
                return self.cases(&subject, cases, otherwise, span);
            }
            Control::Trap { events, body, cases, otherwise } => {
                let events = self.phrase_value(events)?;
                let body = self.conditional(|resolver| resolver.statements(body));
                let handler = self.conditional(|resolver| {
                    let event = resolver.atom(Value::Niladic(Niladic::EventNumber), span);
                    resolver.cases(&event, cases, otherwise, span)
                });
                Action::Attempt { events, body, handler }
            }
        };
        self.push(action, span);
        Ok(())
    }
}
