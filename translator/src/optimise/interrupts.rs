//! Lets Ctrl-C at a prompt stop the compiled functions that it calls.

use crate::target::Target;
use apl_front::ir::{Action, Program, Role, Step, Value, walk_mut};
use apl_front::source::Span;
use apl_language::Niladic;

/// Anything endless goes round a loop or calls a function.
pub(super) fn add_checks(program: &mut Program, target: Target) {
    let check = |steps: &mut Vec<Step>| {
        let span = steps.first().map_or(Span::START, |step| step.span);
        steps.insert(0, Step::new(Action::Perform(Value::Niladic(Niladic::CheckInterrupt)), span));
    };
    for function in program.functions.iter_mut().filter(|_| target == Target::Session) {
        walk_mut(&mut function.body, &mut |action| {
            if let Action::Loop(_, body) | Action::For { body, .. } = action {
                check(body);
            }
        });
        match function.role {
            Role::Main => function.body.push(Step::new(Action::NoResult, Span::START)),
            _ => check(&mut function.body),
        }
    }
}
