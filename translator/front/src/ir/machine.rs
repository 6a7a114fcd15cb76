//! The forms that values have in typed code, and what stands in its way.

use super::ids::{FnId, VarId};

use super::atom::Atom;
use crate::source::Span;
use apl_language::{Method, Number, Yields};
use std::collections::HashMap;

/// The type of a simple scalar. Numbers go from narrow to wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Machine {
    Int,
    /// An integer or a float, as the version is run.
    Either,
    Float,
    Complex,
    Char,
}

impl Machine {
    pub fn is_number(self) -> bool {
        self != Self::Char
    }

    pub fn join(self, other: Self) -> Option<Self> {
        (self.is_number() == other.is_number()).then(|| self.max(other))
    }

    /// The type that `method`'s arguments are widened to, and that of its result, where this is the widest argument.
    pub fn through(self, method: Method) -> (Self, Self) {
        use Method::*;
        match method.yields() {
            _ if self == Self::Complex => match method {
                Add | Sub | Mul | Div | Neg | Recip | Square | Cube | TimesItself => (self, self),
                Eq | Ne => (self, Self::Int),
                Abs => (self, Self::Float),
                _ => Self::Float.through(method),
            },
            Yields::Same | Yields::Argument => (self, self),
            Yields::Boolean | Yields::Logic | Yields::Whole => (self, Self::Int),
            Yields::Quotient | Yields::Power => (self.max(Self::Either), self.max(Self::Either)),
            Yields::Fraction | Yields::Any => (Self::Float, Self::Float),
        }
    }
}

/// How typed code holds a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Scalar(Machine),
    /// A short simple vector, as a tuple.
    Strand(Vec<Machine>),
    /// The same, enclosed.
    Enclosed(Vec<Machine>),
    Array,
}

impl Form {
    pub const LONGEST_STRAND: usize = 8;

    /// The form of a vector of such scalars.
    pub fn of_vector(items: Vec<Machine>) -> Self {
        if (1..=Self::LONGEST_STRAND).contains(&items.len()) { Self::Strand(items) } else { Self::Array }
    }

    /// The type of each item of a scalar or a strand.
    pub fn items(&self) -> Option<&[Machine]> {
        match self {
            Self::Scalar(item) => Some(std::slice::from_ref(item)),
            Self::Strand(items) => Some(items),
            Self::Enclosed(_) | Self::Array => None,
        }
    }

    /// The same, if they are all numbers.
    pub fn numbers(&self) -> Option<&[Machine]> {
        self.items().filter(|items| items.iter().all(|item| item.is_number()))
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Scalar(item) if item.is_number())
    }

    /// The narrowest form that holds the values of both.
    pub fn join(&self, other: &Self) -> Self {
        let joined = match (self, other) {
            _ if self == other => Some(self.clone()),
            (Self::Scalar(a), Self::Scalar(w)) => a.join(*w).map(Self::Scalar),
            (Self::Strand(a), Self::Strand(w)) | (Self::Enclosed(a), Self::Enclosed(w)) if a.len() == w.len() => {
                let items = a.iter().zip(w).map(|(a, w)| a.join(*w)).collect::<Option<_>>();
                items.map(if matches!(self, Self::Strand(_)) { Self::Strand } else { Self::Enclosed })
            }
            _ => None,
        };
        joined.unwrap_or(Self::Array)
    }
}

/// Something in a version that has a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Slot {
    Var(VarId),
    Result(FnId),
}

pub type Forms = HashMap<Slot, Form>;

impl Atom {
    /// Its form, unless it is a variable that never gets a value.
    pub fn form(&self, forms: &Forms) -> Option<Form> {
        let of = |number: &Number| match number {
            Number::Int(_) => Machine::Int,
            Number::Float(_) => Machine::Float,
            Number::Complex(..) => Machine::Complex,
        };
        Some(match self {
            Self::Number(number) => Form::Scalar(of(number)),
            Self::Numbers(numbers) => Form::of_vector(numbers.iter().map(of).collect()),
            Self::Char(_) => Form::Scalar(Machine::Char),
            Self::Text(_) => Form::Array,
            Self::Var(var) => forms.get(&Slot::Var(*var))?.clone(),
        })
    }
}

/// A variable from outside a loop, and what the loop's version calls it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Input {
    pub outer: VarId,
    pub inner: VarId,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    /// Only a function that stays general reads it.
    PassedOn,
    Read,
    /// Its items are assigned, or it is appended to.
    Changed,
    Assigned,
}

/// Why typed code gives up at a step, or an operand is not lifted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It leaves the loop.
    Exit,
    /// It is an error.
    Failure,
    Effect,
    /// It calls this function, which has no version.
    Call(FnId),
    Operator,
    WholeArrays,
    /// It assigns to more than single items.
    Selection,
    /// It is a loop that assigns items, or holds too many others.
    InnerLoop,
    /// Too few of the steps are typed for a version to pay.
    TooLittle,
    /// It chooses or repeats steps, which may differ from cell to cell.
    Control,
    /// It cannot be taken for many cells at once.
    OneCell,
}

/// What the optimiser left general, and the step that is to blame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Declined {
    pub subject: Subject,
    pub step: Span,
    pub obstacle: Obstacle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Loop(Span),
    /// One that recurses, or that an operator repeats.
    Function(FnId),
    /// The operand of the operator that is here.
    Operand(Span),
}
