//! Decides where each name lives: in compiled code alone, in a table alone, or in the first with a copy in the second.

use super::demands::Owner;
use super::meaning::{Binding, Code, Entity, ScopeId, is_special};
use super::resolver::{Reach, Resolver};
use super::scope::{Scope, ScopeKind, Table};
use super::survey::Goal;
use super::usage::Sign;
use crate::ir::{Action, Atom, Holder, Open, Writing};
use crate::source::{Outcome, Span};
use apl_language::{Assignment, Class};
use std::collections::BTreeSet;
use std::rc::Rc;

impl Resolver<'_> {
    /// The nearest frame of a dfn, or 0.
    pub(super) fn frame(&self, scope: ScopeId) -> Atom {
        self.scopes[scope].frame.map_or(Atom::int(0), Atom::Var)
    }

    /// Where the current code looks for an open name.
    pub(super) fn holder(&mut self) -> Holder {
        self.demand_spaces();
        match (&self.scopes[self.scope].kind, self.scopes[self.scope].frame) {
            (ScopeKind::Dfn(_) | ScopeKind::Table(Table::Inside(_)), _) | (_, Some(_)) => {
                Holder::Lexical(self.frame(self.scope))
            }
            _ => Holder::Dynamic,
        }
    }

    pub(super) fn demand_spaces(&mut self) {
        self.wanted.has_spaces |= self.survey.has(Sign::HasScript);
    }

    /// The place in a table that `binding` is, if it is one.
    pub(super) fn open(&mut self, name: &str, binding: &Binding) -> Option<Open> {
        let holder = match binding {
            Binding::Open => self.holder(),
            Binding::Member(space) => Holder::Space(space.clone()),
            _ => return None,
        };
        Some(Open { holder, name: name.rsplit('.').next().unwrap_or(name).into() })
    }

    /// Whether the table of a scope must have `name`, if the scope does.
    pub(super) fn is_published(&self, scope: ScopeId, name: &str) -> bool {
        let is_named = self.given.published.contains(name);
        match &self.scopes[scope] {
            Scope { kind: ScopeKind::Namespace(namespace), .. } => is_named || namespace.is_exposed,
            Scope { kind: ScopeKind::Dfn(dfn), is_framed: true, .. } => is_named || self.is_reflective(dfn),
            _ => false,
        }
    }

    /// Whether only the table of a scope has `name`.
    pub(super) fn is_open(&self, scope: ScopeId, name: &str) -> bool {
        let is_changed = || self.given.written.contains(name) || self.survey.has(Sign::Writes);
        let is_demanded = match &self.scopes[scope].kind {
            ScopeKind::Prelude => false,
            ScopeKind::Table(_) => true,
            ScopeKind::Namespace(_) => self.given.open.contains(name),
            ScopeKind::Dfn(dfn) | ScopeKind::Tradfn(dfn) => {
                self.given.open_locals.contains(&(dfn.identity, name.into()))
            }
        };
        !is_special(name) && (is_demanded || (self.is_published(scope, name) && is_changed()))
    }

    /// Whether a name that a namespace has no static meaning for may yet be found at run time.
    pub(super) fn may_be_in_table(&self, scope: ScopeId, name: &str) -> bool {
        let is_assigned = [&self.given, &self.wanted].iter().any(|demands| demands.classes.contains_key(name));
        let is_known = is_assigned || self.survey.whole.tabled.contains(name);
        let is_elsewhere = self.survey.has(Sign::SearchesPath) || self.survey.whole.scripts.contains(name);
        let may_be_made = self.hosts.is_none() && (self.survey.has(Sign::Evaluates) || self.survey.has(Sign::Writes));
        self.given.open.contains(name)
            || (is_known && (is_elsewhere || self.is_open(scope, name)))
            || (may_be_made && self.is_published(scope, name))
    }

    /// Has the next round keep `name`, of this scope, only in a table.
    pub(super) fn demand_open(&mut self, scope: ScopeId, name: &str) {
        let Some(dfn) = self.scopes[scope].function().cloned() else {
            self.wanted.open.insert(name.into());
            return;
        };
        self.wanted.open_locals.insert((dfn.identity, name.into()));
        self.wanted.framed.insert(dfn.identity);
    }

    pub(super) fn demand_published(&mut self, name: &str) {
        self.survey.clone().used_by(name, &mut self.wanted.published);
    }

    /// Has the tables hold whatever `name` could mean to the code of a scope that sees only them.
    pub(super) fn demand_seen(&mut self, scope: ScopeId, name: &str) {
        let mut id = scope;
        loop {
            let Scope { kind, locals, parent, .. } = &self.scopes[id];
            id = match kind {
                ScopeKind::Table(Table::Twin(origin)) => *origin,
                ScopeKind::Table(Table::Script) if self.survey.whole.scripts.contains(name) => break,
                ScopeKind::Table(_) | ScopeKind::Prelude => return,
                ScopeKind::Namespace(_) => break,
                ScopeKind::Tradfn(_) if locals.contains(name) => return self.demand_open(id, name),
                // Until the dfn assigns it, it means what it does further out.
                ScopeKind::Dfn(dfn) if locals.contains(name) => {
                    self.wanted.framed.insert(dfn.identity);
                    self.wanted.published.insert(name.into());
                    parent.unwrap_or(0)
                }
                _ => parent.unwrap_or(0),
            };
        }
        self.demand_published(name);
    }

    /// The classes that a name in a table may have, with that of arrays first. There are none for an unknown one.
    pub(super) fn classes_in_tables(&self, name: &str, is_member: bool) -> Vec<Class> {
        let census = [&self.given.classes, &self.wanted.classes].into_iter().filter_map(|classes| classes.get(name));
        let mut classes: BTreeSet<_> = census.flatten().copied().collect();
        match self.tables.map(|tables| (tables, tables.visible(name).filter(|_| !is_member && !self.is_elsewhere()))) {
            Some((_, Some((class, _)))) => _ = classes.insert(class),
            Some((tables, None)) if let others @ [_, ..] = &tables.anywhere(name)[..] => {
                classes.extend(others.iter().chain(&[Class::Array]))
            }
            _ if is_member && self.survey.has(Sign::Imports) && !classes.is_empty() => _ = classes.insert(Class::Array),
            _ => {}
        }
        classes.into_iter().collect()
    }

    fn owner(&self, scope: ScopeId) -> Option<Owner> {
        let function = self.scopes[scope].function().map(|dfn| Owner::Function(dfn.identity));
        function.or(self.scopes[scope].namespace().map(|namespace| Owner::Namespace(namespace.script)))
    }

    pub(super) fn count_class(&mut self, name: &str, owner: Owner, class: Class) {
        self.wanted.classes.entry(name.into()).or_default().insert(class);
        self.wanted.owned_classes.entry(name.into()).or_default().insert((owner, class));
    }

    /// The class that a name has where boxed code was written, if it has only one there.
    pub(super) fn class_at_origin(&self, name: &str, scope: ScopeId) -> Option<Class> {
        let ScopeKind::Table(Table::Twin(origin)) = self.scopes[scope].kind else { return None };
        let census = self.given.owned_classes.get(name)?;
        let scopes = std::iter::successors(Some(origin), |&id| self.scopes[id].parent);
        let owned = |id| Vec::from_iter(census.iter().filter(|each| Some(each.0) == self.owner(id)).map(|each| each.1));
        if let [class] = scopes.map(owned).find(|classes| !classes.is_empty())?[..] { Some(class) } else { None }
    }

    /// Like `classes_in_tables`, for a name or a path that `scope` gives its meaning.
    pub(super) fn classes_in_scope(&self, path: &str, scope: ScopeId) -> Vec<Class> {
        let (name, owner) = (path.rsplit('.').next().unwrap_or(path), self.owner(scope));
        let census =
            [&self.given, &self.wanted].into_iter().filter_map(|demands| demands.owned_classes.get(name)).flatten();
        let may_be_seen = |other: Owner| match (owner, other) {
            (Some(Owner::Namespace(_)), Owner::Function(_)) => !path.contains('.') && self.scope != scope,
            (Some(Owner::Namespace(_)), Owner::Member) | (_, Owner::Unknown) => true,
            _ => Some(other) == owner,
        };
        match self.tables.is_none() && !self.moves_top_level && census.clone().any(|each| Some(each.0) == owner) {
            true => {
                BTreeSet::from_iter(census.filter(|each| may_be_seen(each.0)).map(|each| each.1)).into_iter().collect()
            }
            false => self.classes_in_tables(name, path.contains('.')),
        }
    }

    /// Whether the current code may run in another namespace than the text that it is part of.
    fn is_elsewhere(&self) -> bool {
        let is_evaluated = |id: ScopeId| matches!(self.scopes[id].kind, ScopeKind::Table(Table::Evaluated));
        let origin =
            |id: ScopeId| if let ScopeKind::Table(Table::Twin(origin)) = self.scopes[id].kind { origin } else { id };
        self.survey.has(Sign::With)
            || self.survey.has(Sign::ChangesSpace)
            || !(is_evaluated(self.home()) || origin(self.home()) != self.home())
    }

    /// Puts a value of `class` in a table.
    pub(super) fn write(&mut self, open: Open, assignment: Assignment, value: Atom, class: Class, span: Span) {
        let scope = &self.scopes[self.scope];
        let is_own = scope.namespace().is_some()
            || matches!(assignment, Assignment::Local | Assignment::Settle)
            || (scope.locals.contains(&open.name) && !self.in_dfn());
        let owner = match open.holder {
            Holder::Space(_) => Owner::Member,
            _ => self.owner(self.scope).filter(|_| is_own).unwrap_or(Owner::Unknown),
        };
        self.count_class(&open.name, owner, class);
        if assignment == Assignment::Assign {
            self.wanted.written.insert(open.name.clone());
        }
        self.push(Action::Write { open, writing: Writing::Whole(assignment), value }, span);
    }

    /// Where an assignment of `name` goes, if that is a table.
    pub(super) fn table_for(&mut self, name: &str) -> Option<(Open, Assignment)> {
        let own = self.scopes[self.scope].names.get(name).map(|entry| entry.0.clone());
        let is_dotted = name.contains('.');
        let (binding, assignment) = match (&self.scopes[self.scope].kind, own) {
            _ if is_special(name) => return None,
            (ScopeKind::Dfn(_), _) if !is_dotted => {
                self.is_open(self.scope, name).then(|| self.define(name, Binding::Open))?;
                (Binding::Open, Assignment::Local)
            }
            (ScopeKind::Namespace(_), _) if !is_dotted => {
                (self.is_open(self.scope, name).then_some(Binding::Open)?, Assignment::Assign)
            }
            (ScopeKind::Tradfn(_), Some(own)) => (own, Assignment::Assign),
            _ => match self.find(name).map(|found| found.0) {
                Some(Binding::Cell(_)) => return None,
                Some(binding @ (Binding::Open | Binding::Member(_))) => (binding, Assignment::Assign),
                // Nothing else can be changed from here.
                _ => {
                    self.wanted.open.extend(name.rsplit('.').next().map(String::from));
                    (Binding::Open, Assignment::Assign)
                }
            },
        };
        Some((self.open(name, &binding)?, assignment))
    }

    /// Gives the table of the current scope a copy of a static name, if it must have one.
    pub(super) fn publish(&mut self, name: &str, entity: &Entity, class: Class, span: Span) {
        if !self.is_published(self.scope, name) {
            return;
        }
        let value = match entity {
            Entity::Array(atom) => Ok(atom.clone()),
            Entity::Code(code) => self.doubting(Reach::Speculative, |resolver| resolver.boxed(code, class, span)),
        };
        // A Rust closure cannot be boxed, and is then only not seen.
        if let Ok(value) = value {
            let open = Open { holder: self.holder(), name: name.into() };
            self.write(open, Assignment::Settle, value, class, span);
        }
    }

    /// A name that needs a cell cannot have a copy in a table, which would go stale.
    pub(super) fn check_cell(&mut self, name: &str) {
        if self.is_published(self.scope, name) {
            self.demand_open(self.scope, name);
        }
    }

    /// `name←code`
    pub(super) fn assign_code(&mut self, name: &str, code: &Rc<Code>, class: Class, span: Span) -> Outcome<()> {
        self.check_assignable(name, span)?;
        let Some((open, assignment)) = self.table_for(name) else {
            let owner = self.find(name).map_or(self.scope, |found| found.1);
            if self.needs_table(name) {
                self.demand_open(
                    if self.in_dfn() { self.scope } else { owner },
                    name.rsplit('.').next().unwrap_or(name),
                );
            }
            self.define(name, Binding::Code(code.clone(), class));
            self.publish(name, &Entity::Code(code.clone()), class, span);
            return Ok(());
        };
        let value = self.boxed_for(&open, code, class, span)?;
        if let ScopeKind::Namespace(namespace) = &mut self.scopes[self.scope].kind
            && !name.contains('.')
        {
            namespace.tabled.retain(|earlier| earlier.0 != name);
            namespace.tabled.push((name.into(), code.clone(), class));
        }
        self.write(open, assignment, value, class, span);
        Ok(())
    }

    /// Whether a static meaning could be wrong for a function that is assigned here.
    fn needs_table(&self, name: &str) -> bool {
        let scope = &self.scopes[self.scope];
        let is_seen = |dfn| self.survey.reaches(dfn, &Goal::Free(name.into()));
        match (&scope.kind, scope.names.get(name).map(|entry| &entry.0)) {
            _ if name.contains('.') => true,
            (ScopeKind::Tradfn(dfn), own) if own.is_none() || is_seen(dfn) => true,
            (_, Some(Binding::Code(..) | Binding::Unsettled)) => self.exits.is_conditional,
            (_, Some(Binding::Cell(cell))) => self.exits.is_conditional && self.loaded.contains(cell),
            _ => false,
        }
    }
}
