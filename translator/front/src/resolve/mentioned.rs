//! The names that statements mention, found from their text alone.

use crate::syntax::{Control, Statement, Term};
use apl_language::Symbol;
use std::collections::BTreeSet;
use std::slice::from_ref;

/// Every name that `statements` might assign, outside their dfns.
pub(super) fn assigned(statements: &[Statement]) -> BTreeSet<String> {
    fn add(terms: &[Term], names: &mut BTreeSet<String>) {
        let is_dotted =
            |at: usize| terms[at.saturating_sub(1)..].iter().take(3).any(|term| term.is_operator(Symbol::Dot));
        let terms: Vec<_> = (0..terms.len()).filter(|&at| !is_dotted(at)).map(|at| &terms[at]).collect();
        terms.iter().for_each(|term| term.walk(&mut |term| names.extend(term.name().map(String::from))));
    }
    let mut names = BTreeSet::new();
    for phrase in statements.iter().flat_map(Statement::phrases) {
        let assigns = |term: &Term| {
            let mut found = false;
            term.walk(&mut |term| found |= term.is_glyph('←'));
            found
        };
        add(&phrase[..phrase.iter().rposition(assigns).map_or(0, |at| at + 1)], &mut names);
    }
    let mut pending = vec![statements];
    while let Some(block) = pending.pop() {
        for statement in block {
            if let Statement::Control(control, _) = statement {
                if let Control::For { names: terms, .. } = control {
                    add(terms, &mut names);
                }
                pending.extend(control.parts().1);
            }
        }
    }
    names
}

/// The same for one statement, with the name of a namespace that it defines.
pub(super) fn assigned_by(statement: &Statement) -> BTreeSet<String> {
    match statement {
        Statement::Control(Control::Script(script), _) => script.name.iter().cloned().collect(),
        _ => assigned(from_ref(statement)),
    }
}

/// Each label, and the number of its line.
pub(super) fn labels(body: &[Statement]) -> Vec<(&String, u32)> {
    let mut labels = Vec::new();
    for statement in body {
        statement.walk(&mut |inner| {
            if let Statement::Control(Control::Line(line, Some(name)), _) = inner {
                labels.push((name, *line));
            }
        });
    }
    labels
}
