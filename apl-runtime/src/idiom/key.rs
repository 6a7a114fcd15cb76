//! Key with an operand that only counts and reduces each group, done without making the groups.

use crate::array::Slice;
use crate::array::integer::add_exactly;
use crate::op::{self, ambivalent, as_cells};
use crate::prim::mixed::{Groups, classify};
use crate::prim::scalar::Total;
use crate::prim::{Builtin, ScalarOp};
use crate::{Array, Context, Function, Result, memory};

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
        (Some(Builtin::Tally), _) => {
            fold(&groups, std::iter::repeat(1), 0_i64, |a, w| a + w).map(|counts| Some(Array::vector(counts)))
        }
        (Some(Builtin::Scalar(op)), Some(values)) => reduce(&groups, op, values),
        _ => Ok(None),
    };
    let Some(mut totals) = wanted.iter().map(total).collect::<Result<Option<Vec<_>>>>()? else {
        return op::Key(whole).call(cx, a, w);
    };
    let Some(finish) = finish else { return Ok(totals.swap_remove(0)) };
    // Groups are numbered as they first appear.
    let mut rows = groups.of_cell.iter().enumerate();
    as_cells(&[groups.count], &mut |group| {
        let first = rows.find(|row| *row.1 as usize == group).map_or(0, |row| row.0);
        let own = match &totals[..] {
            [only] => only.item(group),
            _ => Array::strand(totals.iter().map(|total| total.item(group)).collect::<Vec<_>>()),
        };
        finish.dyadic(cx, keys.cell(&keys.shape()[1..], first)?, own)
    })
}

fn fold<T: Copy + 'static>(
    groups: &Groups,
    items: impl Iterator<Item = T>,
    start: T,
    combine: impl Fn(T, T) -> T,
) -> Result<Vec<T>> {
    let mut totals = memory::filled(groups.count, start)?;
    for (&group, item) in groups.of_cell.iter().zip(items) {
        totals[group as usize] = combine(totals[group as usize], item);
    }
    Ok(totals)
}

/// `op/` of each group, if a loop covers it.
fn reduce(groups: &Groups, op: ScalarOp, values: Slice<'_>) -> Result<Option<Array>> {
    fn of_ints(groups: &Groups, op: ScalarOp, items: impl Iterator<Item = i64> + Clone) -> Result<Option<Array>> {
        // Sums of fewer than 2*32 such items cannot overflow.
        let are_small = || items.clone().all(|item| i32::try_from(item).is_ok());
        Ok(Some(Array::vector(match op {
            ScalarOp::Plus if are_small() => fold(groups, items, 0, |a, w| a + w)?,
            ScalarOp::Max => fold(groups, items, i64::MIN, i64::max)?,
            ScalarOp::Min => fold(groups, items, i64::MAX, i64::min)?,
            _ => return Ok(None),
        })))
    }
    Ok(match (op, values) {
        _ if values.kind().is_integer() => of_ints(groups, op, values.to::<i64>()?.iter().copied())?,
        (ScalarOp::Plus, Slice::Float(items)) if !add_exactly(items, items.len() as f64) => {
            let sums = fold(groups, items.iter().map(|&item| item.into()), Total::default(), |a, w| a + w)?;
            Total::stored(&[sums.len()], &sums)?
        }
        (ScalarOp::Plus, Slice::Float(items)) => {
            let sums = fold(groups, items.iter().copied(), 0.0, |a, w| a + w)?;
            sums.iter().all(|sum| sum.is_finite()).then(|| Array::vector(sums))
        }
        (ScalarOp::Max, Slice::Float(items)) => {
            Some(Array::vector(fold(groups, items.iter().copied(), f64::MIN, f64::max)?))
        }
        (ScalarOp::Min, Slice::Float(items)) => {
            Some(Array::vector(fold(groups, items.iter().copied(), f64::MAX, f64::min)?))
        }
        _ => None,
    })
}
