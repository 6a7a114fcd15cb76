//! Moves what a loop or an operand does not change to before it.
//!
//! Only a step that cannot fail moves, since the loop may not run at all.

use apl_front::ir::{Action, Atom, FnId, Mentions, Program, Step, Value, VarId};
use apl_language::{Number, Operator, Primitive};
use std::collections::{BTreeSet, HashMap};

pub(crate) fn hoist(program: &mut Program) {
    let mut mentions = HashMap::<FnId, usize>::new();
    let calls = program.functions.iter().flat_map(|function| Mentions::of(&function.body).calls);
    calls.for_each(|id| *mentions.entry(id).or_default() += 1);
    // Operands mostly come after their callers, so what leaves an inner one can go on to leave the outer.
    for id in program.ids().rev() {
        program.edit(id, |body, program| hoist_in(body, program, &|operand| mentions[&operand] == 1));
    }
}

fn hoist_in(steps: &mut Vec<Step>, program: &mut Program, is_used_once: &dyn Fn(FnId) -> bool) {
    use Operator::{Each, Key, Outer, Rank, Reduce, ReduceFirst, Repeat, Stencil, Until};
    for mut step in std::mem::take(steps) {
        step.action.blocks_mut().into_iter().for_each(|block| hoist_in(block, program, is_used_once));
        if let Some((Each | Key | Outer | Rank | Reduce | ReduceFirst | Repeat | Stencil | Until, operands, _)) =
            step.action.value().and_then(Value::derived_call)
            && let Some(id) = operands[0].instance().filter(|&id| is_used_once(id))
        {
            let operand = &mut program.functions[id.0];
            let mut varying = Mentions::of(&operand.body).defines;
            varying.extend(&operand.arguments);
            steps.extend(take_invariant(&mut operand.body, &mut varying));
        } else if matches!(step.action, Action::Loop(..) | Action::For { .. }) {
            let mut varying = Mentions::of(std::slice::from_ref(&step)).defines;
            steps.extend(step.action.blocks_mut().into_iter().flat_map(|body| take_invariant(body, &mut varying)));
        }
        steps.push(step);
    }
}

fn take_invariant(steps: &mut Vec<Step>, varying: &mut BTreeSet<VarId>) -> Vec<Step> {
    let mut taken = Vec::new();
    for mut step in std::mem::take(steps) {
        let is_invariant = Mentions::of_action(&step.action).reads.iter().all(|var| !varying.contains(var));
        match &mut step.action {
            Action::Let(var, value) if is_invariant && is_worth_moving(value) => {
                varying.remove(var);
                taken.push(step);
                continue;
            }
            Action::Block(_, body) => taken.extend(take_invariant(body, varying)),
            _ => {}
        }
        steps.push(step);
    }
    taken
}

fn is_worth_moving(value: &Value) -> bool {
    let is_small = |length: &Number| matches!(length, Number::Int(0..=64));
    match value.primitive_call() {
        Some((Primitive::Reshape, [Atom::Number(length), _])) => is_small(length),
        Some((Primitive::Reshape, [Atom::Numbers(shape), _])) => shape.len() <= 3 && shape.iter().all(is_small),
        // A strand of literals would be made again each time.
        None => matches!(value, Value::Strand(items) if items.iter().all(|item| item.var().is_none())),
        Some(_) => value.is_total(),
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "hoist";

    #[test]
    fn out_of_an_operand() {
        assert_ir(
            &after(PASS, "{⍵∊⌽x}¨y"),
            "
            main run@0()
              %1 = ⌽(x%0)
              %3 = Each<@1>(y%2)
              return %3

            fn @1(⍵%4)
              return ∊(⍵%4, %1)",
        );
    }

    #[test]
    fn out_of_a_loop() {
        assert_ir(
            &after(PASS, "s←0\n:For i :In ⍳n\ns+←≢x\n:End\ns"),
            "
            main run@0()
              cell s%0
              s%0 ← 0
              %2 = ≢(x%1)
              for '0 i%3 in ⍳n%4
                %5 = load s%0
                %6 = +(%5, %2)
                s%0 ← %6
              %7 = load s%0
              return %7",
        );
    }

    #[test]
    fn not_what_can_fail() {
        assert_ir(
            &after(PASS, "{⍵∊⍳x}¨y"),
            "
            main run@0()
              %1 = Each<@1>(y%0)
              return %1

            fn @1(⍵%2)
              %4 = ⍳(x%3)
              return ∊(⍵%2, %4)",
        );
    }
}
