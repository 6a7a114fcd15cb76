//! Checks the rules of the IR itself, so that a pass which breaks one is caught at once and not by rustc.

use crate::facts::Calls;
use crate::ir::{Action, Atom, FnId, Fun, Label, Mentions, Program, Role, Step, Storage, Value, VarId};
use std::collections::HashSet;

/// The first broken rule in a function that Rust can reach.
pub fn verify(program: &Program) -> Result<(), String> {
    let (calls, entries) = (Calls::of(program), program.entries());
    let top_level = [Role::Main, Role::Constructor]
        .into_iter()
        .flat_map(|role| program.with_role(role))
        .flat_map(|id| Mentions::of(&program.functions[id.0].body).defines);
    let top_level: HashSet<_> = top_level.collect();
    for id in entries.iter().copied().chain(calls.reached_from(entries.iter().copied())) {
        let function = &program.functions[id.0];
        // An entry is given only Rust's data, and what the top level assigns.
        let is_given = |var: &&VarId| {
            let is_rusts = matches!(program.storage(**var), Storage::Host | Storage::Function);
            !function.role.is_entry() || is_rusts || (function.role != Role::Main && top_level.contains(*var))
        };
        let given = calls.captures(id).iter().filter(is_given).chain(&function.operands).chain(&function.arguments);
        let visible: HashSet<_> = given.copied().collect();
        let mut verifier =
            Verifier { program, calls: &calls, id, defined: visible.clone(), visible, labels: Vec::new() };
        verifier.block(&function.body).map_err(|problem| format!("in `{}`: {problem}", function.name))?;
    }
    Ok(())
}

struct Verifier<'a> {
    program: &'a Program,
    calls: &'a Calls,
    id: FnId,
    defined: HashSet<VarId>,
    visible: HashSet<VarId>,
    labels: Vec<Label>,
}

fn require(holds: bool, problem: &str, step: &Step) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("{problem} at line {}, column {}", step.span.line, step.span.column)) }
}

impl Verifier<'_> {
    fn block(&mut self, steps: &[Step]) -> Result<(), String> {
        let mut own = Vec::new();
        for step in steps {
            let found = Mentions::of_action(&step.action);
            let are_visible = self.calls.reads(&found).all(|var| self.visible.contains(&var));
            require(are_visible, "a variable is read where it has no value", step)?;
            require(found.defines.iter().all(|&var| self.defined.insert(var)), "a variable is assigned twice", step)?;
            self.action(step)?;
            self.visible.extend(&found.defines);
            own.extend(found.defines);
            let depth = self.labels.len();
            self.labels.extend(step.action.label());
            step.action.blocks().into_iter().try_for_each(|block| self.block(block))?;
            self.labels.truncate(depth);
        }
        own.iter().for_each(|var| _ = self.visible.remove(var));
        Ok(())
    }

    fn action(&self, step: &Step) -> Result<(), String> {
        let (action, storage) = (&step.action, |var: VarId| self.program.storage(var));
        let cell = match action.value() {
            Some(Value::Load(cell) | Value::Result(cell) | Value::NameClass(cell)) => Some(*cell),
            _ => action.written_cell(),
        };
        require(
            cell.is_none_or(|cell| matches!(storage(cell), Storage::Cell | Storage::Local)),
            "what is not a cell is used as one",
            step,
        )?;
        let is_array = |atom: &&Atom| match atom.var().map(storage) {
            None | Some(Storage::Array | Storage::Host | Storage::Local | Storage::Lent) => true,
            // A stream's readers are plain calls until kernels are made of them.
            Some(Storage::Stream) => {
                action.value().is_some_and(|value| matches!(value, Value::Stream(..)) || value.method_call().is_some())
            }
            Some(Storage::Cell | Storage::Function | Storage::DynFunction) => false,
        };
        require(action.inputs().0.iter().all(is_array), "what is not an array is used as one", step)?;
        match (action, action.value()) {
            (Action::Leave(label), _) => require(self.labels.contains(label), "a block is left from outside it", step),
            (Action::Repeat(arguments), _) => {
                let taken = self.program.functions[self.id.0].arguments.len();
                require(arguments.len() == taken, "a repeat has the wrong number of arguments", step)
            }
            (_, Some(Value::Call(function, arguments))) => {
                require(self.takes(function, arguments.len()), "a call has the wrong number of arguments", step)
            }
            _ => Ok(()),
        }
    }

    fn takes(&self, function: &Fun, arity: usize) -> bool {
        match function {
            Fun::Primitive(primitive) => arity > 0 && primitive.meaning(arity).is_some(),
            Fun::Defined { monadic, dyadic, operands } => monadic.or(*dyadic).is_some_and(|id| {
                let callee = &self.program.functions[id.0];
                callee.arguments.len() <= arity && callee.operands.len() == operands.len()
            }),
            Fun::Derived(..) | Fun::Parameter(_) => matches!(arity, 1 | 2),
        }
    }
}
