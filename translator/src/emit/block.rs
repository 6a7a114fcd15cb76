//! A run of steps: which variables move, and which values nest in their uses.

use super::body::Body;
use super::nesting::{Arguments, Waiting, divide};
use apl_front::ir::{Action, Atom, Fun, Mentions, Operand, Place, Step, Storage, Value, VarId};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;

impl Body<'_> {
    /// `is_tail` says that the block's value is the function's, so its last step needs no `return`.
    pub fn block(&mut self, steps: &[Step], is_tail: bool) -> TokenStream {
        let (mut code, mut waiting) = (TokenStream::new(), Vec::<Waiting>::new());
        for (index, step) in steps.iter().enumerate() {
            let is_first_value = index > 0 && self.is_declared_by(&steps[index - 1], Some(step));
            if let Action::Declare(_) = step.action {
                code.extend((!self.is_declared_by(step, steps.get(index + 1))).then(|| self.step(step, false)));
                continue;
            }
            let found = Mentions::of_action(&step.action);
            self.find_moves(step, &found);
            let (atoms, function) = step.action.inputs();
            // The target of an update is borrowed from the start.
            let target = step.action.written_cell().filter(|_| matches!(step.action, Action::Update { .. }));
            let arguments = Arguments {
                variables: &self.nestable(&step.action, &atoms),
                moves: &self
                    .movable
                    .iter()
                    .copied()
                    .chain(target.filter(|&cell| self.storage(cell) == Storage::Local))
                    .collect(),
                starts_with_first: !matches!(step.action, Action::Update { .. }) && function.is_none_or(holds_no_array),
            };
            let will_wait = self.can_wait(step);
            // A variable that is read in any other way needs its name.
            let is_named_here = |value: &Waiting| {
                !arguments.variables.contains(&Some(value.var))
                    && self.unit.calls.reads(&found).any(|var| var == value.var)
            };
            let keeps_waiting = will_wait && !waiting.iter().any(is_named_here);
            let [declared, nested] = divide(&mut waiting, &arguments, keeps_waiting);
            declared.into_iter().for_each(|value| code.extend(self.declare(value)));
            self.nested = nested.iter().map(|value| (value.var, value.code.clone())).collect();
            match &step.action {
                Action::Let(var, value) if will_wait => {
                    let reads = self
                        .unit
                        .calls
                        .reads(&found)
                        .chain(nested.iter().flat_map(|value| value.reads.iter().copied()));
                    let reads: BTreeSet<_> = reads.collect();
                    let reads_host =
                        reads.iter().any(|&var| !matches!(self.storage(var), Storage::Array | Storage::Local));
                    let is_inert = !self.can_fail(value) && !reads_host && nested.iter().all(|value| value.is_inert);
                    let code = self.bound(*var, value, step.span);
                    waiting.push(Waiting { var: *var, code, reads, is_inert });
                }
                _ if is_first_value => {
                    let assignment = self.step(step, false);
                    code.extend(quote!(let mut #assignment));
                }
                _ => code.extend(self.step(step, is_tail && index + 1 == steps.len())),
            }
            if let Action::Let(var, Value::Load(_)) = step.action
                && self.storage(var) == Storage::Array
            {
                self.loaded.extend(self.uses.contains_key(&var).then_some(var));
            }
            nested.iter().for_each(|value| _ = self.loaded.remove(&value.var));
            if matches!(step.action, Action::Let(..) | Action::Show(_))
                && step.last_reads.iter().any(|var| self.loaded.contains(var))
            {
                waiting.drain(..).for_each(|value| code.extend(self.declare(value)));
                for var in step.last_reads.iter().filter(|var| self.loaded.remove(var)).collect::<Vec<_>>() {
                    let name = self.name(*var);
                    code.extend(quote!(drop(#name);));
                }
            }
        }
        waiting.into_iter().for_each(|value| code.extend(self.declare(value)));
        code
    }

    /// Whether `declaration` is that of a local, which `next` assigns, so that the two are one `let`.
    fn is_declared_by(&self, declaration: &Step, next: Option<&Step>) -> bool {
        matches!((&declaration.action, next.map(|next| &next.action)), (Action::Declare(local), Some(Action::Store(cell, _)))
            if local == cell && self.storage(*local) == Storage::Local)
    }

    /// A variable can move at its last read, unless the step also reads it in another way.
    fn find_moves(&mut self, step: &Step, found: &Mentions) {
        let mut counts = self.unit.calls.uses(found);
        if let Action::Store(cell, _) = step.action {
            counts.entry(cell).and_modify(|count| *count -= 1);
        }
        let is_own = |var: &VarId| !self.borrowed.contains(var) && !self.captured.contains(var);
        let can_move = |var: &&VarId| counts.get(var) == Some(&1) && found.reads.contains(var) && is_own(var);
        let is_value = |var: &&VarId| {
            matches!(self.storage(**var), Storage::Array | Storage::Stream | Storage::Local | Storage::Lent)
        };
        self.movable = step.last_reads.iter().filter(can_move).filter(is_value).copied().collect();
    }

    /// The variables among a step's arguments that it evaluates once, in order.
    fn nestable(&self, action: &Action, atoms: &[&Atom]) -> Vec<Option<VarId>> {
        let mut variables: Vec<_> = atoms.iter().map(|atom| atom.var()).collect();
        match (action, action.value()) {
            // These may come in another order, or inside a closure.
            (Action::Write { .. } | Action::Update { place: Place::Open(_), .. }, _) => {
                let last = variables.len() - 1;
                variables[..last].fill(None);
            }
            (_, Some(Value::Boxed(_))) => variables.clear(),
            (Action::Update { place: Place::Fresh { .. }, .. }, _) => variables.rotate_right(1),
            (_, Some(Value::Call(Fun::Defined { monadic, dyadic, .. }, _))) => {
                let taken = monadic.or(*dyadic).map_or(0, |id| self.unit.program.functions[id.0].arguments.len());
                variables.drain(..variables.len() - taken);
            }
            _ => {}
        }
        variables
    }

    fn can_wait(&self, step: &Step) -> bool {
        matches!(step.action, Action::Let(var, _) if !self.is_named(var) && self.uses.get(&var) == Some(&1) && matches!(self.storage(var), Storage::Array | Storage::Lent))
    }

    fn declare(&mut self, Waiting { var, code, .. }: Waiting) -> TokenStream {
        let name = self.name(var);
        quote!(let #name = #code;)
    }
}

fn holds_no_array(function: &Fun) -> bool {
    let (Fun::Derived(_, operands) | Fun::Defined { operands, .. }) = function else { return true };
    operands.iter().all(|operand| match operand {
        Operand::Array(atom) => atom.var().is_none(),
        Operand::Function(function) => holds_no_array(function),
    })
}
