//! Steps: what a function does, in order.

use super::atom::{Atom, Fun, Operand};
use super::ids::{Label, VarId};
use super::machine::{Forms, Input, Obstacle};
use super::open::{Frame, Open, Writing};
use super::value::Value;
use crate::source::{Fault, Span};
use apl_language::{Primitive, Setting};

/// Which part of an array an assignment changes.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Indexed(Vec<Option<Atom>>),
    Selected {
        deep: bool,
        selection: Atom,
        /// How many levels of the selection were made by `¨`.
        eaches: usize,
    },
    Picked {
        deep: bool,
        selection: Atom,
        path: Option<Atom>,
    },
    Modified {
        deep: bool,
        selection: Atom,
        eaches: usize,
        function: Fun,
    },
    IndexedModified(Vec<Option<Atom>>, Fun),
    AlongPath(Atom),
    /// `x,←`
    Appended,
    /// `x⍪←`, or `x,[axis]←`
    AppendedCells(Option<Atom>),
    /// A selection by primitives, in the order that they apply, with the function of a modified assignment.
    Through(Vec<Selector>, Option<Fun>),
    /// `x←left operand@indices⊢x`, where the indices are the update's value.
    Amended {
        operand: Operand,
        left: Option<Atom>,
    },
}

impl Change {
    /// The function that it applies to the old items, if any.
    pub fn function(&self) -> Option<&Fun> {
        match self {
            Self::Modified { function, .. } | Self::IndexedModified(_, function) => Some(function),
            Self::Through(_, function) => function.as_ref(),
            Self::Amended { operand, .. } => operand.function(),
            _ => None,
        }
    }
}

/// A part of a selection that the runtime follows without numbering the whole array.
#[derive(Clone, Debug, PartialEq)]
pub enum Selector {
    Brackets(Vec<Option<Atom>>),
    Call { function: Primitive, axis: Option<Atom>, left: Option<Atom> },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Cell(VarId),
    Open(Open),
    /// `new` is `old` after the change.
    Fresh {
        old: Atom,
        new: VarId,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub action: Action,
    pub span: Span,
    /// The variables that it reads and nothing reads after it. Empty until liveness is worked out.
    pub last_reads: Vec<VarId>,
}

impl Step {
    pub fn new(action: Action, span: Span) -> Self {
        Self { action, span, last_reads: Vec::new() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Let(VarId, Value),
    Unpack(Vec<VarId>, Atom),
    Declare(VarId),
    Store(VarId, Atom),
    Update {
        place: Place,
        change: Change,
        value: Atom,
    },
    Set(Setting, Atom),
    Write {
        open: Open,
        writing: Writing,
        value: Atom,
    },
    /// Keeps a record of the call until the function returns. The variable gets its serial number.
    Frame(VarId, Frame),
    /// A step that is taken only for its effect.
    Perform(Value),
    /// `⍞←`
    Prompt(Atom),
    Boxing(bool),
    /// `⎕←`
    Print(Atom),
    /// A statement's result, printed unless it is shy or absent.
    Show(Value),
    /// A statement's result, in a script that prints only on request.
    Discard(Value),
    /// Empties a cell until the function returns.
    Localise(VarId),
    LocaliseSetting(Setting),
    /// A condition, and the steps for when it holds and when it does not.
    Guard(Atom, Vec<Step>, Vec<Step>),
    Block(Label, Vec<Step>),
    Loop(Label, Vec<Step>),
    For {
        label: Label,
        item: VarId,
        items: Atom,
        /// Whether it takes the numbers of `⍳items` instead.
        counts: bool,
        body: Vec<Step>,
    },
    /// The first step of a loop: takes as many whole turns as its typed version can.
    Versioned(Box<LoopVersion>),
    /// In a typed version, leaves the work to the general code.
    GiveUp(Obstacle),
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
    /// Ends `State::new`, with the variables that become its fields.
    Keep(Vec<VarId>),
    /// A tail call of the function itself, until that becomes a loop.
    Repeat(Vec<Atom>),
    /// A mistake that is an error only if it is reached.
    Fail(Fault),
}

/// A function's steps as typed code. Their forms are in the program.
#[derive(Clone, Debug)]
pub struct FunctionVersion {
    pub arguments: Vec<VarId>,
    pub steps: Vec<Step>,
}

/// One turn of a loop as typed code.
#[derive(Clone, Debug, PartialEq)]
pub struct LoopVersion {
    pub inputs: Vec<Input>,
    /// The item of a `:For`.
    pub item: Option<VarId>,
    pub steps: Vec<Step>,
    pub forms: Forms,
}
