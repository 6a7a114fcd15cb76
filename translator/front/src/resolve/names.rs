//! Finding and defining names.

use super::meaning::{Binding, Code, ScopeId, dfn_class, is_reference, is_special};
use super::resolver::{Host, Reach, Resolver};
use super::scope::{Scope, ScopeKind, Table};
use super::usage::Sign;
use crate::ir::{Atom, Storage, VarId};
use crate::source::{Fault, Outcome, Span, prelude};
use crate::syntax::built_in;
use apl_language::{Class, ErrorKind, is_near};

impl Resolver<'_> {
    pub(super) fn in_dfn(&self) -> bool {
        matches!(self.scopes[self.scope].kind, ScopeKind::Dfn(_))
    }

    /// The scope of the namespace that the current code is in.
    pub(super) fn home(&self) -> ScopeId {
        std::iter::successors(Some(self.scope), |&id| self.scopes[id].parent).last().unwrap_or(0)
    }

    /// The meaning of `name`, and the scope that gives it.
    pub(super) fn find(&mut self, name: &str) -> Option<(Binding, ScopeId)> {
        if let Some(binding) = self.temporaries.get(name) {
            return Some((binding.clone(), self.scope));
        }
        if name.contains('.') || is_reference(name) {
            return self.find_dotted(name);
        }
        if prelude::defines(name) {
            return Some((self.built_in(name)?, 0));
        }
        self.is_spoilt |= self.spoilt.contains(name);
        let mut id = self.scope;
        loop {
            let scope = &self.scopes[id];
            self.instances.depend_on(id, name, scope.serial(name));
            id = match (scope.names.get(name), &scope.kind) {
                (Some((Binding::Unsettled, _)), _) => {
                    self.demand_open(id, name);
                    return Some((Binding::Open, id));
                }
                (Some((binding, _)), _) => return Some((binding.clone(), id)),
                (_, ScopeKind::Table(Table::Inside(outer))) if is_special(name) => *outer,
                (_, ScopeKind::Table(Table::Evaluated)) => return Some((Binding::Open, id)),
                _ if is_special(name) => return None,
                (_, ScopeKind::Table(_)) => {
                    self.demand_seen(id, name);
                    return Some((Binding::Open, id));
                }
                (_, ScopeKind::Namespace(_)) => return self.may_be_in_table(id, name).then_some((Binding::Open, id)),
                _ => scope.parent?,
            };
        }
    }

    /// A definition in the prelude, which sees none of the program's names.
    fn built_in(&mut self, name: &str) -> Option<Binding> {
        if !self.prelude.contains_key(name) {
            let dfn = built_in(name)?;
            let class = dfn_class(&dfn);
            let code =
                Code::Dfn { dfn, scope: self.scopes.len(), name: Some(name.trim_start_matches('⎕').to_lowercase()) };
            self.scopes.push(Scope::default());
            self.prelude.insert(name.into(), Binding::Code(code.into(), class));
        }
        self.prelude.get(name).cloned()
    }

    pub(super) fn class_of(&mut self, name: &str) -> Class {
        let classes = self.classes_of(name);
        self.decided.get(name).or(classes.first()).copied().unwrap_or(Class::Array)
    }

    /// The classes that `name` may have, with that of arrays first.
    pub(super) fn classes_of(&mut self, name: &str) -> Vec<Class> {
        match self.find(name) {
            Some((Binding::Code(_, class), _)) => vec![class],
            Some((Binding::Either(_, classes), _)) => classes,
            Some((Binding::Open | Binding::Member(_), scope)) if !is_reference(name) => {
                let classes = self.classes_in_scope(name, scope);
                if classes.is_empty() { vec![Class::Array] } else { classes }
            }
            _ => vec![Class::Array],
        }
    }

    /// The meaning of a name that is read. In a macro, a free name is a Rust variable.
    pub(super) fn lookup(&mut self, name: &str, span: Span) -> Outcome<(Binding, ScopeId)> {
        let is_rust_name = self.hosts.is_some() && !is_special(name) && !name.contains(['∆', '⍙', '¯', '.', '#']);
        if let Some(found) = self.find(name) {
            self.unread_copies.retain(|copy| found.1 != 0 || copy.0 != name);
            if matches!(found.0, Binding::Open | Binding::Member(_)) {
                self.check_table_read(name, found.1, is_rust_name, span);
            }
            return Ok(found);
        }
        if is_rust_name && self.home() == 0 {
            if self.is_published(0, name) {
                self.wanted.hosts.insert(name.into());
            }
            return Ok((Binding::Array(Atom::Var(self.host(name))), 0));
        }
        if name == "⍺" && self.in_dfn() {
            return Err(Fault::new(ErrorKind::Value, "the dfn uses `⍺` but was called without a left argument", span));
        }
        if is_special(name) {
            return Err(Fault::syntax(format!("`{name}` has no meaning here"), span));
        }
        Err(self.undefined(name, span))
    }

    fn undefined(&self, name: &str, span: Span) -> Fault {
        let help = self.near_name(name).map(|near| format!("did you mean `{near}`?"));
        Fault { help, ..Fault::new(ErrorKind::Value, format!("`{name}` has no value"), span) }
    }

    /// A name that nothing assigns in any table is Rust's, or else probably a mistake.
    fn check_table_read(&mut self, name: &str, scope: ScopeId, is_rust_name: bool, span: Span) {
        let last = name.rsplit('.').next().unwrap_or(name);
        let is_of_root = std::iter::successors(Some(scope), |&id| match self.scopes[id].kind {
            ScopeKind::Table(Table::Twin(origin)) => Some(origin),
            _ => self.scopes[id].parent,
        });
        let is_of_root = is_of_root.last() == Some(0);
        let is_assigned =
            self.wanted.classes.contains_key(name) || (self.scope != 0 && self.given.classes.contains_key(name));
        let is_inside = matches!(self.scopes[scope].kind, ScopeKind::Table(Table::Inside(_)));
        if is_rust_name && is_of_root && !is_assigned && !self.survey.whole.tabled.contains(name) {
            self.wanted.hosts.insert(name.into());
        } else if !(self.given.classes.contains_key(last)
            || self.survey.whole.tabled.contains(last)
            || is_reference(last))
            && !(is_inside
                || self.survey.has(Sign::Writes)
                || self.survey.has(Sign::With)
                || self.survey.has(Sign::ChangesSpace))
            && self.reach != Reach::Speculative
        {
            let fault = self.undefined(name, span);
            self.warnings.extend((!self.warnings.contains(&fault)).then_some(fault));
        }
    }

    pub(super) fn host(&mut self, name: &str) -> VarId {
        let hosts = self.hosts.get_or_insert_default();
        hosts.iter().find(|host| host.name == name).map(|host| host.var).unwrap_or_else(|| {
            let var = self.program.variable(Some(name), Storage::Host);
            hosts.push(Host { name: name.into(), var });
            var
        })
    }

    fn near_name(&self, name: &str) -> Option<&String> {
        let scopes = std::iter::successors(Some(&self.scopes[self.scope]), |scope| Some(&self.scopes[scope.parent?]));
        scopes.flat_map(|scope| scope.names.keys()).filter(|other| is_near(name, other)).min()
    }

    pub(super) fn define(&mut self, name: &str, binding: Binding) {
        self.spoilt.remove(name);
        self.bindings_made += 1;
        self.scopes[self.scope].names.insert(name.into(), (binding, self.bindings_made));
    }
}
