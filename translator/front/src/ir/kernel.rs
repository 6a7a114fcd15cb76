//! Kernels: trees of scalar functions that run as one pass.

use super::ids::VarId;
use crate::source::Span;
use apl_language::{Method, Number, Primitive};

/// A tree of scalar functions.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    /// One of the kernel's inputs or shared values.
    Variable(VarId),
    Number(Number),
    Apply(Method, Span, Vec<Formula>),
}

/// What a kernel does with its items.
#[derive(Clone, Debug, PartialEq)]
pub enum Consumer {
    Collect,
    Reduce {
        function: Primitive,
        along_first: bool,
    },
    /// `/` or `⌿`, and its right argument.
    Compress(Primitive, VarId),
    Where,
    Tally,
}

impl Consumer {
    /// A name for its result.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Collect => "items",
            Self::Reduce { .. } => "total",
            Self::Compress(..) => "kept",
            Self::Where => "positions",
            Self::Tally => "tally",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Kernel {
    pub consumer: Consumer,
    pub inputs: Vec<VarId>,
    /// Values that are read more than once, each after those that it reads.
    pub shared: Vec<(VarId, Formula)>,
    pub result: Formula,
}

impl Kernel {
    /// Changes an input's variable in the formulas. Inputs that have become the same are listed once.
    pub fn rename(&mut self, old: VarId, new: VarId) {
        let mut seen = std::collections::HashSet::new();
        self.inputs.retain(|&input| seen.insert(input));
        let mut pending: Vec<_> =
            self.shared.iter_mut().map(|shared| &mut shared.1).chain([&mut self.result]).collect();
        while let Some(formula) = pending.pop() {
            match formula {
                Formula::Variable(var) if *var == old => *var = new,
                Formula::Apply(_, _, arguments) => pending.extend(arguments),
                _ => {}
            }
        }
    }

    /// Each function and its place, in the order that the runtime applies them.
    pub fn steps(&self) -> Vec<(Method, Span)> {
        fn add(formula: &Formula, steps: &mut Vec<(Method, Span)>) {
            if let Formula::Apply(method, span, arguments) = formula {
                arguments.iter().rev().for_each(|argument| add(argument, steps));
                steps.push((*method, *span));
            }
        }
        let mut steps = Vec::new();
        self.shared.iter().map(|shared| &shared.1).chain([&self.result]).for_each(|formula| add(formula, &mut steps));
        steps
    }

    pub fn spans(&self) -> Vec<Span> {
        self.steps().into_iter().map(|step| step.1).collect()
    }
}
