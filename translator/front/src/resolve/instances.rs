//! The instances made so far, and the outer names on whose meanings each relies.

use super::meaning::ScopeId;
use super::scope::Scope;
use crate::ir::FnId;
use crate::syntax::Identity;
use std::collections::HashMap;

/// How an operator is given an operand.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Passing {
    Array,
    Function,
    /// A reference to a function.
    Boxed,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Dfn { dfn: Identity, scope: ScopeId, is_dyadic: bool, operands: Vec<Passing> },
    Tacit { serial: usize, arity: usize },
}

/// What an instance assumed: the serial number of each outer name that it, or anything it calls, looked for.
#[derive(Default)]
struct Assumptions {
    scope: ScopeId,
    names: HashMap<(ScopeId, String), usize>,
    /// Instances it calls that were unfinished at the time, and whose assumptions it therefore shares.
    callers: Vec<FnId>,
}

#[derive(Default)]
pub(super) struct Instances {
    latest: HashMap<Key, FnId>,
    assumed: HashMap<FnId, Assumptions>,
    pub unfinished: Vec<FnId>,
}

impl Instances {
    fn current(&mut self) -> Option<&mut Assumptions> {
        self.assumed.get_mut(self.unfinished.last()?)
    }

    pub fn depend_on(&mut self, scope: ScopeId, name: &str, serial: usize) {
        if let Some(current) = self.current().filter(|current| scope < current.scope) {
            current.names.insert((scope, name.into()), serial);
        }
    }

    /// The instance for `key`, unless a name that it relies on has changed.
    pub fn find(&self, key: &Key, scopes: &[Scope]) -> Option<FnId> {
        self.latest.get(key).copied().filter(|&id| self.still_holds(id, scopes))
    }

    /// Starts an instance, to which the scopes before `scope` are outer ones.
    pub fn begin(&mut self, key: Key, id: FnId, scope: ScopeId) {
        self.latest.insert(key, id);
        self.assumed.insert(id, Assumptions { scope, ..Default::default() });
        self.unfinished.push(id);
    }

    pub fn forget(&mut self, key: &Key) {
        self.latest.remove(key);
    }

    fn still_holds(&self, id: FnId, scopes: &[Scope]) -> bool {
        let holds = |id: &FnId| {
            self.assumed[id].names.iter().all(|((scope, name), &serial)| scopes[*scope].serial(name) == serial)
        };
        holds(&id) && self.assumed[&id].callers.iter().all(holds)
    }

    pub fn note_call(&mut self, id: FnId) {
        let Some(&caller) = self.unfinished.last().filter(|&&caller| caller != id) else { return };
        let callee = &self.assumed[&id];
        let names = callee.names.clone();
        let callers: Vec<_> =
            callee.callers.iter().copied().chain([id]).filter(|id| self.unfinished.contains(id)).collect();
        let current = self.assumed.entry(caller).or_default();
        let own = current.scope;
        current.names.extend(names.into_iter().filter(|((scope, _), _)| *scope < own));
        current.callers.extend(callers);
        current.callers.sort();
        current.callers.dedup();
    }
}
