//! Outer product.

use super::cells::{self};
use super::each::each;
use super::fibres::Fibres;
use super::{Commute, Inverse, as_items, joined, trial_prototype};
use crate::array::{Builtin, Cells, Draft, Kind, ScalarOp, Slice, item_count, shape_text, with_width};
use crate::prim::mixed::matches;
use crate::prim::scalar::Extended;
use crate::{Array, Context, Error, Function, Result};

/// `∘.f`
#[derive(Clone, Copy, Debug)]
pub struct Outer<F>(pub F);

impl<F: Function> Function for Outer<F> {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        outer(cx, &self.0, &a, &w)
    }
    fn on_cells(&self, cx: &Context, a: Option<Cells<'_>>, w: Cells<'_>) -> Option<Array> {
        cells::outer(cx, &self.0, a?, w)
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        solve_right(cx, &self.0, a, &w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        solve_left(cx, &self.0, &right, &w)
    }
}

fn outer(cx: &Context, f: &dyn Function, a: &Array, w: &Array) -> Result<Array> {
    let shape = joined(a.shape(), w.shape());
    let (count, row) = (item_count(&shape)?, w.len());
    if count == 0 {
        return Ok(Array::empty(&shape, trial_prototype(f.dyadic(cx, a.first(), w.first()))?));
    }
    match f.builtin() {
        Some(Builtin::Scalar(op)) if let Some(table) = two_rows(cx, op, &shape, a, w) => table,
        Some(Builtin::Scalar(op)) => op.paired(cx, &shape, Extended { array: a, times: row }, Extended::of(w)),
        Some(Builtin::Catenate | Builtin::CatenateFirst) if a.common_kind(w) != Kind::Nested && !shape.is_empty() => {
            pairs(cx, &shape, a, w)
        }
        _ => {
            let (mut left, mut start) = (a.item(0), 0);
            as_items(&shape, &mut |index| {
                if index.wrapping_sub(start) >= row {
                    (left, start) = (a.item(index / row), index / row * row);
                }
                f.dyadic(cx, left.clone(), w.item(index - start))
            })
        }
    }
}

/// With Booleans on the left there are only two different rows, so long ones are worked out once and copied.
fn two_rows(cx: &Context, op: ScalarOp, shape: &[usize], a: &Array, w: &Array) -> Option<Result<Array>> {
    let (Slice::Bool(choices), 4.., len @ 256..) = (a.data(), a.len(), w.len()) else { return None };
    let row = |bit| op.on_any(cx, &Array::int(bit), w).ok().filter(|row| row.kind() == Kind::Bool);
    let rows = [row(0)?, row(1)?];
    Some(Draft::new(Kind::Bool, shape).map(|mut table| {
        let mut items = table.data();
        for (choice, at) in choices.iter().zip((0..).step_by(len)) {
            items.write(at, rows[usize::from(choice)].data(), 0..len);
        }
        table.finish()
    }))
}

/// `a∘.,w` of flat arrays, as the split of a table that has a row for each pair.
fn pairs(cx: &Context, shape: &[usize], a: &Array, w: &Array) -> Result<Array> {
    let kind = a.common_kind(w).max(Kind::I8);
    let [left, right] = [a, w].map(|side| Array::copied_as(kind, &[side.len()], side.data()));
    let (left, right, mut table) = (left?, right?, Draft::new(kind, &[item_count(shape)?, 2])?);
    with_width!(kind, |Width| {
        for (row, &x) in table.items::<[Width; 2]>().chunks_mut(w.len()).zip(left.data().raw()) {
            row.iter_mut().zip(right.data().raw()).for_each(|(pair, &y)| *pair = [x, y]);
        }
    });
    crate::prim::Drop.monadic(cx, table.finish())?.reshaped(shape)
}

fn solve_right(cx: &Context, f: &dyn Function, a: Option<Array>, w: &Array) -> Result<Array> {
    let a = a.ok_or_else(|| Error::syntax("∘.f needs a left argument"))?;
    let shape = w.shape().strip_prefix(a.shape()).filter(|_| !a.is_empty()).ok_or_else(|| no_solution(w))?;
    let solution = each(cx, &Inverse(f), Some(a.first().enclose()), w.cell(shape, 0)?)?;
    if matches(cx, &outer(cx, f, &a, &solution)?, w)? { Ok(solution) } else { Err(no_solution(w)) }
}

fn solve_left(cx: &Context, f: &dyn Function, right: &Array, w: &Array) -> Result<Array> {
    let shape = w.shape().strip_suffix(right.shape()).filter(|_| !right.is_empty()).ok_or_else(|| no_solution(w))?;
    let column = Fibres { axis: 1, length: right.len(), stride: 1 };
    let column = column.slice(&w.clone().reshaped(&[w.len() / right.len(), right.len()])?, shape, 0, 1)?;
    let solution = each(cx, &Inverse(&Commute(f)), Some(right.first().enclose()), column)?;
    if matches(cx, &outer(cx, f, &solution, right)?, w)? { Ok(solution) } else { Err(no_solution(w)) }
}

fn no_solution(w: &Array) -> Error {
    Error::domain(format!("no argument of ∘.f gives this result of shape {}", shape_text(w.shape())))
}
