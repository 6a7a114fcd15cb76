//! Checks that a function value changes nothing that its next call would have to see.

use crate::facts::{Effect, Lasting};
use crate::ir::{FnId, Program, Role};
use crate::source::Fault;

/// A function value has nowhere to keep a change.
pub fn dropped_writes(program: &Program, main: FnId) -> Option<Fault> {
    let entries = program.with_role(Role::Export);
    let span = program.functions[entries.first()?.0].body.last()?.span;
    let changes = Lasting::of(program).changes_of_state(program, &program.functions[main.0].body, &entries);
    let changed = changes.into_iter().find_map(|(_, effect)| match effect {
        Effect::Cell(cell) => program.variables[cell.0].name.clone(),
        Effect::Name(name) => Some(name),
        Effect::Draw => Some("⎕RL".into()),
        _ => None,
    })?;
    let changed = changed.replace(apl_language::FIELD_MARK, ".");
    let fault = Fault::syntax(format!("the function changes `{changed}`, and each call would lose the change"), span);
    Some(fault.with_help("assign it inside the function, or keep it in a module's `State`"))
}
