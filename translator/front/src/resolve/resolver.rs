//! The state of resolution, and the building of blocks.

use super::instances::Instances;
use super::meaning::{Binding, ScopeId};
use super::mentioned::assigned_by;
use super::scope::Scope;
use crate::ir::{Action, Atom, Label, Program, Step, Storage, Value, VarId};
use crate::language::Number;
use crate::options::Options;
use crate::source::{Fault, Kind, Outcome, Span};
use crate::syntax::Statement;
use std::collections::{HashMap, HashSet};

/// A Rust value or closure that a macro's APL uses.
pub struct Host {
    pub name: String,
    pub var: VarId,
}

/// Where the control words that leave a block go.
#[derive(Clone, Default)]
pub(super) struct Exits {
    pub function: Option<Label>,
    /// The innermost loop, and its body.
    pub repetition: Option<(Label, Label)>,
    pub branches: Option<Branches>,
}

#[derive(Clone)]
pub(super) struct Branches {
    /// The line to go on from.
    pub line: VarId,
    /// Leaving this block looks at `line` again.
    pub dispatch: Label,
    /// The number of lines, then the line of each label.
    pub lines: Vec<Number>,
}

/// Whether the code being resolved is sure to run, which decides how a mistake in it is reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    #[default]
    Certain,
    /// A guard may skip it, a trap may catch it, or nothing calls it.
    Possible,
    /// A valence that an operand may never be called with.
    Speculative,
}

#[derive(Default)]
pub(super) struct Resolver {
    pub options: Options,
    pub program: Program,
    pub scopes: Vec<Scope>,
    pub scope: ScopeId,
    pub bindings_made: usize,
    pub instances: Instances,
    /// The block being built.
    pub steps: Vec<Step>,
    pub reach: Reach,
    pub exits: Exits,
    pub execute_depth: usize,
    /// Whether the function being lowered may be asked for its inverse, or be given an axis or options.
    pub is_inspected: bool,
    /// The namespace value that names are read from, inside `space.(…)`.
    pub space: Option<Atom>,
    /// Tradfn locals that another function may read.
    pub shared_locals: std::collections::BTreeSet<String>,
    /// Whether results are printed only by `⎕←`, as in a `#!` script.
    pub is_quiet: bool,
    /// In a macro, the Rust variables used so far. `None` in a module, where a free name is a mistake.
    pub hosts: Option<Vec<Host>>,
    /// Names of Rust's values that were assigned and have not been read since, and where.
    pub unread_copies: Vec<(String, Span)>,
    /// The prelude's functions and operators that have been used.
    pub prelude: HashMap<String, Binding>,
    /// Names that a statement with a mistake was to assign.
    pub spoilt: HashSet<String>,
    /// Whether the current statement has read one, so that its own mistakes may only follow from that.
    pub is_spoilt: bool,
    pub errors: Vec<Fault>,
    pub warnings: Vec<Fault>,
}

impl Resolver {
    pub fn push(&mut self, action: Action, span: Span) {
        self.steps.push(Step::new(action, span));
    }

    /// Evaluates `value` now.
    pub fn atom(&mut self, value: Value, span: Span) -> Atom {
        if let Value::Atom(atom) = value {
            return atom;
        }
        let var = self.program.variable(None, Storage::Array);
        self.push(Action::Let(var, value), span);
        Atom::Var(var)
    }

    /// Builds a block of its own; a mistake ends it with a failing step.
    pub fn block(&mut self, build: impl FnOnce(&mut Self) -> Outcome<()>) -> Vec<Step> {
        let (outer, reach) = (std::mem::take(&mut self.steps), self.reach);
        if let Err(fault) = build(self) {
            self.report(fault);
        }
        self.reach = reach;
        std::mem::replace(&mut self.steps, outer)
    }

    /// Builds the body of a function that gives the value of `build`. A mistake in it is the current statement's.
    pub fn body(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Outcome<Value>) -> Outcome<Vec<Step>> {
        let outer = std::mem::take(&mut self.steps);
        let outcome = build(self).map(|value| self.push(Action::Return { value, shy: false }, span));
        let body = std::mem::replace(&mut self.steps, outer);
        outcome.map(|()| body)
    }

    /// New variables for `⍵`, or for `⍺` and `⍵`.
    pub fn parameters(&mut self, arity: usize, storage: Storage) -> Vec<VarId> {
        ["⍺", "⍵"][2 - arity..].iter().map(|name| self.program.variable(Some(name), storage)).collect()
    }

    pub fn report(&mut self, fault: Fault) {
        let is_fatal = self.reach == Reach::Certain || matches!(fault.kind, Kind::Nonce | Kind::Limit);
        let list = if is_fatal { &mut self.errors } else { &mut self.warnings };
        if (is_fatal || self.reach == Reach::Possible) && !self.is_spoilt && !list.contains(&fault) {
            list.push(fault.clone());
        }
        let span = fault.span;
        self.push(Action::Fail(fault), span);
    }

    /// Resolves a statement. After a mistake that stops translation anyway, goes on, to find the independent ones too.
    pub fn recovering(&mut self, statement: &Statement, resolve: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let (was_spoilt, outcome) = (self.is_spoilt, resolve(self));
        if self.reach != Reach::Certain || (outcome.is_ok() && !self.is_spoilt) {
            return outcome;
        }
        outcome.unwrap_or_else(|fault| self.report(fault));
        self.spoilt.extend(assigned_by(statement));
        self.is_spoilt = was_spoilt;
        Ok(())
    }

    pub fn doubt(&mut self, reach: Reach) {
        self.reach = self.reach.max(reach);
    }
}
