//! Pairs of steps that the runtime does faster as one.

use crate::ir::{Action, Atom, Fun, Step, Value, VarId};
use crate::primitives;
use std::collections::HashMap;

/// Each grade, and the function that sorts the same way.
const SORTS: [(&str, &str); 2] = [("GradeUp", "SortUp"), ("GradeDown", "SortDown")];

pub(super) fn rewrite(steps: &mut Vec<Step>, uses: &HashMap<VarId, usize>) {
    let mut rewritten: Vec<Step> = Vec::new();
    for mut step in std::mem::take(steps) {
        step.action.blocks().into_iter().for_each(|block| rewrite(block, uses));
        if let Some(value) = step.action.value_mut()
            && let Some(Step { action: Action::Let(var, first), .. }) = rewritten.last()
            && uses.get(var) == Some(&1)
            && let Some(both) = sort(*var, first, value)
        {
            *value = both;
            rewritten.pop();
        }
        rewritten.push(step);
    }
    *steps = rewritten;
}

/// `x[⍋x]` and `x[⍒x]`
fn sort(grade: VarId, first: &Value, second: &Value) -> Option<Value> {
    let (Value::Call(Fun::Primitive(function), graded), Value::Index(array, indices)) = (first, second) else {
        return None;
    };
    let (_, sort) = SORTS.iter().find(|row| row.0 == function.name)?;
    let is_sort = graded[..] == [array.clone()] && indices[..] == [Some(Atom::Var(grade))];
    is_sort.then(|| Some(Value::Call(Fun::Primitive(primitives::function(sort)?), graded.clone())))?
}
