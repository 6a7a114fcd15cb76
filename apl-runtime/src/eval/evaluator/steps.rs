//! Steps, in order, and the control structures among them.

use super::calls::{Activation, Slot};
use super::functions::Closure;
use crate::base::memory;
use crate::op::assign;
use crate::op::assign::Variable;
use crate::program::{Trap, dfn, interrupt};
use crate::system;
use crate::typed::Turns;
use crate::{Array, Error, Result};
use apl_front::ir::{Action, Atom, Label, Step, Value};

/// What happens after a step.
pub(super) enum Flow {
    Next,
    Leave(Label),
    Return(Array),
    TailCall(Closure, Vec<Array>),
}

impl Activation<'_> {
    pub fn block(&mut self, steps: &[Step]) -> Result<Flow> {
        for step in steps {
            match self.step(step)? {
                Flow::Next => self.release(step),
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Next)
    }

    fn at<T>(&self, step: &Step, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| if self.is_wrapper { error } else { self.unit.located(error, step.span) })
    }

    /// The value of a step that may also give none.
    fn outcome(&mut self, value: &Value, step: &Step) -> Result<Array> {
        match self.value(value, step) {
            Err(error) if error.is_no_result() => Err(error),
            outcome => self.at(step, outcome),
        }
    }

    fn nested(&mut self, steps: &[Step]) -> Result<Flow> {
        memory::with_stack(|| self.block(steps))
    }

    /// One turn of a loop, or a block. It gives what follows, unless that is the next turn.
    fn turn(&mut self, label: Label, body: &[Step], step: &Step) -> Result<Option<Flow>> {
        self.at(step, interrupt::check())?;
        Ok(match self.nested(body)? {
            Flow::Next => None,
            Flow::Leave(left) if left == label => Some(Flow::Next),
            flow => Some(flow),
        })
    }

    fn trapping(&mut self, body: &[Step]) -> Result<Flow> {
        let outer = std::mem::replace(&mut self.is_trapping, true);
        let flow = self.nested(body);
        self.is_trapping = outer;
        flow
    }

    fn trap(&self, events: &Atom, step: &Step) -> Result<Trap> {
        self.at(step, Trap::new(&self.atom(events)))
    }

    fn step(&mut self, step: &Step) -> Result<Flow> {
        let cx = self.cx;
        match &step.action {
            Action::Let(var, value) => {
                let value = self.value(value, step);
                self.define(*var, Slot::Array(self.at(step, value)?));
            }
            Action::Return { value, shy } => return self.finish(value, *shy, step),
            Action::NoResult => return Err(Error::no_result()),
            Action::Fail(fault) => return Err(self.unit.located(Error::new(fault.kind, &fault.message), fault.span)),
            Action::Guard(condition, then, otherwise) => {
                let holds = self.at(step, crate::array::holds(&self.atom(condition)))?;
                return self.nested(if holds { then } else { otherwise });
            }
            Action::Block(label, body) => return Ok(self.turn(*label, body, step)?.unwrap_or(Flow::Next)),
            Action::Loop(label, body) => loop {
                if let Some(flow) = self.turn(*label, body, step)? {
                    return Ok(flow);
                }
            },
            Action::For { label, item, items, body, .. } => {
                for value in Turns::of_items(self.atom(items)) {
                    self.define(*item, Slot::Array(value));
                    if let Some(flow) = self.turn(*label, body, step)? {
                        return Ok(flow);
                    }
                }
            }
            Action::Leave(label) => return Ok(Flow::Leave(*label)),
            Action::Trap { events, body, handler } => {
                let outcome = self.trap(events, step)?.attempt(cx, || self.trapping(body));
                return outcome.unwrap_or_else(|| self.nested(handler));
            }
            Action::Attempt { events, body, handler } => {
                let mut flow = Flow::Next;
                let outcome = self
                    .trap(events, step)?
                    .attempt_block(cx, || self.trapping(body).map(|own| flow = own).map(|()| 0))?;
                return if outcome.is_ok() { Ok(flow) } else { self.nested(handler) };
            }
            Action::Show(value) => cx.show_unless_shy(self.outcome(value, step))?,
            Action::Discard(value) | Action::Perform(value) => dfn::discard(self.outcome(value, step))?,
            _ => {
                let outcome = self.effect(step);
                self.at(step, outcome)?
            }
        }
        Ok(Flow::Next)
    }

    fn finish(&mut self, value: &Value, is_shy: bool, step: &Step) -> Result<Flow> {
        if !is_shy && !self.is_trapping && self.guards.is_empty() {
            let call = interrupt::check().and_then(|()| self.defined_call(value, step));
            if let Some((closure, arguments)) = self.at(step, call)? {
                return Ok(Flow::TailCall(closure, arguments));
            }
        }
        let outcome = self.outcome(value, step);
        if is_shy { self.cx.shy(outcome) } else { outcome }.map(Flow::Return)
    }

    /// A step that has neither a value nor blocks.
    #[inline(never)]
    fn effect(&mut self, step: &Step) -> Result<()> {
        let cx = self.cx;
        match &step.action {
            Action::Unpack(vars, whole) => {
                let whole = self.atom(whole);
                vars.iter()
                    .zip(assign::unpack_many(vars.len(), &whole)?)
                    .for_each(|(&var, item)| self.define(var, Slot::Array(item)));
            }
            Action::Declare(cell) => {
                let name = self.unit.program.variables[cell.0].name.clone().unwrap_or_default();
                self.define(*cell, Slot::Cell(Variable::named(name).into()));
            }
            Action::Store(cell, value) => self.cell(*cell).set(self.atom(value)),
            Action::Update { place, change, value } => self.update(place, change, value, step)?,
            Action::Set(name, value) => cx.set(*name, self.atom(value))?,
            Action::Write { open, writing, value } => self.write(open, writing, self.atom(value))?,
            Action::Frame(var, frame) => self.open_frame(*var, frame),
            Action::Prompt(value) => system::prompt(cx, &self.atom(value))?,
            Action::Boxing(on) => cx.set_boxed(*on),
            Action::Print(value) => cx.show(&self.atom(value))?,
            Action::LocaliseSetting(name) => self.guards.push(Box::new(cx.localise_one(*name)?)),
            _ => unreachable!("only a namespace's scope or the optimiser makes it"),
        }
        Ok(())
    }
}
