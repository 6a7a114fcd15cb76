//! One call of a function of evaluated text: its variables, and what it undoes when it returns.

use super::functions::{Closure, Shared};
use super::steps::Flow;
use super::unit::Unit;
use crate::op::assign::Variable;
use crate::{Array, Context, Error, Result};
use apl_front::ir::{Atom, Step, VarId};
use apl_language::Number;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone)]
pub(super) enum Slot {
    Array(Array),
    Cell(Rc<Variable>),
    Function(Shared),
}

/// Anything that is kept only for what dropping it does.
pub(super) trait Guard {}

impl<T> Guard for T {}

pub(super) struct Activation<'a> {
    pub cx: &'a Context,
    pub unit: Arc<Unit>,
    slots: hashbrown::HashMap<VarId, Slot, foldhash::fast::FixedState>,
    /// They end in reverse order.
    pub guards: Vec<Box<dyn Guard + 'a>>,
    /// Whether a call under a trap is being evaluated, and so is not the last thing to happen.
    pub is_trapping: bool,
    /// Whether its call of another function only stands for that function, and is no place to report.
    pub is_wrapper: bool,
}

impl Drop for Activation<'_> {
    fn drop(&mut self) {
        while self.guards.pop().is_some() {}
    }
}

pub(super) fn number(number: Number) -> Array {
    match number {
        Number::Int(value) => Array::int(value),
        Number::Float(value) => Array::float(value),
        Number::Complex(re, im) => Array::complex(re, im),
    }
}

impl<'a> Activation<'a> {
    pub fn new(cx: &'a Context, unit: Arc<Unit>, given: impl IntoIterator<Item = (VarId, Slot)>) -> Self {
        Self { cx, unit, slots: given.into_iter().collect(), guards: Vec::new(), is_trapping: false, is_wrapper: false }
    }

    /// The IR gives each variable its value before any step reads it.
    pub fn slot(&self, var: VarId) -> &Slot {
        &self.slots[&var]
    }

    pub fn define(&mut self, var: VarId, slot: Slot) {
        self.slots.insert(var, slot);
    }

    pub fn cell(&self, var: VarId) -> Rc<Variable> {
        let Slot::Cell(cell) = self.slot(var) else { unreachable!("the IR loads and stores only cells") };
        cell.clone()
    }

    pub fn atom(&self, atom: &Atom) -> Array {
        match atom {
            Atom::Number(value) => number(*value),
            Atom::Numbers(numbers) if numbers.is_empty() => Array::zilde(),
            Atom::Numbers(numbers) => Array::strand(numbers.iter().copied().map(number).collect::<Vec<_>>()),
            Atom::Char(character) => (*character).into(),
            Atom::Text(text) => text.as_str().into(),
            Atom::Var(var) => match self.slot(*var) {
                Slot::Array(array) => array.clone(),
                _ => unreachable!("an atom of the IR is an array"),
            },
        }
    }

    pub fn atoms(&self, atoms: &[Atom]) -> Vec<Array> {
        atoms.iter().map(|atom| self.atom(atom)).collect()
    }

    pub fn optional(&self, atom: Option<&Atom>) -> Option<Array> {
        atom.map(|atom| self.atom(atom))
    }

    pub fn indices(&self, indices: &[Option<Atom>]) -> Vec<Option<Array>> {
        indices.iter().map(|index| self.optional(index.as_ref())).collect()
    }

    /// Lets go of the arrays that `step` has just taken and nothing reads again, so that it may change them in place.
    pub fn release(&mut self, step: &Step) {
        for var in &step.last_reads {
            if matches!(self.slots.get(var), Some(Slot::Array(_))) {
                self.slots.remove(var);
            }
        }
    }
}

/// Calls `closure`, and then each function that it ends by calling. A function that ignores `⍺` is not given it.
pub(super) fn call(cx: &Context, mut closure: Closure, mut arguments: Vec<Array>) -> Result<Array> {
    let Some(_descent) = cx.descend() else { return cx.with_room(|| call(cx, closure, arguments)) };
    loop {
        let unit = closure.unit.clone();
        let (function, habits) = (&unit.program.functions[closure.id.0], unit.habits[closure.id.0]);
        let parameters = function.arguments.iter().rev().zip(arguments.into_iter().rev());
        let parameters = parameters.map(|(&var, value)| (var, Slot::Array(value)));
        let mut activation = Activation::new(cx, unit.clone(), closure.given.drain(..).chain(parameters));
        activation.is_wrapper = closure.id == unit.main && unit.is_call;
        activation.guards.extend(habits.localises_settings.then(|| Box::new(cx.localise()) as _));
        activation.guards.extend(habits.traps.then(|| Box::new(cx.localise_last_error()) as _));
        (closure, arguments) = match activation.block(&function.body)? {
            Flow::Return(value) => return Ok(value),
            Flow::TailCall(next, arguments) => (next, arguments),
            Flow::Next | Flow::Leave(_) => return Err(Error::no_result()),
        };
    }
}
