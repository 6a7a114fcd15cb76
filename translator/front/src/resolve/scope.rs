//! Lexical scopes and what their names currently mean.

use super::meaning::{Binding, Code, ScopeId};
use super::usage::Names;
use crate::ir::{Atom, VarId};
use crate::syntax::{Dfn, Identity, Statement, Term, TermKind};
use apl_language::Class;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) enum ScopeKind {
    /// Where the prelude's definitions are, with no names at all.
    #[default]
    Prelude,
    /// The top level, or a script that is settled at translation.
    Namespace(Namespace),
    Dfn(Arc<Dfn>),
    Tradfn(Arc<Dfn>),
    /// Every name here is in a table of whatever namespace is current.
    Table(Table),
}

#[derive(Clone, Default)]
pub(super) struct Namespace {
    /// The top level has none.
    pub script: Option<Identity>,
    /// `##`
    pub container: ScopeId,
    /// The reference to it, in a program that needs those.
    pub reference: Option<Atom>,
    /// Whether its table has all its names.
    pub is_exposed: bool,
    /// The functions that only its table has, for Rust to call.
    pub tabled: Vec<(String, Rc<Code>, Class)>,
}

#[derive(Clone, Copy)]
pub(super) enum Table {
    /// This scope as boxed code sees it, whose names must therefore be published.
    Twin(ScopeId),
    /// Inside `space.(…)`, where `⍵` and the like are still those of this scope.
    Inside(ScopeId),
    /// A class, or a script that is made at run time.
    Script,
    /// Evaluated text, whose frame may also hold `⍵` and the like.
    Evaluated,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<ScopeId>,
    /// Each binding has a serial number from 1, so that a changed meaning can be noticed.
    pub names: HashMap<String, (Binding, usize)>,
    /// Names that an inner dfn may change, and so need cells.
    pub changeable: HashSet<String>,
    /// For a function, the names that may be its own.
    pub locals: Names,
    /// The frame of the nearest dfn that has one.
    pub frame: Option<VarId>,
    /// Whether that is its own.
    pub is_framed: bool,
    /// Only a tradfn has this.
    pub is_called_monadically: Option<bool>,
    pub twin: Option<ScopeId>,
    pub inside: Option<ScopeId>,
}

impl Scope {
    pub fn new(kind: ScopeKind, parent: Option<ScopeId>, body: &[Statement]) -> Self {
        Self { kind, parent, changeable: changeable(body), ..Self::default() }
    }

    pub fn serial(&self, name: &str) -> usize {
        self.names.get(name).map_or(0, |entry| entry.1)
    }

    pub fn namespace(&self) -> Option<&Namespace> {
        if let ScopeKind::Namespace(namespace) = &self.kind { Some(namespace) } else { None }
    }

    pub fn function(&self) -> Option<&Arc<Dfn>> {
        if let ScopeKind::Dfn(dfn) | ScopeKind::Tradfn(dfn) = &self.kind { Some(dfn) } else { None }
    }
}

pub(super) fn changeable(body: &[Statement]) -> HashSet<String> {
    let mut changeable = HashSet::new();
    body.iter().flat_map(Statement::phrases).for_each(|phrase| find_changes(phrase, false, &mut changeable));
    changeable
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
