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
