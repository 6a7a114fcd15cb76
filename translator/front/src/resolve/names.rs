//! Finding and defining names.

use super::meaning::{Binding, Class, Code, ScopeId, dfn_class, is_special};
use super::resolver::{Host, Resolver};
use super::scope::Scope;
use crate::ir::{Atom, Storage};
use crate::source::{Fault, Kind, Outcome, Span, prelude};
use crate::syntax::built_in;

impl Resolver {
    pub(super) fn in_dfn(&self) -> bool {
        self.scopes[self.scope].is_dfn
    }

    /// The meaning of `name`, and the scope that gives it.
    pub(super) fn find(&mut self, name: &str) -> Option<(Binding, ScopeId)> {
        if name.contains(['.', '#']) {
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
            match scope.names.get(name) {
                Some((binding, _)) => return Some((binding.clone(), id)),
                None => id = scope.parent.filter(|_| !is_special(name))?,
            }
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

    pub(super) fn class_of(&mut self, name: &str) -> Option<Class> {
        self.find(name).map(|(binding, _)| if let Binding::Code(_, class) = binding { class } else { Class::Array })
    }

    /// The meaning of a name that is read. In a macro, a free name is a Rust variable.
    pub(super) fn lookup(&mut self, name: &str, span: Span) -> Outcome<(Binding, ScopeId)> {
        match self.find(name) {
            Some((Binding::Unsettled, _)) => {
                return Err(Fault::unsupported(
                    format!("using `{name}` after the control structure or label that defines it"),
                    span,
                ));
            }
            Some(found) => {
                self.unread_copies.retain(|copy| found.1 != 0 || copy.0 != name);
                return Ok(found);
            }
            None => {}
        }
        let is_rust_name = !is_special(name) && !name.contains(['∆', '⍙', '¯', '.']) && self.home() == 0;
        let in_dfn = self.in_dfn();
        let message = match &mut self.hosts {
            Some(hosts) if is_rust_name => {
                let known = hosts.iter().find(|host| host.name == name).map(|host| host.var);
                let var = known.unwrap_or_else(|| self.program.variable(Some(name), Storage::Host));
                if known.is_none() {
                    hosts.push(Host { name: name.into(), var });
                }
                return Ok((Binding::Array(Atom::Var(var)), 0));
            }
            _ if name == "⍺" && in_dfn => "the dfn uses `⍺` but was called without a left argument".into(),
            _ if is_special(name) => return Err(Fault::syntax(format!("`{name}` has no meaning here"), span)),
            _ => format!("`{name}` has no value"),
        };
        let help = self.near_name(name).filter(|_| !is_special(name)).map(|near| format!("did you mean `{near}`?"));
        Err(Fault { help, ..Fault::new(Kind::Value, message, span) })
    }

    /// A visible name that differs from `name` in letter case, by one character, or by a swap of two.
    fn near_name(&self, name: &str) -> Option<&String> {
        let is_near = |other: &&String| {
            let [a, b] = [name, other].map(|name| name.to_lowercase().chars().collect::<Vec<_>>());
            let start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
            let end = a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(a, b)| a == b).count();
            let differing = [&a, &b].map(|name| &name[start..name.len() - end]);
            a == b
                || (a.len() > 2
                    && (matches!(differing, [[] | [_], [] | [_]])
                        || matches!(differing, [[p, q], [r, s]] if (p, q) == (s, r))))
        };
        let scopes = std::iter::successors(Some(&self.scopes[self.scope]), |scope| Some(&self.scopes[scope.parent?]));
        scopes.flat_map(|scope| scope.names.keys()).filter(is_near).min()
    }

    pub(super) fn define(&mut self, name: &str, binding: Binding) {
        self.spoilt.remove(name);
        self.bindings_made += 1;
        self.scopes[self.scope].names.insert(name.into(), (binding, self.bindings_made));
    }
}
