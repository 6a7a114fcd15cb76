//! Steps that are sure to fail.
//!
//! One on the way that the program is sure to take is an error. Any other is a warning, but only if it fails whatever
//! its function's arguments are, since a guard usually exists to keep the wrong ones away.

use crate::facts::{Calls, Inference};
use crate::ir::{Program, Role};
use crate::source::Fault;
use std::collections::BTreeSet;

/// The errors, and the warnings.
pub fn failures(program: &Program) -> (Vec<Fault>, Vec<Fault>) {
    // The top level comes first, since the others read what it assigns.
    let (mut roots, others): (Vec<_>, Vec<_>) =
        program.ids().partition(|id| program.functions[id.0].role == Role::Main);
    roots.extend(others);
    let failures = Inference::from_roots(program, &Calls::of(program), &roots).failures;
    let failures = failures.into_iter().filter(|found| !program.doubtful_lines.contains(&found.1.fault.span.line));
    let (errors, warnings): (Vec<_>, Vec<_>) = failures.partition(|(id, failure)| {
        let root = &program.functions[id.0];
        failure.is_certain && (root.role == Role::Main || root.has_signature)
    });
    let mut places = BTreeSet::new();
    let [errors, warnings] = [errors, warnings]
        .map(|found| found.into_iter().map(|found| found.1.fault).filter(|fault| places.insert(fault.span)).collect());
    (errors, warnings)
}
