//! Finds the sums and products that need no test of their size.
//!
//! A typed version tests each float, since a large one may stand for an integer that has lost digits. But if a sum
//! and one of its terms are both within the bound, the other term is within twice that.

use crate::lowering::Lowerer;
use apl_front::ir::{Action, Atom, Step, VarId, walk};
use apl_language::{Method, Number};
use std::collections::{HashMap, HashSet};

/// The bound is at most 2*51, and floats are exact to four times that.
const MOST_BOUNDS: u8 = 4;

/// What is known of the sizes of a typed version's numbers.
#[derive(Default)]
pub(super) struct Bounds {
    /// Those whose only use bounds them.
    pub bounded: HashSet<VarId>,
    /// Multiples of a small constant, to which another can be added without overflow.
    pub scaled: HashSet<VarId>,
}

impl Bounds {
    pub fn of(steps: &[Step], uses: &HashMap<VarId, usize>, lowerer: Lowerer<'_>) -> Self {
        let (mut arithmetic, mut scaled) = (Vec::new(), HashSet::new());
        walk(steps, &mut |action| {
            if let Action::Let(var, value) = action
                && let Some((method, terms)) = value.method_call()
                && matches!(method, Method::Add | Method::Sub | Method::Mul | Method::Square)
                && terms.iter().chain([&Atom::Var(*var)]).all(|term| lowerer.number(term).is_some())
            {
                arithmetic.push((*var, growth(method, terms), terms.to_vec()));
                if method == Method::Mul && with_small_constant(terms).is_some() {
                    scaled.insert(*var);
                }
            }
        });
        let parts: HashSet<_> = arithmetic.iter().map(|step| step.0).filter(|var| uses.get(var) == Some(&1)).collect();
        let mut bounds = HashMap::new();
        for (result, growth, terms) in arithmetic.iter().rev() {
            let bound = growth.map(|growth| bounds.get(result).unwrap_or(&1) + growth);
            let part = terms.iter().filter_map(Atom::var).find(|var| parts.contains(var));
            bounds.extend(part.zip(bound.filter(|&bound| bound <= MOST_BOUNDS)));
        }
        Self { bounded: bounds.into_keys().collect(), scaled }
    }
}

/// By how many bounds a term may exceed the result, if that is known.
fn growth(method: Method, terms: &[Atom]) -> Option<u8> {
    let is_large = |term: &Atom| matches!(term, Atom::Number(Number::Float(value)) if value.abs() > 1e9);
    let is_whole_factor = |term: &Atom| matches!(term, Atom::Number(Number::Int(factor)) if *factor != 0);
    match method {
        Method::Add | Method::Sub if !terms.iter().any(is_large) => Some(1),
        Method::Mul if terms.iter().any(is_whole_factor) => Some(0),
        _ => None,
    }
}

/// A small whole constant and the position of the other argument, if the two are such a pair.
pub(super) fn with_small_constant(arguments: &[Atom]) -> Option<(i64, usize)> {
    match arguments {
        [Atom::Number(Number::Int(constant @ -1024..=1024)), _] => Some((*constant, 1)),
        [_, Atom::Number(Number::Int(constant @ -1024..=1024))] => Some((*constant, 0)),
        _ => None,
    }
}
