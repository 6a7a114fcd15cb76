//! The reduction of a table of an array's rotations, without making any of them.

use super::neighbours::Neighbours;
use crate::array::Builtin;
use crate::{Array, Context, Function, Result, op, prim};

/// The tables of rotations, each with its amounts.
#[derive(Clone, Debug)]
pub enum Turns {
    /// `a∘.⊖⍵`
    First(Array),
    /// `a∘.⌽⍵`
    Last(Array),
    /// `a∘.⊖b∘.⌽⍵`
    FirstOfLast(Array, Array),
    /// `a∘.⌽b∘.⊖⍵`
    LastOfFirst(Array, Array),
}

/// The amounts for one axis, and whether that is the first.
type Turn<'a> = (&'a Array, bool);

/// `f/,turns ⍵`
#[derive(Clone, Debug)]
pub struct RotationsReduce<F>(pub F, pub Turns);

impl<F: Function> Function for RotationsReduce<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        let turns: &[Turn<'_>] = match &self.1 {
            Turns::First(a) => &[(a, true)],
            Turns::Last(a) => &[(a, false)],
            Turns::FirstOfLast(a, b) => &[(b, false), (a, true)],
            Turns::LastOfFirst(a, b) => &[(b, true), (a, false)],
        };
        reduce(cx, &self.0, turns, w)
    }
}

fn reduce(cx: &Context, function: &dyn Function, turns: &[Turn<'_>], w: Array) -> Result<Array> {
    if let (Some(Builtin::Scalar(op)), 0) = (function.builtin(), w.rank())
        && let Some(totals) = neighbours(turns, &w.item(0)).and_then(|neighbours| neighbours.reduced(op))
    {
        return Ok(totals.enclose());
    }
    let table = turns.iter().try_fold(w, |table, &(amounts, is_first)| {
        op::Outer(if is_first { &prim::RotateFirst as &dyn Function } else { &prim::Rotate }).dyadic(
            cx,
            amounts.clone(),
            table,
        )
    })?;
    op::Reduce(function).monadic(cx, prim::Catenate.monadic(cx, table)?)
}

/// The neighbours that `turns` bring to each place, if no two turn the same axis.
fn neighbours<'a>(turns: &[Turn<'_>], array: &'a Array) -> Option<Neighbours<'a>> {
    let last = array.rank().checked_sub(1).filter(|_| !array.is_empty())?;
    let mut offsets = vec![None; array.rank()];
    for &(amounts, is_first) in turns {
        let axis = if is_first { 0 } else { last };
        let amounts = amounts.to_ints("the amounts").ok()?;
        let earlier = offsets[axis].replace(amounts.iter().map(|amount| amount % array.shape()[axis] as i64).collect());
        earlier.is_none().then_some(())?;
    }
    Some(Neighbours { array, offsets: offsets.into_iter().map(|axis| axis.unwrap_or(vec![0])).collect(), wraps: true })
}
