//! Checks that each function given to `&` can run on a thread of its own, with copies of the outer names.

use crate::facts::Calls;
use crate::ir::{Action, Program, Storage, walk};
use crate::source::Fault;

pub fn threads(program: &Program) -> Vec<Fault> {
    if program.spawned.is_empty() {
        return Vec::new();
    }
    let calls = Calls::of(program);
    let mut faults = Vec::new();
    for (task, span) in program.spawned.clone() {
        let (mut assigned, mut localised) = (Vec::new(), Vec::new());
        for id in calls.reached_from([task]) {
            walk(&program.functions[id.0].body, &mut |action| match action {
                Action::Localise(cell) => localised.push(*cell),
                _ => assigned.extend(action.written_cell()),
            });
        }
        faults.extend(calls.captures(task).iter().find_map(|var| {
            let name = program.variables[var.0].name.as_deref().unwrap_or_default();
            let feature = match program.storage(*var) {
                Storage::Function | Storage::DynFunction => {
                    format!("`&` of a function that calls the operand or closure `{name}`")
                }
                _ if assigned.contains(var) && !localised.contains(var) => {
                    format!("`&` of a function that assigns the outer name `{name}`")
                }
                _ => return None,
            };
            Some(Fault::unsupported(feature, span))
        }));
    }
    faults
}
