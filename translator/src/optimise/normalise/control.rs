//! Simplifies what control structures and tradfns resolve to, so that they are optimised as dfns are.

use crate::optimise::locals::private_cells;
use apl_front::facts::{Calls, Uses};
use apl_front::ir::{Action, Atom, Mentions, Program, Step, Storage, Value, VarId, exits, walk, walk_mut};
use apl_language::Primitive;
use std::collections::HashMap;

pub(crate) fn simplify_control(program: &mut Program) {
    let calls = Calls::of(program);
    let captured = calls.captured();
    for id in program.ids() {
        program.edit(id, |body, program| {
            let uses = calls.uses(&Mentions::of(body));
            flatten(body, program, &uses);
            let mut writes = Uses::new();
            walk(body, &mut |action| {
                action.written_cell().into_iter().for_each(|cell| *writes.entry(cell).or_default() += 1)
            });
            let cells = &private_cells(body, &calls) - &captured;
            let mut values = HashMap::new();
            let is_single = |cell: VarId| cells.contains(&cell) && writes.get(&cell) == Some(&1);
            bind_once(body, program, &uses, &is_single, &mut values);
            read_values(body, &values);
        });
    }
}

/// Opens each block that nothing leaves, and has `:For` count where it was given `⍳n`.
fn flatten(steps: &mut Vec<Step>, program: &Program, uses: &Uses) {
    for mut step in std::mem::take(steps) {
        step.action.blocks_mut().into_iter().for_each(|block| flatten(block, program, uses));
        match &mut step.action {
            Action::Block(label, body)
                if !exits(body).contains(label) && !body.last().is_some_and(|last| last.action.diverges()) =>
            {
                steps.append(body);
                continue;
            }
            Action::For { items, counts, .. }
                if let Some(Step { action: Action::Let(var, value), span, .. }) = steps.last()
                    && let Some((Primitive::Iota, [count])) = value.primitive_call()
                    && (items.var(), uses.get(var)) == (Some(*var), Some(&1))
                    && program.variables[var.0].name.is_none() =>
            {
                (*items, *counts, step.span) = (count.clone(), true, *span);
                steps.pop();
            }
            _ => {}
        }
        steps.push(step);
    }
}

/// Turns the only assignment of a cell into a variable's, if every read of the cell comes after it in the same block.
fn bind_once(
    steps: &mut [Step],
    program: &mut Program,
    uses: &Uses,
    is_single: &dyn Fn(VarId) -> bool,
    values: &mut HashMap<VarId, VarId>,
) {
    let mut later = Uses::new();
    for step in steps.iter_mut().rev() {
        Mentions::of(std::slice::from_ref(step)).reads.into_iter().for_each(|var| *later.entry(var).or_default() += 1);
        step.action.blocks_mut().into_iter().for_each(|block| bind_once(block, program, uses, is_single, values));
        if let Action::Store(cell, value) = &step.action
            && is_single(*cell)
            && later.get(cell) == uses.get(cell)
        {
            let name = program.variables[cell.0].name.clone();
            // The item of a `:For` reads better by the name that the program gives it.
            let item = value.var().filter(|var| program.variables[var.0].name.as_deref() == Some("item"));
            item.into_iter().for_each(|item| program.variables[item.0].name.clone_from(&name));
            let var = program.variable(name.as_deref(), Storage::Array);
            values.insert(*cell, var);
            step.action = Action::Let(var, Value::Atom(value.clone()));
        }
    }
}

fn read_values(steps: &mut Vec<Step>, values: &HashMap<VarId, VarId>) {
    steps.retain(|step| !matches!(step.action, Action::Declare(cell) if values.contains_key(&cell)));
    walk_mut(steps, &mut |action| {
        action.blocks_mut().into_iter().for_each(|block| {
            block.retain(|step| !matches!(step.action, Action::Declare(cell) if values.contains_key(&cell)))
        });
        if let Some(value) = action.value_mut()
            && let Value::Load(cell) | Value::Result(cell) = value
            && let Some(&var) = values.get(cell)
        {
            *value = Value::Atom(Atom::Var(var));
        }
    });
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    #[test]
    fn a_straight_tradfn_is_a_dfn() {
        assert_ir(
            &after("fold", "∇r←a F w;d\nd←a-w\nr←d×d\n∇\nx F y"),
            "
            main run@0()
              %2 = F@1(x%0, y%1)
              return %2

            fn F@1(⍺%3, ⍵%4)
              d%5 = -(⍺%3, ⍵%4)
              r%6 = ×(d%5, d%5)
              return r%6",
        );
    }

    #[test]
    fn a_name_that_is_read_outside_its_block_keeps_its_cell() {
        assert!(after("control", ":Repeat\nt←?9\n:Until t=1\nt").contains("cell t"));
    }
}
