//! The state of resolution, and the building of blocks.

use super::demands::Demands;
use super::instances::Instances;
use super::meaning::{Binding, ScopeId};
use super::mentioned::assigned_by;
use super::scope::Scope;
use super::survey::Survey;
use crate::ir::{Action, Atom, Label, Program, Step, Storage, Value, VarId};
use crate::options::Options;
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Identity, Statement};
use apl_language::{Class, ErrorKind, Number, Primitive};
use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::rc::Rc;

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
    /// In code that has `:With`, how many are open.
    pub withs: Option<i64>,
    /// Whether the statements may run more than once, or not at all.
    pub is_conditional: bool,
}

#[derive(Clone)]
pub(super) struct Branches {
    /// The line to go on from.
    pub line: VarId,
    /// Leaving this block looks at `line` again.
    pub dispatch: Label,
    /// The same for each `:For` that is open, with the lines inside it.
    pub loops: Vec<(RangeInclusive<u32>, Label)>,
    /// The number of lines, then each line that a branch can go to.
    pub lines: Vec<Number>,
    /// Whether that is every line, and not only those with labels.
    pub is_any_line: bool,
    /// Whether any is inside a control structure.
    pub is_nested: bool,
}

/// What the tables hold when text is evaluated.
pub trait Tables {
    /// What `name` is where the text runs, and whether that is a tradfn.
    fn visible(&self, name: &str) -> Option<(Class, bool)>;
    /// The classes of the functions and operators that have had this name anywhere.
    fn anywhere(&self, name: &str) -> Vec<Class>;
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
pub(super) struct Resolver<'a> {
    pub options: Options,
    pub survey: Rc<Survey>,
    /// What earlier rounds have demanded, and that with what this one does.
    pub given: Demands,
    pub wanted: Demands,
    /// Only evaluated text has these.
    pub tables: Option<&'a dyn Tables>,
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
    /// Parts of the statement that have been evaluated ahead of the rest, under names that no program can spell.
    pub temporaries: HashMap<String, Binding>,
    /// The class that each doubtful name or member has, in the variant of the statement being resolved.
    pub decided: HashMap<String, Class>,
    /// How many variants the tests so far have made of the statement.
    pub variants: usize,
    /// Whether the `⍎` about to be applied may give a function.
    pub wants_code: bool,
    /// The same, while its arguments have been evaluated and it is being applied.
    pub executes_code: bool,
    /// Whether the script about to be made goes without its name, as with `0 ⎕FIX`.
    pub hides_script: bool,
    /// Whether `⎕CS` is used outside any function, so that no top-level name is static.
    pub moves_top_level: bool,
    /// The operator that each operand belongs to.
    pub operators: HashMap<VarId, Identity>,
    /// Which operands of each operator were arrays where it was first used.
    pub first_uses: HashMap<Identity, [bool; 2]>,
    /// The tradfns that were defined ahead of the statements around them.
    pub hoisted: HashSet<Identity>,
    /// The cells that have been read.
    pub loaded: HashSet<VarId>,
    /// Tradfn locals that another function may read.
    pub shared_locals: std::collections::BTreeSet<String>,
    /// How many lines print only by `⎕←`.
    pub quiet_lines: u32,
    /// In a macro, the Rust variables used so far. `None` in a module, where a free name is a mistake.
    pub hosts: Option<Vec<Host>>,
    /// Names of Rust's values that were assigned and have not been read since, and where.
    pub unread_copies: Vec<(String, Span)>,
    /// Each place where a field of Rust's `self` is assigned.
    pub assigned_fields: Vec<(String, Span)>,
    /// The prelude's functions and operators that have been used.
    pub prelude: HashMap<String, Binding>,
    /// Names that a statement with a mistake was to assign.
    pub spoilt: HashSet<String>,
    /// Whether the current statement has read one, so that its own mistakes may only follow from that.
    pub is_spoilt: bool,
    pub errors: Vec<Fault>,
    pub warnings: Vec<Fault>,
}

impl Resolver<'_> {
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

    pub fn primitive(&mut self, function: Primitive, arguments: impl IntoIterator<Item = Atom>, span: Span) -> Atom {
        self.atom(Value::call(function, arguments), span)
    }

    pub fn perform(&mut self, function: Primitive, w: Atom, span: Span) {
        self.push(Action::Perform(Value::call(function, [w])), span);
    }

    /// A new cell that holds `value`.
    pub fn flag(&mut self, name: &str, value: Atom, span: Span) -> VarId {
        let cell = self.program.variable(Some(name), Storage::Cell);
        self.push(Action::Declare(cell), span);
        self.push(Action::Store(cell, value), span);
        cell
    }

    /// Runs `action` with `scope` as the current scope.
    pub fn within<T>(&mut self, scope: ScopeId, action: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = action(self);
        self.scope = outer;
        result
    }

    /// Runs `action` on code that is no surer to run than `reach`.
    pub fn doubting<T>(&mut self, reach: Reach, action: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.reach;
        self.doubt(reach);
        let result = action(self);
        self.reach = outer;
        result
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
        let is_fatal = self.reach == Reach::Certain || fault.kind == ErrorKind::Limit;
        let list = if is_fatal { &mut self.errors } else { &mut self.warnings };
        let is_told = is_fatal || self.reach == Reach::Possible || fault.kind == ErrorKind::Nonce;
        if is_told && !self.is_spoilt && !list.contains(&fault) {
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
