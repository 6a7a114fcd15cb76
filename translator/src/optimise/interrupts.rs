//! Lets Ctrl-C stop compiled code: all that a prompt calls, and in a program, what runs under a trap for it.

use crate::target::Target;
use apl_front::facts::Calls;
use apl_front::ir::{Action, Atom, Function, Mentions, Program, Role, Step, Storage, Value, walk, walk_mut};
use apl_front::source::Span;
use apl_language::{Niladic, Number, covers_ctrl_c};

const CHECK: Action = Action::Perform(Value::Niladic(Niladic::CheckInterrupt));

pub(super) fn add_checks(program: &mut Program, target: Target) {
    match target {
        Target::Session => {
            check_everywhere(program);
            for id in program.with_role(Role::Main) {
                program.functions[id.0].body.push(Step::new(Action::NoResult, Span::START));
            }
        }
        Target::Module => check_under_traps(program),
        Target::Inline => {}
    }
}

fn check_first(steps: &mut Vec<Step>) {
    let span = steps.first().map_or(Span::START, |step| step.span);
    if steps.first().is_none_or(|first| first.action != CHECK) {
        steps.insert(0, Step::new(CHECK, span));
    }
}

fn check_loops(steps: &mut [Step]) {
    walk_mut(steps, &mut |action| {
        if let Action::Loop(_, body) | Action::For { body, .. } = action {
            check_first(body);
        }
    });
}

/// Anything endless goes round a loop or calls a function.
fn check_function(function: &mut Function) {
    check_loops(&mut function.body);
    if function.role == Role::Instance {
        check_first(&mut function.body);
    }
}

fn check_everywhere(program: &mut Program) {
    program.functions.iter_mut().for_each(check_function);
}

fn names_ctrl_c(atom: &Atom) -> bool {
    let numbers = match atom {
        Atom::Number(number) => std::slice::from_ref(number),
        Atom::Numbers(numbers) => numbers,
        _ => &[],
    };
    numbers.iter().any(|number| matches!(number, Number::Int(event) if covers_ctrl_c(*event)))
}

fn check_under_traps(program: &mut Program) {
    // Computed events, as in `:Trap debug↓0`, are common, and must not slow a program that never names the interrupts.
    let mut is_named = false;
    for function in &program.functions {
        walk(&function.body, &mut |action| is_named |= action.inputs().0.into_iter().any(names_ctrl_c));
    }
    if !is_named {
        return;
    }
    let watches = |events: &Atom| events.var().is_some() || names_ctrl_c(events);
    let mut bodies = Vec::new();
    for function in &mut program.functions {
        walk_mut(&mut function.body, &mut |action| match action {
            Action::Trap { events, body, .. } | Action::Attempt { events, body, .. } if watches(events) => {
                bodies.extend(body.clone());
                check_loops(body);
            }
            _ => {}
        });
    }
    if bodies.is_empty() {
        return;
    }
    let (calls, found) = (Calls::of(program), Mentions::of(&bodies));
    let is_operand = |var| matches!(program.storage(var), Storage::Function | Storage::DynFunction);
    if calls.steps_use_tables(&bodies) || calls.reads(&found).any(is_operand) {
        return check_everywhere(program);
    }
    let mut reached = calls.reached_from(found.calls.iter().copied());
    reached.extend(found.calls);
    reached.into_iter().for_each(|id| check_function(&mut program.functions[id.0]));
}
