//! What inference finds.

use super::array::{Element, Facts};
use super::requirements::Assumed;
use crate::ir::{Atom, FnId, VarId};
use crate::source::Fault;
use std::collections::{HashMap, HashSet};

/// A step that fails whenever it is reached.
#[derive(Clone, Debug)]
pub struct Failure {
    pub fault: Fault,
    /// Whether every call of the function reaches it, outside any trap.
    pub is_certain: bool,
}

/// What holds wherever each variable is read.
#[derive(Default)]
pub struct Knowledge {
    pub(super) variables: HashMap<VarId, Facts>,
    pub(super) results: HashMap<FnId, Facts>,
    /// For each root, what fails whatever its arguments are.
    pub failures: Vec<(FnId, Failure)>,
    pub assumed: Assumed,
    /// Only a guess.
    pub likely_complex: HashSet<VarId>,
}

impl Knowledge {
    pub fn variable(&self, var: VarId) -> Option<&Facts> {
        self.variables.get(&var)
    }

    pub fn atom(&self, atom: &Atom) -> Facts {
        match atom {
            Atom::Number(number) => Facts::number(*number),
            Atom::Numbers(numbers) => Facts::numbers(numbers),
            Atom::Char(_) => Facts::scalar(Element::Character),
            Atom::Text(text) => Facts::vector(Some(text.chars().count()), Some(Element::Character)),
            Atom::Var(var) => self.variable(*var).cloned().unwrap_or_default(),
        }
    }
}
