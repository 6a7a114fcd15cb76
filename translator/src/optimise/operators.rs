//! A walk over every derived function that is called, or is an operand of one that is.

use apl_front::ir::{Fun, Operand, Program, Step, Value};
use apl_front::source::Span;

/// Gives a faster function for a derived one. It is told whether that is sure to be called, and with one argument.
type Rewriter<'a> = &'a mut dyn FnMut(&Fun, bool, Span, &mut Program) -> Option<Fun>;

pub(super) fn rewrite_operators(program: &mut Program, faster: Rewriter<'_>) {
    // Inner operands come later, and an outer one is copied with what was made of them.
    for id in program.ids().rev() {
        let mut body = program.functions[id.0].body.clone();
        rewrite_block(&mut body, program, faster);
        program.functions[id.0].body = body;
    }
}

fn rewrite_block(steps: &mut [Step], program: &mut Program, faster: Rewriter<'_>) {
    for step in steps {
        step.action.blocks_mut().into_iter().for_each(|block| rewrite_block(block, program, faster));
        if let Some(Value::Call(function, arguments)) = step.action.value_mut() {
            rewrite(function, arguments.len() == 1, step.span, program, faster);
        }
    }
}

fn rewrite(function: &mut Fun, is_called_monadically: bool, span: Span, program: &mut Program, faster: Rewriter<'_>) {
    let Fun::Derived(_, operands) = function else { return };
    for operand in operands {
        if let Operand::Function(inner) = operand {
            rewrite(inner, false, span, program, faster);
        }
    }
    if let Some(better) = faster(function, is_called_monadically, span, program) {
        *function = better;
    }
}
