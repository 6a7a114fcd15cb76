//! Turns a dfn's tail calls of itself into repeats of its body.

use apl_front::ir::{Action, Atom, FnId, Fun, Operand, Program, Step, Value, VarId};

pub(crate) fn make_loops(program: &mut Program) {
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
