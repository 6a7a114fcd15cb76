//! The names that statements mention, found from their text alone.

use crate::language::Symbol;
use crate::source::Span;
use crate::syntax::{Control, Statement, Term, TermKind};
use std::collections::BTreeSet;
use std::slice::from_ref;

/// Every name in `statements`, their dfns included.
pub(super) fn mentioned(statements: &[Statement], names: &mut BTreeSet<String>) {
    for term in statements.iter().flat_map(Statement::phrases).flatten() {
        term.walk(&mut |term| match &term.kind {
            TermKind::Name(name) => drop(names.insert(name.clone())),
            TermKind::Dfn(dfn) => mentioned(&dfn.body, names),
            _ => {}
        });
    }
}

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
        Statement::Control(Control::Namespace(name, _), _) => [name.clone()].into(),
        _ => assigned(from_ref(statement)),
    }
}

pub(super) fn labels(body: &[Statement]) -> impl DoubleEndedIterator<Item = (&String, Span)> {
    body.iter().filter_map(|statement| {
        if let Statement::Control(Control::Label(name), span) = statement { Some((name, *span)) } else { None }
    })
}
