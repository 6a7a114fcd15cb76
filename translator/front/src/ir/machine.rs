//! The machine types of scalar versions.

use super::ids::{FnId, VarId};
use super::value::Atom;
use crate::language::{Method, Number, Yields};
use std::collections::HashMap;

/// A type in a scalar version. Numbers go from narrow to wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Machine {
    Int,
    /// An integer or a float, as the version's arguments are.
    Either,
    Float,
    /// An array of this rank, which is read an item at a time.
    Items(usize),
    /// The `⍳n` of a `:For`.
    Count,
}

impl Machine {
    pub fn is_number(self) -> bool {
        self <= Self::Float
    }

    /// The type that `method`'s arguments are widened to, and that of its result, where this is the widest argument.
    pub fn through(self, method: Method) -> (Self, Self) {
        match method.yields() {
            Yields::Same | Yields::Argument => (self, self),
            Yields::Boolean | Yields::Logic | Yields::Whole => (self, Self::Int),
            Yields::Quotient | Yields::Power => (self.max(Self::Either), self.max(Self::Either)),
            Yields::Fraction | Yields::Any => (Self::Float, Self::Float),
        }
    }
}

/// The type of one number or array, or of each number in a short strand.
pub type Form = Vec<Machine>;

/// Something in a scalar version that has a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Var(VarId),
    Result(FnId),
}

pub type Forms = HashMap<Slot, Form>;

impl Atom {
    pub fn form(&self, forms: &Forms) -> Form {
        let of = |number: &Number| if matches!(number, Number::Int(_)) { Machine::Int } else { Machine::Float };
        match self {
            Self::Number(number) => vec![of(number)],
            Self::Numbers(numbers) => numbers.iter().map(of).collect(),
            _ => self.var().and_then(|var| forms.get(&Slot::Var(var))).cloned().unwrap_or_default(),
        }
    }
}
