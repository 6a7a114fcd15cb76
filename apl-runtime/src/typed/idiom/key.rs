//! Key with an operand that only counts and reduces each group, done without making the groups.

use crate::array::integer::add_exactly;
use crate::array::{Builtin, Kind, ScalarOp, Slice, ambivalent, each_integer};
use crate::base::memory;
use crate::op::{self, as_cells};
use crate::prim::arithmetic::{max, min, plus};
use crate::prim::mixed::{Groups, classify};
use crate::prim::scalar::Total;
use crate::{Array, Context, Function, Result};

/// The totals to take of each group: `≢`, a scalar function to reduce by, or [`Totals`] of several.
pub trait TotalList {
    fn list(&self) -> Vec<Option<Builtin>>;
}

impl<F: Function> TotalList for F {
    fn list(&self) -> Vec<Option<Builtin>> {
        vec![self.builtin()]
    }
}

/// One list of totals, and then another.
#[derive(Clone, Copy, Debug)]
pub struct Totals<A, B>(pub A, pub B);

impl<A: TotalList, B: TotalList> TotalList for Totals<A, B> {
    fn list(&self) -> Vec<Option<Builtin>> {
        [self.0.list(), self.1.list()].concat()
    }
}

/// `{≢⍵}⌸` or `{f/⍵}⌸`: the total, and the operand as written.
#[derive(Clone, Copy, Debug)]
pub struct KeyTotals<T, W>(pub T, pub W);

/// The totals; what the operand does with the key and with them, as one number or a vector; and the operand as written.
#[derive(Clone, Copy, Debug)]
pub struct KeyTotalsThen<T, F, W>(pub T, pub F, pub W);

impl<T: TotalList, W: Function> Function for KeyTotals<T, W> {
    ambivalent!(|self, cx, a, w| key(cx, &self.0.list(), None, &self.1, a, w));
}

impl<T: TotalList, F: Function, W: Function> Function for KeyTotalsThen<T, F, W> {
    ambivalent!(|self, cx, a, w| key(cx, &self.0.list(), Some(&self.1), &self.2, a, w));
}

fn key(
    cx: &Context,
    wanted: &[Option<Builtin>],
    finish: Option<&dyn Function>,
    whole: &dyn Function,
    a: Option<Array>,
    w: Array,
) -> Result<Array> {
    let keys = a.as_ref().unwrap_or(&w);
    let pairs_up = keys.rank() > 0 && w.rank() > 0 && keys.tally() == w.tally() && keys.tally() > 0;
    let values = Some(w.data()).filter(|_| a.is_some() && w.rank() == 1);
    if !pairs_up || (values.is_none() && wanted.iter().any(|&total| total != Some(Builtin::Tally))) {
        return op::Key(whole).call(cx, a, w);
    }
    let groups = classify(cx, keys)?;
    let total = |&total: &Option<Builtin>| match (total, values) {
        (Some(Builtin::Tally), _) => fold(&groups, std::iter::repeat(1), 0_i32, plus::unchecked)
            .map(|counts| Some(Array::vector(counts).narrowed())),
        (Some(Builtin::Scalar(op)), Some(values)) => reduce(&groups, op, values),
        _ => Ok(None),
    };
    let Some(mut totals) = wanted.iter().map(total).collect::<Result<Option<Vec<_>>>>()? else {
        return op::Key(whole).call(cx, a, w);
    };
    let Some(finish) = finish else { return Ok(totals.swap_remove(0)) };
    as_cells(&[groups.firsts.len()], &mut |group| {
        let own = match &totals[..] {
            [only] => only.item(group),
            [first, second] => Array::nested(&[2], [first.item(group), second.item(group)]),
            _ => Array::strand(totals.iter().map(|total| total.item(group)).collect::<Vec<_>>()),
        };
        finish.dyadic(cx, keys.cell(&keys.shape()[1..], groups.firsts[group] as usize)?, own)
    })
}

fn fold<T: Copy + 'static>(
    groups: &Groups,
    items: impl Iterator<Item = T>,
    start: T,
    combine: impl Fn(T, T) -> T,
) -> Result<Vec<T>> {
    let mut totals = memory::filled(groups.firsts.len(), start)?;
    for (&group, item) in groups.of_cell.iter().zip(items) {
        totals[group as usize] = combine(totals[group as usize], item);
    }
    Ok(totals)
}

/// `op/` of each group, if a loop covers it.
fn reduce(groups: &Groups, op: ScalarOp, values: Slice<'_>) -> Result<Option<Array>> {
    fn of_ints(groups: &Groups, op: ScalarOp, items: impl Iterator<Item = i64>, kind: Kind) -> Result<Option<Array>> {
        let totals = match (op, kind) {
            // Sums of fewer than 2*32 such items cannot overflow.
            (ScalarOp::Plus, _) if kind <= Kind::I32 => fold(groups, items, 0, plus::unchecked)?,
            (ScalarOp::Max, _) | (ScalarOp::Or, Kind::Bool) => fold(groups, items, i64::MIN, i64::max)?,
            (ScalarOp::Min, _) | (ScalarOp::And, Kind::Bool) => fold(groups, items, i64::MAX, i64::min)?,
            _ => return Ok(None),
        };
        Ok(Some(Array::vector(totals).narrowed()))
    }
    if values.kind().is_integer() {
        let kind = values.narrowest_kind();
        return each_integer!(Slice, values, |items| of_ints(groups, op, items.iter().map(|&item| Into::into(item)), kind),
            _ => of_ints(groups, op, values.to::<i8>()?.iter().map(|&item| item.into()), kind),
        );
    }
    Ok(match (op, values) {
        (ScalarOp::Plus, Slice::Float(items)) if !add_exactly(items, items.len()) => {
            let sums = fold(groups, items.iter().map(|&item| item.into()), Total::default(), plus::unchecked)?;
            Total::stored(&[sums.len()], &sums)?
        }
        (ScalarOp::Plus, Slice::Float(items)) => {
            let sums = fold(groups, items.iter().copied(), 0.0, plus::unchecked)?;
            sums.iter().all(|sum| sum.is_finite()).then(|| Array::vector(sums))
        }
        (ScalarOp::Max, Slice::Float(items)) => {
            Some(Array::vector(fold(groups, items.iter().copied(), f64::MIN, max::unchecked)?))
        }
        (ScalarOp::Min, Slice::Float(items)) => {
            Some(Array::vector(fold(groups, items.iter().copied(), f64::MAX, min::unchecked)?))
        }
        _ => None,
    })
}
