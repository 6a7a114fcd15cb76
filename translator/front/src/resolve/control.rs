//! Control structures, as Rust's own loops and labelled blocks.

use super::meaning::Binding;
use super::resolver::{Reach, Resolver};
use crate::ir::{Action, Atom, Label, Step, Storage, Value};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Case, Condition, Control, Statement, Term};
use apl_language::{Niladic, Primitive};

/// More arms than this are not nested as `if` and `else`, since rustc's stack is finite.
const MOST_NESTED_ARMS: usize = 16;

/// An `:If`, `:ElseIf` or `:Case`, and its statements.
struct Arm<'a> {
    test: Test<'a>,
    body: &'a [Statement],
    span: Span,
    /// Whether a branch can go into the structure that it is part of.
    is_entered: bool,
}

enum Test<'a> {
    Condition(&'a Condition),
    /// The subject of a `:Select`, and a case.
    Case(&'a Atom, &'a Case),
}

impl Resolver<'_> {
    pub(super) fn phrase_value(&mut self, phrase: &[Term]) -> Outcome<Atom> {
        self.unwind(phrase[0].span);
        self.phrase_array(phrase)
    }

    /// Ends any `:With` that a jump or a trap has left.
    pub(super) fn unwind(&mut self, span: Span) {
        self.exits.withs.into_iter().for_each(|depth| self.perform(Primitive::Unwind, Atom::int(depth), span));
    }

    /// A block that may not run, so that a name it binds has no one meaning afterwards.
    pub(super) fn unsettling(&mut self, build: impl FnOnce(&mut Self) -> Outcome<()>) -> Vec<Step> {
        let made = self.bindings_made;
        let block = self.block(build);
        let is_static = |binding: &Binding| !matches!(binding, Binding::Open);
        let names = self.scopes[self.scope].names.values_mut();
        names.filter(|entry| entry.1 > made && is_static(&entry.0)).for_each(|entry| entry.0 = Binding::Unsettled);
        block
    }

    /// The same for one that may run any number of times.
    pub(super) fn conditional(&mut self, build: impl FnOnce(&mut Self) -> Outcome<()>) -> Vec<Step> {
        let exits = self.exits.clone();
        self.exits.is_conditional = true;
        let block = self.unsettling(|resolver| {
            resolver.doubt(Reach::Possible);
            build(resolver)
        });
        self.exits = exits;
        block
    }

    pub(super) fn statements(&mut self, statements: &[Statement]) -> Outcome<()> {
        match (self.last_target(statements), statements) {
            (Some(_), [Statement::Control(_, span), ..] | [.., Statement::Control(_, span)]) => {
                self.parts(statements, *span)
            }
            (Some(_), _) => self.parts(statements, Span::START),
            (None, _) => statements.iter().try_for_each(|statement| self.top_statement(statement))?,
        }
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
    fn repeated(&mut self, repetition: Label, body: &[Statement], is_for: bool, span: Span) {
        let pass = self.program.label();
        let block = self.conditional(|resolver| {
            resolver.exits.repetition = Some((repetition, pass));
            if is_for && resolver.last_target(body).is_some() {
                resolver.loop_lines(body, span);
                return Ok(());
            }
            resolver.statements(body)
        });
        self.push(Action::Block(pass, block), span);
    }

    fn cases(
        &mut self,
        subject: &Atom,
        cases: &[Case],
        otherwise: &[Statement],
        is_entered: bool,
        span: Span,
    ) -> Outcome<()> {
        let arms: Vec<_> = cases
            .iter()
            .map(|case| Arm { test: Test::Case(subject, case), body: &case.body, span, is_entered })
            .collect();
        self.choose(&arms, otherwise)
    }

    fn test(&mut self, arm: &Arm<'_>) -> Outcome<Atom> {
        self.unless_seeking(arm.is_entered, arm.body, arm.span, |resolver| match arm.test {
            Test::Condition(condition) => resolver.condition(condition),
            Test::Case(subject, case) => {
                let (function, value) = (
                    if case.is_list { Primitive::CaseList } else { Primitive::Match },
                    resolver.phrase_value(&case.value)?,
                );
                Ok(resolver.primitive(function, [subject.clone(), value], arm.span))
            }
        })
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
        let is_entered = self.is_entered(control);
        let action = match control {
            Control::Script(script) => return self.script(script, span),
            Control::Field(_) | Control::Property(_) | Control::Include(_) | Control::Publish => {
                return self.class_member(control, span);
            }
            // It has no effect until a name is looked for in .NET, and such a name has no value here.
            Control::Using => {
                self.warnings.push(Fault::unsupported("the control word `:Using`", span));
                return Ok(());
            }
            Control::Construct(base) => {
                let base = base.as_ref().map(|base| self.phrase_value(base)).transpose()?;
                let items = base.map_or(Atom::Numbers(Vec::new()), |base| self.atom(Value::Strand(vec![base]), span));
                Action::Perform(Value::call(Primitive::ConstructBase, [items]))
            }
            Control::With(space, body) => {
                let space = self.phrase_value(space)?;
                self.demand_spaces();
                self.perform(Primitive::With, space, span);
                let (withs, scope) = (self.exits.withs, self.scope);
                let scope = if self.scopes[scope].function().is_some() { scope } else { self.twin(scope) };
                self.exits.withs = Some(withs.unwrap_or(0) + 1);
                let outcome = self.within(scope, |resolver| resolver.statements(body));
                self.exits.withs = withs;
                outcome?;
                Action::Perform(Value::call(Primitive::Unwind, [Atom::int(withs.unwrap_or(0))]))
            }
            Control::Leave => leave(self.exits.repetition.map(|labels| labels.0), "a loop")?,
            Control::Continue => leave(self.exits.repetition.map(|labels| labels.1), "a loop")?,
            Control::Return => leave(self.exits.function, "a tradfn")?,
            Control::Line(line, _) => {
                self.reach_line(*line, span);
                return Ok(());
            }
            Control::Branch(target) => self.branch_to(target, span)?,
            Control::If { condition, then, otherwise } => {
                let mut arms = vec![Arm { test: Test::Condition(condition), body: then, span, is_entered }];
                let mut last = otherwise;
                while let [Statement::Control(Control::If { condition, then, otherwise }, span)] = &last[..] {
                    arms.push(Arm { test: Test::Condition(condition), body: then, span: *span, is_entered });
                    last = otherwise;
                }
                return self.choose(&arms, last);
            }
            Control::Loop { entry, body, exit } => {
                let repetition = self.program.label();
                let stop = || vec![Step::new(Action::Leave(repetition), span)];
                let block = self.conditional(|resolver| {
                    if let Some(entry) = entry {
                        let holds =
                            resolver.unless_seeking(is_entered, body, span, |resolver| resolver.condition(entry))?;
                        resolver.push(Action::Guard(holds, Vec::new(), stop()), span);
                    }
                    resolver.repeated(repetition, body, false, span);
                    if let Some(exit) = exit {
                        let holds = resolver.condition(exit)?;
                        resolver.push(Action::Guard(holds, stop(), Vec::new()), span);
                    }
                    Ok(())
                });
                Action::Loop(repetition, block)
            }
            Control::For { names, in_each, items, body } => {
                is_entered.then(|| self.refuse_entry(span));
                let items = self.phrase_value(items)?;
                let items = if *in_each { self.primitive(Primitive::InEach, [items], span) } else { items };
                let (label, item) = (self.program.label(), self.program.variable(Some("item"), Storage::Array));
                let body = self.conditional(|resolver| {
                    resolver.assign_names(names, Atom::Var(item)).map(|()| resolver.repeated(label, body, true, span))
                });
                Action::For { label, item, items, counts: false, body }
            }
            Control::Select { subject, cases, otherwise } => {
                let subject = self.unless_seeking(is_entered, &[], span, |resolver| resolver.phrase_value(subject))?;
                return self.cases(&subject, cases, otherwise, is_entered, span);
            }
            Control::Trap { events, body, cases, otherwise } => {
                let events = self.phrase_value(events)?;
                let body = self.conditional(|resolver| resolver.statements(body));
                let handler = self.conditional(|resolver| {
                    // No branch goes into a handler.
                    resolver.exits.branches.iter_mut().for_each(|branches| branches.is_any_line = false);
                    let event = resolver.atom(Value::Niladic(Niladic::EventNumber), span);
                    resolver.cases(&event, cases, otherwise, false, span)
                });
                Action::Attempt { events, body, handler }
            }
        };
        self.push(action, span);
        Ok(())
    }
}
