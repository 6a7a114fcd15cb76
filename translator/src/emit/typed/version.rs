//! The state of one typed version as it is written.

use super::bounds::Bounds;
use crate::emit::body::Body;
use crate::emit::unit::Unit;
use crate::lowering::Lowerer;
use apl_front::ir::{Atom, FnId, Form, Forms, Step, VarId};
use proc_macro2::Ident;
use std::collections::{HashMap, HashSet};

pub(super) struct Version<'a> {
    pub unit: &'a Unit<'a>,
    pub body: Body<'a>,
    pub lowerer: Lowerer<'a>,
    pub bounds: Bounds,
    /// The cells that the version declares, and that may have no value.
    pub optional: HashSet<VarId>,
    /// In a loop's version, the arrays that it changes.
    pub working: HashSet<VarId>,
    /// What to look up an array's items in, if that was prepared before the loop.
    pub tables: HashMap<VarId, Ident>,
    /// The names of the variables that go unchanged to functions with no version.
    pub passed_on: HashMap<VarId, Ident>,
}

impl<'a> Version<'a> {
    pub fn new(unit: &'a Unit<'a>, id: FnId, steps: &[Step], forms: &'a Forms) -> Self {
        let (mut body, lowerer) = (Body::new(unit, id, steps), Lowerer { forms, has_version: &*unit.has_version });
        body.is_typed = true;
        let (optional, working, tables, passed_on) = Default::default();
        Self {
            unit,
            bounds: Bounds::of(steps, &body.uses, lowerer),
            body,
            lowerer,
            optional,
            working,
            tables,
            passed_on,
        }
    }

    pub fn name(&mut self, var: VarId) -> Ident {
        self.body.name(var)
    }

    pub fn form(&self, var: VarId) -> Form {
        self.form_of(&Atom::Var(var))
    }

    pub fn form_of(&self, atom: &Atom) -> Form {
        self.lowerer.form(atom).unwrap_or(Form::Array)
    }
}
