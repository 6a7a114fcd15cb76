//! In a program that sets no system variable, namespaces need not keep their own.

use apl_front::ir::{Action, Fun, Operand, Program, Step, Value, walk};
use apl_front::language::{Niladic, Operator};

pub(crate) fn drop_unused_settings(program: &mut Program) {
    let mut sets = false;
    for function in &program.functions {
        walk(&function.body, &mut |action| sets |= matches!(action, Action::Set(..)));
    }
    if !sets {
        program.functions.iter_mut().for_each(|function| strip(&mut function.body));
    }
}

fn strip(steps: &mut Vec<Step>) {
    steps.retain(|step| {
        !matches!(step.action, Action::RestoreSettings(_) | Action::Let(_, Value::Niladic(Niladic::Settings)))
    });
    for step in steps {
        step.action.blocks_mut().into_iter().for_each(strip);
        step.action.inputs_mut().1.into_iter().for_each(unwrap);
    }
}

fn unwrap(function: &mut Fun) {
    let (Fun::Derived(_, operands) | Fun::Defined { operands, .. }) = function else { return };
    for operand in operands {
        if let Operand::Function(inner) = operand {
            unwrap(inner);
        }
    }
    if let Fun::Derived(Operator::Within, operands) = function
        && let Operand::Function(inner) = operands.swap_remove(0)
    {
        *function = inner;
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "settings";

    #[test]
    fn a_call_into_a_namespace_is_direct() {
        assert_ir(
            &after(PASS, ":Namespace N\nf←{⍳⍵}\n:End\nN.f x"),
            "
            main run@0()
              %1 = f@1(x%0)
              return %1

            fn f@1(⍵%2)
              return ⍳(⍵%2)",
        );
    }

    #[test]
    fn unless_some_setting_changes() {
        assert!(after(PASS, ":Namespace N\n⎕IO←0\nf←{⍳⍵}\n:End\nN.f x").contains("Within"));
    }
}
