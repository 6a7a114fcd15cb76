//! The intermediate form: functions made of steps in evaluation order, over variables that are assigned once.
//!
//! Names, trains and scopes are gone. A function reads outer variables directly; `analyse` turns those into parameters.

mod visit;

pub(crate) use visit::{Mention, walk};

use crate::diagnostic::Fault;
use crate::lex::Number;
use crate::primitives::Primitive;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VarId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FnId(pub usize);

/// A block or loop that can be left. Numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Array,
    /// A name that another function may change.
    Cell,
    /// Rust data, borrowed by a macro.
    Host,
    /// A function operand.
    Function,
    /// A function operand that recursion may grow without bound.
    DynFunction,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: Option<String>,
    pub storage: Storage,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
}

impl Program {
    pub fn variable(&mut self, name: Option<&str>, storage: Storage) -> VarId {
        self.variables.push(Variable { name: name.map(String::from), storage });
        VarId(self.variables.len() - 1)
    }

    pub fn storage(&self, var: VarId) -> Storage {
        self.variables[var.0].storage
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The top-level statements.
    Main,
    /// A top-level function as Rust calls it.
    Export,
    /// One instance of a dfn or dop.
    Instance,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    pub role: Role,
    /// Whether system variables get their values back when it returns, as in a dfn.
    pub localises_settings: bool,
    /// The source lines that define it.
    pub lines: Option<(u32, u32)>,
    pub operands: Vec<VarId>,
    /// `⍵`, or `⍺` and `⍵`.
    pub arguments: Vec<VarId>,
    pub body: Vec<Step>,
    pub scalar: Option<ScalarVersion>,
}

/// A dfn's steps for when everything it reads is a number or a short strand of numbers.
#[derive(Clone, Debug)]
pub(crate) struct ScalarVersion {
    pub body: Vec<Step>,
    /// The variables that hold a strand, with its length.
    pub strands: std::collections::HashMap<VarId, usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Atom {
    Number(Number),
    Numbers(Vec<Number>),
    Char(char),
    Text(String),
    Var(VarId),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operand {
    Array(Atom),
    Function(Fun),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fun {
    Primitive(&'static Primitive),
    /// One of the runtime's operators, by the name of its type in `op` or by its path.
    Derived(&'static str, Vec<Operand>),
    Parameter(VarId),
    /// The instances of a dfn, or of a dop with its operands, for the valences that may be used.
    Defined {
        monadic: Option<FnId>,
        dyadic: Option<FnId>,
        operands: Vec<Operand>,
    },
}

/// A tree of scalar functions over a kernel's inputs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Input(usize),
    Number(Number),
    /// A method of the runtime's kernel expressions, and its arguments.
    Apply(&'static str, Vec<Formula>),
}

/// What a kernel does with its items.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Consumer {
    Collect,
    /// `Reduce` or `ReduceFirst`, and its operand.
    Reduce(&'static str, &'static Primitive),
    Tally,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Atom(Atom),
    Strand(Vec<Atom>),
    Block(Vec<Atom>),
    Niladic(&'static str),
    Setting(&'static str),
    Load(VarId),
    Namespace(Vec<String>, Vec<Atom>),
    Member(Atom, String),
    /// A tradfn's result variable, which may have no value.
    Result(VarId),
    /// 2 if the cell has a value, else 0.
    NameClass(VarId),
    /// The arguments are `⍵`, or `⍺` and `⍵`.
    Call(Fun, Vec<Atom>),
    Index(Atom, Vec<Option<Atom>>),
    /// The array with its items, or if `deep` its leaves, replaced by their numbers.
    Positions {
        array: Atom,
        deep: bool,
    },
    Kernel {
        consumer: Consumer,
        inputs: Vec<VarId>,
        formula: Formula,
    },
}

/// Which part of an array an assignment changes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    Indexed(Vec<Option<Atom>>),
    Selected {
        deep: bool,
        selection: Atom,
    },
    Picked {
        deep: bool,
        selection: Atom,
        path: Option<Atom>,
    },
    Modified {
        deep: bool,
        selection: Atom,
        function: Fun,
    },
    IndexedModified(Vec<Option<Atom>>, Fun),
    AlongPath(Atom),
    /// `x,←`
    Appended,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Place {
    Cell(VarId),
    /// `new` is `old` after the change.
    Fresh {
        old: Atom,
        new: VarId,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub action: Action,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Let(VarId, Value),
    Unpack(Vec<VarId>, Atom),
    Declare(VarId),
    Store(VarId, Atom),
    Update {
        place: Place,
        change: Change,
        value: Atom,
    },
    Set(&'static str, Atom),
    SetMember {
        space: Atom,
        name: String,
        value: Atom,
    },
    /// A runtime function that is called for its effect, by its path.
    Effect(&'static str, Atom),
    Boxing(bool),
    /// `⎕←`
    Print(Atom),
    /// A statement's result, printed unless it is shy or absent.
    Show(Value),
    /// A statement's result, in a script that prints only on request.
    Discard(Value),
    /// Empties a cell until the function returns.
    Localise(VarId),
    LocaliseSetting(&'static str),
    /// A condition, and the steps for when it holds and when it does not.
    Guard(Atom, Vec<Step>, Vec<Step>),
    Block(Label, Vec<Step>),
    Loop(Label, Vec<Step>),
    For {
        label: Label,
        item: VarId,
        items: Atom,
        body: Vec<Step>,
    },
    Leave(Label),
    /// `:Trap`, after which the function goes on.
    Attempt {
        events: Atom,
        body: Vec<Step>,
        handler: Vec<Step>,
    },
    /// An error guard, whose body is the rest of the dfn.
    Trap {
        events: Atom,
        body: Vec<Step>,
        handler: Vec<Step>,
    },
    Return {
        value: Value,
        shy: bool,
    },
    NoResult,
    /// A tail call of the function itself.
    Repeat(Vec<Atom>),
    /// A mistake that is an error only if it is reached.
    Fail(Fault),
}
