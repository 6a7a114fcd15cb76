//! A whole program: its variables and functions.

use super::atom::Fun;
use super::ids::{FnId, Label, VarId};
use super::machine::{Declined, Forms};
use super::signature::Type;
use super::step::{FunctionVersion, Step};
use super::visit::{Mention, walk_mut};
use crate::source::Span;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Array,
    /// A name that another function may change.
    Cell,
    /// A name that its own function alone reads and assigns, and that has a value wherever it is read.
    Local,
    /// The value of a cell, read where it is by one step.
    Lent,
    /// Rust data, borrowed by a macro.
    Host,
    /// An array that only kernels read, and that may never be stored.
    Stream,
    /// A function operand.
    Function,
    /// A function operand that recursion may grow without bound.
    DynFunction,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Option<String>,
    pub storage: Storage,
}

#[derive(Debug, Default)]
pub struct Program {
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub inlined_calls: Vec<Span>,
    /// The forms in the functions' typed versions.
    pub forms: Forms,
    pub declined: Vec<Declined>,
    labels_made: usize,
    /// The Rust types of parameters.
    pub declared: HashMap<VarId, Type>,
    /// Each function that `&` starts a thread with, and where.
    pub spawned: Vec<(FnId, Span)>,
    /// Whether it can reach the evaluator, which may do anything.
    pub evaluates: bool,
    /// Whether it may set `⎕FR` to 1287, under which the optimiser's arithmetic would be wrong.
    pub has_decimals: bool,
    /// The lines that are compiled for several classes of a name, and may well fail for all but one.
    pub doubtful_lines: std::collections::BTreeSet<u32>,
}

impl Program {
    pub fn variable(&mut self, name: Option<&str>, storage: Storage) -> VarId {
        self.variables.push(Variable { name: name.map(String::from), storage });
        VarId(self.variables.len() - 1)
    }

    /// A new variable with the name that `var` has.
    pub fn variable_like(&mut self, var: VarId, storage: Storage) -> VarId {
        self.variable(self.variables[var.0].name.clone().as_deref(), storage)
    }

    pub fn label(&mut self) -> Label {
        self.labels_made += 1;
        Label(self.labels_made)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = FnId> + use<> {
        (0..self.functions.len()).map(FnId)
    }

    pub fn with_role(&self, role: Role) -> Vec<FnId> {
        self.ids().filter(|id| self.functions[id.0].role == role).collect()
    }

    /// The functions that Rust calls.
    pub fn entries(&self) -> Vec<FnId> {
        self.ids().filter(|id| self.functions[id.0].role.is_entry()).collect()
    }

    /// Lets `change` edit a function's steps while it reads or extends the program, in which that body is then empty.
    pub fn edit(&mut self, id: FnId, change: impl FnOnce(&mut Vec<Step>, &mut Self)) {
        let mut body = std::mem::take(&mut self.functions[id.0].body);
        change(&mut body, self);
        self.functions[id.0].body = body;
    }

    /// Adds a function, and gives it as a value.
    pub fn add(&mut self, function: Function) -> Fun {
        let value = Fun::of_instance(FnId(self.functions.len()), function.arguments.len());
        self.functions.push(function);
        value
    }

    /// Like `add`, for steps whose variables also belong to another function.
    pub fn add_copy(&mut self, mut function: Function) -> Fun {
        let mut renamed = HashMap::new();
        function.arguments.iter_mut().for_each(|var| self.rename(Mention::Defines(var), &mut renamed));
        walk_mut(&mut function.body, &mut |action| action.visit_mut(&mut |mention| self.rename(mention, &mut renamed)));
        self.add(function)
    }

    /// Replaces a variable that is defined with a new one, and one that is read with its replacement.
    pub fn rename(&mut self, mention: Mention<&mut VarId>, renamed: &mut HashMap<VarId, VarId>) {
        match mention {
            Mention::Reads(var) => *var = renamed.get(var).copied().unwrap_or(*var),
            Mention::Defines(var) => {
                self.variables.push(self.variables[var.0].clone());
                let copy = VarId(self.variables.len() - 1);
                renamed.insert(std::mem::replace(var, copy), copy);
            }
            Mention::Calls(_) => {}
        }
    }

    /// `span`, then the inlined calls that lead to it.
    pub fn chain(&self, span: Span) -> impl Iterator<Item = Span> {
        std::iter::successors(Some(span), |span| Some(self.inlined_calls[span.caller? as usize]))
    }

    /// The name of the innermost named dfn or tradfn that has `line` of the source, and that line's number in it.
    pub fn function_line(&self, line: u32) -> Option<(&str, u32)> {
        let named = self.functions.iter().filter(|function| function.role == Role::Instance && !function.is_anonymous);
        // A named train has one line, and is not a dfn.
        let around = named.filter_map(|function| {
            let is_defined = |&(first, last): &(u32, u32)| function.localises_settings || first < last;
            function.lines.filter(is_defined).filter(|lines| (lines.0..=lines.1).contains(&line)).zip(Some(function))
        });
        around.max_by_key(|(lines, _)| lines.0).map(|(lines, function)| (&*function.name, line - lines.0))
    }

    pub fn storage(&self, var: VarId) -> Storage {
        self.variables[var.0].storage
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The top-level statements.
    Main,
    /// A top-level function as Rust calls it.
    Export,
    /// `State::new`
    Constructor,
    /// An export that reads the top-level variables from a `State`.
    Method,
    /// An export that makes a `State` for the one call.
    FreshMethod,
    /// The value of a top-level name, which is worked out once.
    Constant,
    /// One instance of a dfn, dop or tacit function.
    Instance,
}

impl Role {
    /// Whether Rust calls it.
    pub fn is_entry(self) -> bool {
        !matches!(self, Self::Constant | Self::Instance)
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub role: Role,
    /// Whether the program gives it no name, so that `name` is made up.
    pub is_anonymous: bool,
    /// Whether system variables get their values back when it returns, as in a dfn.
    pub localises_settings: bool,
    /// Whether it is an export that may change what the top level sets up.
    pub changes_state: bool,
    /// The source lines that define it.
    pub lines: Option<(u32, u32)>,
    pub operands: Vec<VarId>,
    /// `⍵`, or `⍺` and `⍵`.
    pub arguments: Vec<VarId>,
    /// Whether it has a Rust signature, which may have no result.
    pub has_signature: bool,
    pub result_type: Option<Type>,
    pub body: Vec<Step>,
    /// What is tried first, on a guess at the forms of what it reads.
    pub typed: Option<FunctionVersion>,
}

impl Function {
    /// What typed code passes to it: the arguments of its version, or its own until it has one.
    pub fn typed_parameters(&self) -> &[VarId] {
        self.typed.as_ref().map_or(&self.arguments, |version| &version.arguments)
    }

    /// An instance that the program gives no name.
    pub fn anonymous(name: &str, arguments: Vec<VarId>, body: Vec<Step>, span: Span) -> Self {
        let function = Self::new(name.into(), Role::Instance, arguments, body);
        Self { is_anonymous: true, lines: Some((span.line, span.line)), ..function }
    }

    pub fn new(name: String, role: Role, arguments: Vec<VarId>, body: Vec<Step>) -> Self {
        Self {
            name,
            role,
            is_anonymous: false,
            localises_settings: false,
            changes_state: false,
            lines: None,
            operands: Vec::new(),
            arguments,
            has_signature: false,
            result_type: None,
            body,
            typed: None,
        }
    }
}
