//! A drop of as much as a catenation has just added at the other end, such as `1↓w,0`, in one pass.

use crate::array::moves::fill_rows;
use crate::array::{Builtin, Draft};
use crate::prim::Drop;
use crate::prim::mixed::around;
use crate::{Array, Context, Function, Result};

/// `{amounts↓⍺ f ⍵}`, where `f` is `,` or `⍪`.
#[derive(Clone, Debug)]
pub struct DropOfJoined<F>(pub F, pub Array);

impl<F: Function> Function for DropOfJoined<F> {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        drop_of_joined(cx, &self.0, &self.1, a, w)
    }
}

fn drop_of_joined(cx: &Context, f: &dyn Function, amounts: &Array, a: Array, w: Array) -> Result<Array> {
    let (source, fill, amount) = if w.is_simple_scalar() { (&a, &w, 1) } else { (&w, &a, -1) };
    let axis = if f.builtin() == Some(Builtin::CatenateFirst) { 0 } else { source.rank().saturating_sub(1) };
    let is_as_expected = |at: usize| amounts.indexer().int(at) == Some(if at == axis { amount } else { 0 });
    let is_shift = fill.is_simple_scalar()
        && !source.is_empty()
        && amounts.rank() <= 1
        && (axis + 1..=source.rank()).contains(&amounts.len())
        && (0..amounts.len()).all(is_as_expected);
    if !is_shift {
        return Drop.dyadic(cx, amounts.clone(), f.dyadic(cx, a, w)?);
    }
    let ([rows, length, cell], len) = (around(source.shape(), axis), source.len());
    let mut draft = Draft::new(source.common_kind(fill), source.shape())?;
    let (to, from, filled) = if amount > 0 { (0, cell, (length - 1) * cell) } else { (cell, 0, 0) };
    draft.data().write(to, source.data(), from..from + len - cell);
    fill_rows(draft.data(), fill, filled, cell, rows, length * cell);
    Ok(draft.finish())
}
