//! The state of one scalar version as it is written.

use super::bounds::Bounds;
use crate::emit::body::Body;
use crate::emit::unit::Unit;
use apl_front::ir::{Atom, FnId, Form, Step, VarId};
use proc_macro2::Ident;
use std::collections::HashSet;

pub(super) struct Version<'a> {
    pub unit: &'a Unit<'a>,
    pub body: Body<'a>,
    pub bounds: Bounds,
    /// In a loop's version, the arrays whose items it assigns.
    pub changing: HashSet<VarId>,
}

impl<'a> Version<'a> {
    pub fn new(unit: &'a Unit<'a>, id: FnId, steps: &[Step]) -> Self {
        let body = Body::new(unit, id, steps);
        Self { unit, bounds: Bounds::of(steps, &body.uses), body, changing: HashSet::new() }
    }

    pub fn name(&mut self, var: VarId) -> Ident {
        self.body.name(var)
    }

    pub fn form(&self, var: VarId) -> Form {
        Atom::Var(var).form(&self.unit.program.forms)
    }
}
