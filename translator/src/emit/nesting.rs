//! Decides which values are written inside their one use, and which get a `let`.
//!
//! Rust evaluates arguments from the left and APL from the right, so a value nests only where that keeps the order of
//! everything that can fail or have an effect, and where its variables have not moved by then.

use apl_front::ir::VarId;
use proc_macro2::TokenStream;
use std::collections::{BTreeSet, HashSet};

/// With more characters than this in its nested values, a call would not fit on a line.
const MOST_WIDTH: usize = 32;

/// A value that has been written as an expression, and not yet placed.
pub(super) struct Waiting {
    pub var: VarId,
    pub code: TokenStream,
    pub reads: BTreeSet<VarId>,
    /// Whether it cannot fail and has no effect, so that it may change places with what reads other variables.
    pub is_inert: bool,
}

impl Waiting {
    fn width(&self) -> usize {
        self.code.to_string().split_whitespace().map(str::len).sum()
    }

    fn commutes_with(&self, other: &Self) -> bool {
        (self.is_inert || other.is_inert) && self.reads.is_disjoint(&other.reads)
    }
}

/// A step's arguments, in the order that Rust evaluates them.
pub(super) struct Arguments<'a> {
    pub variables: &'a [Option<VarId>],
    /// What the step itself moves.
    pub moves: &'a HashSet<VarId>,
    /// Whether nothing moves before the first argument is evaluated.
    pub starts_with_first: bool,
}

/// Takes from `waiting` those that must get a `let` before a step, and then those that nest in it.
///
/// The earliest may go on waiting, for a later step, if this one's own value is to wait after them.
pub(super) fn divide(waiting: &mut Vec<Waiting>, arguments: &Arguments<'_>, is_to_wait: bool) -> [Vec<Waiting>; 2] {
    let slot = |value: &Waiting| arguments.variables.iter().position(|&var| var == Some(value.var));
    let (mut nested, mut passed) = (Vec::<Waiting>::new(), Vec::<Waiting>::new());
    let first = waiting.iter().position(|value| slot(value).is_some()).unwrap_or(waiting.len());
    for value in waiting.split_off(first).into_iter().rev() {
        let fits = |at: usize| {
            let is_in_time = (at == 0 && arguments.starts_with_first)
                || value.reads.iter().all(|var| !arguments.moves.contains(var));
            is_in_time
                && nested.iter().all(|later| slot(later) > Some(at) || later.commutes_with(&value))
                && passed.iter().all(|later| later.commutes_with(&value))
                && nested.iter().chain([&value]).map(Waiting::width).sum::<usize>() <= MOST_WIDTH
        };
        if slot(&value).is_some_and(fits) { &mut nested } else { &mut passed }.push(value);
    }
    let mut declared = if is_to_wait && passed.is_empty() { Vec::new() } else { std::mem::take(waiting) };
    declared.extend(passed.into_iter().rev());
    [declared, nested]
}
