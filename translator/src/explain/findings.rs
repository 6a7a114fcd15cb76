//! Reads the optimised program for what became of each loop, function, operator and chain of arithmetic.

use super::wording::{self, Words};
use super::{Notes, Topic};
use apl_front::facts::Calls;
use apl_front::ir::{
    Access, Action, Consumer, Declined, FnId, Form, Forms, Fun, Kernel, LoopVersion, Machine, Obstacle, Operand,
    Program, Role, Slot, Step, Subject, Value, VarId,
};
use apl_front::source::{Source, Span, prelude};
use apl_language::{Operator, Primitive};

pub(super) fn notes(program: &Program, source: &Source) -> Notes {
    let (calls, entries) = (Calls::of(program), program.entries());
    let mut reached = calls.reached_from(entries.iter().copied());
    reached.extend(entries);
    let mut finder = Finder { program, words: Words { program, source }, notes: Notes::new() };
    for &id in &reached {
        finder.function(id);
    }
    for declined in &program.declined {
        if !matches!(declined.subject, Subject::Function(id) if !reached.contains(&id)) {
            finder.declined(declined);
        }
    }
    finder.notes
}

struct Finder<'a> {
    program: &'a Program,
    words: Words<'a>,
    notes: Notes,
}

impl Finder<'_> {
    /// What happens in a function of the prelude is said where the program calls that.
    fn note(&mut self, span: Span, topic: Topic, text: String) {
        if let Some(own) = self.program.chain(span).find(|span| span.line < prelude::BEFORE_FIRST_LINE) {
            self.notes.entry(own.line).or_default().insert((topic, text));
        }
    }

    fn start(&self, id: FnId) -> Option<Span> {
        Some(Span::at(self.program.functions[id.0].lines?.0, 1))
    }

    fn function(&mut self, id: FnId) {
        let function = &self.program.functions[id.0];
        if let (Some(version), Some(start)) = (&function.typed, self.start(id)) {
            let guesses = self.words.guesses(&version.arguments, &self.program.forms);
            self.note(start, Topic::Typed, format!("{} runs without arrays{guesses}", self.words.function(id)));
            self.suggest_signature(id, start, &version.arguments, &self.program.forms);
        }
        self.steps(id, &function.body);
    }

    /// A number of either type needs a version for each, and a test.
    fn suggest_signature(&mut self, id: FnId, span: Span, inputs: &[VarId], forms: &Forms) {
        let lines = self.program.functions[id.0].lines;
        let is_either = |var: &VarId| forms.get(&Slot::Var(*var)) == Some(&Form::Scalar(Machine::Either));
        let mut exports = self.program.functions.iter().filter(|other| other.role.is_entry() && other.lines == lines);
        let lacks_one =
            exports.clone().any(|export| export.role != Role::Main) && !exports.any(|export| export.has_signature);
        if lines.is_some() && lacks_one && inputs.iter().any(is_either) {
            let name = self.words.function(id);
            self.note(span, Topic::Help, format!("a signature for {name} would say which numbers are whole"));
        }
    }

    fn steps(&mut self, id: FnId, steps: &[Step]) {
        for step in steps {
            match (&step.action, step.action.value()) {
                (Action::Versioned(version), _) => self.typed_loop(id, version, step.span),
                (_, Some(Value::Kernel(kernel))) => self.kernel(kernel, step.span),
                (_, Some(Value::Stream(producer, _))) => {
                    let text = format!("what {} gives is read as it is made", wording::producer(*producer));
                    self.note(step.span, Topic::Fused, text);
                }
                (_, Some(Value::Call(function, _))) => self.operators(function, step.span),
                (_, Some(Value::Boxed(boxed))) => {
                    boxed.functions().for_each(|function| self.operators(function, step.span))
                }
                _ => {}
            }
            step.action.blocks().into_iter().for_each(|block| self.steps(id, block));
        }
    }

    fn typed_loop(&mut self, id: FnId, version: &LoopVersion, span: Span) {
        let inputs = version.inputs.iter().filter(|input| input.access != Access::PassedOn).map(|input| input.inner);
        let inputs: Vec<_> = version.item.into_iter().chain(inputs).collect();
        let guesses = self.words.guesses(&inputs, &version.forms);
        self.note(span, Topic::Typed, format!("the loop runs without making arrays{guesses}"));
        self.suggest_signature(id, span, &inputs, &version.forms);
        self.stops(&version.steps);
    }

    fn stops(&mut self, steps: &[Step]) {
        for Step { action, span, .. } in steps {
            if let Action::GiveUp(obstacle) = *action
                && !matches!(obstacle, Obstacle::Exit | Obstacle::Failure)
            {
                let reason = self.words.obstacle(obstacle, *span, *span);
                self.note(*span, Topic::General, format!("a turn of the loop that comes here, since {reason}"));
            }
            action.blocks().into_iter().for_each(|block| self.stops(block));
        }
    }

    fn kernel(&mut self, kernel: &Kernel, span: Span) {
        let mut glyphs: Vec<_> =
            kernel.steps().into_iter().map(|(method, _)| format!("`{}`", method.glyph())).collect();
        let spelling = |function: Primitive| function.properties().spelling.unwrap_or_default();
        glyphs.extend(match kernel.consumer {
            Consumer::Reduce { function, along_first } => {
                Some(format!("`{}{}`", spelling(function), if along_first { '⌿' } else { '/' }))
            }
            Consumer::Compress(function, _) => Some(format!("`{}`", spelling(function))),
            Consumer::Where => Some("`⍸`".into()),
            Consumer::Collect | Consumer::Tally => None,
        });
        if glyphs.len() > 1 && kernel.consumer != Consumer::Tally {
            let call = self.program.chain(span).last().unwrap_or(span);
            self.note(call, Topic::Fused, format!("{} make one pass", wording::list(&glyphs)));
        }
    }

    fn operators(&mut self, function: &Fun, span: Span) {
        if function.primitive().is_some_and(Primitive::evaluates) {
            let text = "text that is computed at run time needs the evaluator, unless it is data for `⍎`";
            self.note(span, Topic::Evaluated, text.into());
        }
        if let Fun::Defined { operands, .. } = function {
            operands.iter().filter_map(Operand::function).for_each(|operand| self.operators(operand, span));
        }
        let Fun::Derived(operator, operands) = function else { return };
        let is_defined = matches!(operands.first(), Some(Operand::Function(Fun::Defined { .. })));
        match wording::operator(*operator) {
            Some((topic, text)) if topic != Topic::General || is_defined => self.note(span, topic, text.into()),
            _ => {}
        }
        // The other operands of a fast form are only what it falls back on.
        if !matches!(wording::operator(*operator), Some((Topic::Lifted | Topic::Fused, _)))
            && *operator != Operator::Folding
        {
            operands.iter().filter_map(Operand::function).for_each(|operand| self.operators(operand, span));
        }
    }

    fn declined(&mut self, &Declined { subject, step, obstacle }: &Declined) {
        let (span, subject) = match subject {
            Subject::Loop(span) => (span, "the loop is not typed".into()),
            Subject::Operand(span) => (span, "the operand is not lifted".into()),
            Subject::Function(id) => {
                // Its tail calls have become a loop, which has a note of its own.
                let has_loop = |step: &Step| matches!(step.action, Action::Loop(..));
                let Some(start) = self.start(id).filter(|_| !self.program.functions[id.0].body.iter().any(has_loop))
                else {
                    return;
                };
                (start, format!("{} is not typed", self.words.function(id)))
            }
        };
        self.note(span, Topic::General, format!("{subject}, since {}", self.words.obstacle(obstacle, step, span)));
        if let Some(help) = wording::help(obstacle) {
            self.note(span, Topic::Help, help.into());
        }
    }
}
