//! Finds the loops, the recursive functions and the operands of loops that can also run on machine numbers.
//!
//! Such a function is pure, so its scalar version may give up at any point and leave the call to the general one.

use super::arithmetic::{is_arithmetic, is_number};
use super::{forms, loops};
use apl_front::facts::Calls;
use apl_front::ir::{
    Action, Atom, FnId, Fun, Function, Operand, Program, Role, Slot, Step, Storage, Value, walk, walk_mut,
};
use apl_front::language::Operator;
use std::collections::BTreeSet;

pub(crate) fn add_scalar_versions(program: &mut Program) {
    outline_powers(program);
    let calls = Calls::of(program);
    let is_candidate = |id: &FnId| {
        let function = &program.functions[id.0];
        let is_array = |var: &_| matches!(program.storage(*var), Storage::Array | Storage::Host);
        is_arithmetic(function, program) && calls.captures(*id).iter().all(is_array)
    };
    let mut chosen: BTreeSet<_> = (0..program.functions.len()).map(FnId).filter(is_candidate).collect();
    let looped = looped_operands(program);
    program.forms = loop {
        let count = chosen.len();
        chosen = chosen.iter().copied().filter(|id| calls.callees(*id).is_subset(&chosen)).collect();
        if chosen.len() < count {
            continue;
        }
        chosen = worthwhile(program, &calls, &chosen, &looped);
        match forms::infer(program, &calls, &chosen) {
            Ok(forms) => break forms,
            Err(unfit) => chosen = &chosen - &unfit,
        }
    };
    for &id in &chosen {
        program.functions[id.0].scalar = Some(program.functions[id.0].body.clone());
    }
    let gives_number = |id: FnId| chosen.contains(&id) && program.forms[&Slot::Result(id)].len() == 1;
    for function in &mut program.functions {
        walk_mut(&mut function.body, &mut |action| {
            if let Some(Value::Call(function, _)) = action.value_mut()
                && looped_operand(function).is_some_and(gives_number)
                && let Fun::Derived(operator, operands) = function
            {
                match operator {
                    Operator::Each => *operator = Operator::EachNumber,
                    Operator::Outer => *operator = Operator::OuterNumbers,
                    _ => *operands = vec![Operand::Function(Fun::Derived(Operator::Folding, operands.clone()))],
                }
            }
        });
    }
    program.ids().filter(|id| !chosen.contains(id)).for_each(|id| program.edit(id, loops::add_loop_versions));
}

/// The `f` of `f¨`, `∘.f`, a reduction or a scan.
fn looped_operand(function: &Fun) -> Option<FnId> {
    use Operator::{Each, Outer, Reduce, ReduceFirst, Scan, ScanFirst};
    let Fun::Derived(Each | Outer | Reduce | ReduceFirst | Scan | ScanFirst, operands) = function else { return None };
    operands[0].instance()
}

fn looped_operands(program: &Program) -> BTreeSet<FnId> {
    let mut found = BTreeSet::new();
    for function in &program.functions {
        walk(&function.body, &mut |action| {
            if let Some(Value::Call(function, _)) = action.value() {
                found.extend(looped_operand(function));
            }
        });
    }
    found
}

/// Those that repeat or are repeated, their callers, who then test their arguments only once, and all their callees.
fn worthwhile(program: &Program, calls: &Calls, chosen: &BTreeSet<FnId>, looped: &BTreeSet<FnId>) -> BTreeSet<FnId> {
    let mut repeating = BTreeSet::new();
    for &id in chosen {
        let mut repeats = calls.recurses(id);
        walk(&program.functions[id.0].body, &mut |action| {
            repeats |= matches!(action, Action::Repeat(_) | Action::Loop(..) | Action::For { .. })
                || matches!(action.value(), Some(Value::Call(Fun::Derived(..), _)));
        });
        repeating.extend(repeats.then_some(id));
    }
    let is_wanted =
        |id: &FnId| repeating.contains(id) || looped.contains(id) || !calls.reached_from([*id]).is_disjoint(&repeating);
    let roots: BTreeSet<_> = chosen.iter().copied().filter(is_wanted).collect();
    &calls.reached_from(roots.iter().copied()) | &roots
}

/// Gives each `f⍣g` of an arithmetic dfn a function of its own, so that the whole loop can have a scalar version.
fn outline_powers(program: &mut Program) {
    for index in 0..program.functions.len() {
        if is_arithmetic(&program.functions[index], program) {
            continue;
        }
        let mut body = program.functions[index].body.clone();
        outline_block(&mut body, program);
        program.functions[index].body = body;
    }
}

fn outline_block(steps: &mut [Step], program: &mut Program) {
    for step in steps {
        step.action.blocks_mut().into_iter().for_each(|block| outline_block(block, program));
        if let Some(value) = step.action.value_mut()
            && is_number(value)
            && let Value::Call(function @ Fun::Derived(..), arguments) = value
            && let Fun::Derived(_, operands) = &*function
            && let Some(operand) = operands[0].instance().map(|id| &program.functions[id.0])
            && is_arithmetic(operand, program)
        {
            let (name, lines) = (format!("{}_power", operand.name), operand.lines);
            let names = &["⍺", "⍵"][2 - arguments.len()..];
            let parameters: Vec<_> = names.iter().map(|name| program.variable(Some(name), Storage::Array)).collect();
            let value = Value::Call(function.clone(), parameters.iter().copied().map(Atom::Var).collect());
            let body = vec![Step::new(Action::Return { value, shy: false }, step.span)];
            *function = program.add(Function { lines, ..Function::new(name, Role::Instance, parameters, body) });
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "scalar versions";

    #[test]
    fn recursion_on_numbers() {
        assert_ir(
            &after(PASS, "{⍵<2:⍵ ⋄ ⍵×∇⍵-1}x"),
            "
            main run@0()
              %1 = @1(x%0)
              return %1

            fn @1(⍵%2) with scalar version
              %3 = <(⍵%2, 2)
              if %3
                return ⍵%2
              %4 = -(⍵%2, 1)
              %5 = @1(%4)
              return ×(⍵%2, %5)",
        );
    }

    #[test]
    fn not_where_forms_disagree() {
        assert!(!after(PASS, "{⍵<2:1 2 ⋄ ⍵>9:0 ⋄ ∇⍵-1}y").contains("scalar version"));
    }
}
