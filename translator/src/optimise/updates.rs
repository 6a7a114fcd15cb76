//! Turns `x←x,y`, `x←x⍪y` and `x←y@i⊢x` of a cell into updates, which need no copy of its value.

use apl_front::ir::{Action, Atom, Change, Fun, Mentions, Operand, Place, Program, Step, Storage, Value, VarId};
use apl_language::{Operator, Primitive};
use std::collections::HashMap;

pub(super) fn update_in_place(program: &mut Program) {
    let mut reads = HashMap::new();
    for var in program.functions.iter().flat_map(|function| Mentions::of(&function.body).reads) {
        *reads.entry(var).or_default() += 1;
    }
    for index in 0..program.functions.len() {
        let mut body = std::mem::take(&mut program.functions[index].body);
        rewrite(&mut body, program, &reads);
        program.functions[index].body = body;
    }
}

fn rewrite(steps: &mut Vec<Step>, program: &Program, reads: &HashMap<VarId, usize>) {
    for mut step in std::mem::take(steps) {
        step.action.blocks_mut().into_iter().for_each(|block| rewrite(block, program, reads));
        if let Action::Store(cell, Atom::Var(stored)) = step.action
            && let [earlier @ .., Step { action: Action::Let(new, Value::Call(function, arguments)), span, .. }] =
                &steps[..]
            && *new == stored
            && let Some((&Atom::Var(old), change, value)) = as_change(function, arguments)
            && reads[&old] == 1
            && let Some(load) = latest_load(earlier, old, cell, program)
        {
            let update = Step::new(Action::Update { place: Place::Cell(cell), change, value: value.clone() }, *span);
            steps.pop();
            steps.remove(load);
            steps.push(update);
            steps.extend((reads[&stored] > 1).then(|| Step::new(Action::Let(stored, Value::Load(cell)), step.span)));
        } else {
            steps.push(step);
        }
    }
}

/// The argument that a call changes, with the change and its value.
pub(super) fn as_change<'a>(function: &'a Fun, arguments: &'a [Atom]) -> Option<(&'a Atom, Change, &'a Atom)> {
    match (function, arguments) {
        (Fun::Primitive(Primitive::Catenate), [old, value]) => Some((old, Change::Appended, value)),
        (Fun::Primitive(Primitive::CatenateFirst), [old, value]) => Some((old, Change::AppendedCells(None), value)),
        (Fun::Derived(Operator::Axis, operands), [old, value])
            if let [join, Operand::Array(axis)] = &operands[..]
                && matches!(join.primitive(), Some(Primitive::Catenate | Primitive::CatenateFirst)) =>
        {
            Some((old, Change::AppendedCells(Some(axis.clone())), value))
        }
        (Fun::Derived(Operator::AtValuesIndices, operands), [old])
        | (Fun::Derived(Operator::AtIndices, operands), [.., old])
            if let [operand, Operand::Array(indices)] = &operands[..] =>
        {
            let left = (arguments.len() == 2).then(|| arguments[0].clone());
            Some((old, Change::Amended { operand: operand.clone(), left }, indices))
        }
        _ => None,
    }
}

/// Where `var` is loaded from `cell`, if no later step could have changed the cell.
fn latest_load(steps: &[Step], var: VarId, cell: VarId, program: &Program) -> Option<usize> {
    let is_function = |&var: &VarId| matches!(program.storage(var), Storage::Function | Storage::DynFunction);
    let is_harmless = |step: &Step| {
        let mentions = Mentions::of_action(&step.action);
        matches!(step.action, Action::Let(..)) && mentions.calls.is_empty() && !mentions.reads.iter().any(is_function)
    };
    let load = Action::Let(var, Value::Load(cell));
    steps.iter().rposition(|step| step.action == load || !is_harmless(step)).filter(|&at| steps[at].action == load)
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::module_after;

    #[test]
    fn only_the_cell_itself_is_updated() {
        let is_update = |line: &str| {
            let apl = format!("∇r←F n\nr←n\n:While n>≢r\n{line}\n:End\n∇");
            module_after("updates", &apl) != module_after("repeats", &apl)
        };
        for line in ["r←r,n", "r←r⍪n", "r,[1]←n", "n←r←r,n", "r←0@(n+1)⊢r", "r←1+@n⊢r"] {
            assert!(is_update(line), "{line}");
        }
        for line in ["r←n,1", "n←r,n", "r←0@(r←n)⊢r", "r←0@({r,←⍵ ⋄ ⍵}n)⊢r"] {
            assert!(!is_update(line), "{line}");
        }
    }
}
