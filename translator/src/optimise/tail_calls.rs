//! Turns a dfn's tail calls of itself into repeats of its body, after merging dfns that call one another in that way.

use super::circles;
use apl_front::ir::{Action, Atom, FnId, Fun, Operand, Program, Step, Value, VarId};

pub(crate) fn make_repeats(program: &mut Program) {
    circles::merge(program);
    for (index, function) in program.functions.iter_mut().enumerate() {
        rewrite(&mut function.body, FnId(index), &function.operands, function.arguments.len());
    }
}

/// Leaves traps alone: a call under one is not the last thing the dfn does.
fn rewrite(steps: &mut [Step], id: FnId, parameters: &[VarId], arity: usize) {
    let is_passed_on = |(operand, parameter): (&Operand, &VarId)| matches!(operand, Operand::Array(Atom::Var(var)) | Operand::Function(Fun::Parameter(var)) if var == parameter);
    for step in steps {
        match &mut step.action {
            Action::Guard(_, block, _) => rewrite(block, id, parameters, arity),
            Action::Return {
                value: Value::Call(Fun::Defined { monadic, dyadic, operands }, arguments),
                shy: false,
            } if monadic.or(*dyadic) == Some(id) && operands.iter().zip(parameters).all(is_passed_on) => {
                step.action = Action::Repeat(arguments.split_off(arguments.len() - arity));
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "tail calls";

    #[test]
    fn a_tail_call_repeats() {
        assert_ir(
            &after(PASS, "{⍵:∇⍵-1 ⋄ 1+∇⍵}x"),
            "
            main run@0()
              %1 = @1(x%0)
              return %1

            fn @1(⍵%2)
              if ⍵%2
                %3 = -(⍵%2, 1)
                repeat %3
              %4 = @1(⍵%2)
              return +(1, %4)",
        );
    }

    #[test]
    fn one_under_a_trap_does_not() {
        assert!(!after(PASS, "{0::1 ⋄ ∇⍵}x").contains("repeat"));
    }
}
