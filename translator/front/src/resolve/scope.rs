//! Lexical scopes and what their names currently mean.

use super::meaning::{Binding, ScopeId};
use crate::ir::Atom;
use crate::syntax::{Statement, Term, TermKind};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    pub is_dfn: bool,
    /// Any code may change a namespace's variables, so they all have cells.
    pub is_namespace: bool,
    /// For a namespace, `##`.
    pub container: ScopeId,
    /// For a namespace, its system variables.
    pub settings: Option<Atom>,
    /// Each binding has a serial number from 1, so that a changed meaning can be noticed.
    pub names: HashMap<String, (Binding, usize)>,
    /// Names that an inner dfn may change, and so need cells.
    pub changeable: HashSet<String>,
}

impl Scope {
    pub fn new(parent: Option<ScopeId>, body: &[Statement]) -> Self {
        let mut changeable = HashSet::new();
        for phrase in body.iter().flat_map(Statement::phrases) {
            find_changes(phrase, false, &mut changeable);
        }
        Self { parent, changeable, ..Self::default() }
    }

    pub fn serial(&self, name: &str) -> usize {
        self.names.get(name).map_or(0, |entry| entry.1)
    }
}

/// Collects every name that an inner dfn might assign in part or with a function. Too many only costs speed.
fn find_changes(terms: &[Term], is_inner: bool, found: &mut HashSet<String>) {
    fn only_names(term: &Term) -> bool {
        term.name().is_some() || matches!(&term.kind, TermKind::Paren(inner) if inner.iter().all(only_names))
    }
    for (at, term) in terms.iter().enumerate() {
        match &term.kind {
            TermKind::Glyph('←') if is_inner => {
                let left = terms[..at].rsplit(|term| term.is_glyph('←')).next().unwrap_or_default();
                let after_paren = matches!(left, [.., Term { kind: TermKind::Paren(_), .. }, _]);
                if after_paren
                    || !left.iter().all(only_names)
                    || matches!(left, [_, .., Term { kind: TermKind::Paren(_), .. }])
                {
                    for term in left.iter().filter(|term| !matches!(term.kind, TermKind::Brackets(_))) {
                        term.walk(&mut |term| found.extend(term.name().map(String::from)));
                    }
                }
            }
            TermKind::Paren(inner) => find_changes(inner, is_inner, found),
            TermKind::Namespace(_, parts)
            | TermKind::List(parts)
            | TermKind::Block(parts)
            | TermKind::Brackets(parts) => {
                parts.iter().for_each(|part| find_changes(part, is_inner, found));
            }
            TermKind::Dfn(dfn) => {
                dfn.body.iter().flat_map(Statement::phrases).for_each(|phrase| find_changes(phrase, true, found));
            }
            _ => {}
        }
    }
}
