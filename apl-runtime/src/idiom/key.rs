//! Key with an operand that only counts or reduces each group, done without making the groups.

use crate::array::Slice;
use crate::array::integer::add_exactly;
use crate::prim::scalar::Total;
use crate::prim::{Builtin, ScalarOp, mixed::classify};
use crate::{Array, Context, Function, Result, memory, op};

/// `{≢⍵}⌸`, with the operand as written.
#[derive(Clone, Copy, Debug)]
pub struct KeyTally<W>(pub W);

/// `{f/⍵}⌸`: `f`, and the operand as written.
#[derive(Clone, Copy, Debug)]
pub struct KeyReduce<F, W>(pub F, pub W);

impl<W: Function> Function for KeyTally<W> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        tally(cx, &self.0, None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        tally(cx, &self.0, Some(a), w)
    }
}

impl<F: Function, W: Function> Function for KeyReduce<F, W> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        op::Key(&self.1).monadic(cx, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        reduce(cx, self.0.builtin(), &self.1, a, w)
    }
}

fn pairs_up(keys: &Array, values: &Array) -> bool {
    keys.rank() > 0 && values.rank() > 0 && keys.tally() == values.tally() && keys.tally() > 0
}

fn tally(cx: &Context, whole: &dyn Function, a: Option<Array>, w: Array) -> Result<Array> {
    let keys = a.as_ref().unwrap_or(&w);
    if !pairs_up(keys, &w) {
        return op::Key(whole).call(cx, a, w);
    }
    totals(cx, keys, std::iter::repeat(1), 0_i64, |a, w| a + w).map(Array::vector)
}

fn totals<T: Copy + 'static>(
    cx: &Context,
    keys: &Array,
    items: impl Iterator<Item = T>,
    start: T,
    combine: impl Fn(T, T) -> T,
) -> Result<Vec<T>> {
    let groups = classify(cx, keys)?;
    let mut totals = memory::filled(groups.count, start)?;
    for (&group, item) in groups.of_cell.iter().zip(items) {
        totals[group as usize] = combine(totals[group as usize], item);
    }
    Ok(totals)
}

fn reduce(cx: &Context, function: Option<Builtin>, whole: &dyn Function, a: Array, w: Array) -> Result<Array> {
    if let (Some(Builtin::Scalar(op)), true) = (function, w.rank() == 1 && pairs_up(&a, &w)) {
        match (op, w.data()) {
            (ScalarOp::Plus, Slice::Float(items)) if !add_exactly(items, items.len() as f64) => {
                let sums = totals(cx, &a, items.iter().map(|&item| item.into()), Total::default(), |a, w| a + w)?;
                if let Some(data) = Total::stored(&sums)? {
                    return Ok(Array::from_data(&[sums.len()], data));
                }
            }
            (ScalarOp::Plus, Slice::Float(items)) => {
                let sums = totals(cx, &a, items.iter().copied(), 0.0, |a, w| a + w)?;
                if sums.iter().all(|sum| sum.is_finite()) {
                    return Ok(Array::vector(sums));
                }
            }
            // Sums of fewer than 2*32 such items cannot overflow.
            (ScalarOp::Plus, Slice::Int(items))
                if u32::try_from(items.len()).is_ok() && items.iter().all(|&item| i32::try_from(item).is_ok()) =>
            {
                return totals(cx, &a, items.iter().copied(), 0, |a, w| a + w).map(Array::vector);
            }
            (ScalarOp::Max, Slice::Float(items)) => {
                return totals(cx, &a, items.iter().copied(), f64::MIN, f64::max).map(Array::vector);
            }
            (ScalarOp::Min, Slice::Float(items)) => {
                return totals(cx, &a, items.iter().copied(), f64::MAX, f64::min).map(Array::vector);
            }
            (ScalarOp::Max, Slice::Int(items)) => {
                return totals(cx, &a, items.iter().copied(), i64::MIN, i64::max).map(Array::vector);
            }
            (ScalarOp::Min, Slice::Int(items)) => {
                return totals(cx, &a, items.iter().copied(), i64::MAX, i64::min).map(Array::vector);
            }
            (ScalarOp::Plus, Slice::Bool(items)) => {
                return totals(cx, &a, items.iter().map(|&item| item.into()), 0_i64, |a, w| a + w).map(Array::vector);
            }
            _ => {}
        }
    }
    op::Key(whole).dyadic(cx, a, w)
}
