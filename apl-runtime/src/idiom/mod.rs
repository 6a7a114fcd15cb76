//! Phrases that the translator recognises, and the work behind control words, each as one function.

mod key;
mod neighbours;
mod partial;
mod rotations;
mod shifted;
mod shifts;
mod stencil;

pub use crate::compat::key::{KeyReduce, KeyTally};
pub use key::{KeyTotals, KeyTotalsThen, Totals};
pub use partial::{DepthUpTo, FirstOfGradeDown, FirstOfGradeUp};
pub use rotations::{RotationsReduce, Turns};
pub use shifted::DropOfJoined;
pub use shifts::{Shiftwise, WindowItem, WindowTotal, Windowwise};
pub use stencil::{StencilReduce, StencilWeighted};

use crate::prim::{GradeDown, GradeUp, Pick, Rotate, mixed, select};
use crate::{Array, Context, Error, Function, Result};

/// `{⍵[⍋⍵]}`
#[derive(Clone, Copy, Debug)]
pub struct SortUp;

/// `{⍵[⍒⍵]}`
#[derive(Clone, Copy, Debug)]
pub struct SortDown;

impl Function for SortUp {
    fn primitive(&self) -> Option<&dyn std::any::Any> {
        Some(self)
    }

    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        sort(cx, w, &GradeUp, false)
    }
}

impl Function for SortDown {
    fn primitive(&self) -> Option<&dyn std::any::Any> {
        Some(self)
    }

    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        sort(cx, w, &GradeDown, true)
    }
}

fn sort(cx: &Context, w: Array, grade: &dyn Function, descending: bool) -> Result<Array> {
    if w.rank() == 1 { mixed::sort(cx, w, descending) } else { select(cx, &w, &[Some(grade.monadic(cx, w.clone())?)]) }
}

/// `⊃⌽`
#[derive(Clone, Copy, Debug)]
pub struct FirstOfReverse;

impl Function for FirstOfReverse {
    fn primitive(&self) -> Option<&dyn std::any::Any> {
        Some(self)
    }

    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        match w.shape().last() {
            Some(&length) if !w.is_empty() && cx.settings().migration < 2 => Ok(w.item(length - 1)),
            _ => Pick.monadic(cx, Rotate.monadic(cx, w)?),
        }
    }
}

mixed::functions! {
    /// `{⍺[⍵]}`
    Subscript { dyadic: |cx, a, w| select(cx, &a, &[Some(w)]) }
}

/// `≢⍤1`, for an array whose rows are all alike.
#[derive(Clone, Copy, Debug)]
pub struct RowLength;

impl Function for RowLength {
    fn monadic(&self, _: &Context, w: Array) -> Result<Array> {
        Ok(Array::int(w.shape().last().map_or(1, |&length| length as i64)))
    }
}

/// `:CaseList`: whether `⍺` matches an item of `⍵`.
#[derive(Clone, Copy, Debug)]
pub struct CaseList;

impl Function for CaseList {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        Ok(w.items().any(|item| mixed::matches(cx, &a, &item)).into())
    }
}

/// `:InEach`: the first items of `⍵`'s items, then the second, and so on.
#[derive(Clone, Copy, Debug)]
pub struct InEach;

impl Function for InEach {
    fn monadic(&self, _: &Context, w: Array) -> Result<Array> {
        let count = w.items().map(|list| list.len()).find(|&count| count != 1).unwrap_or(w.len().min(1));
        if w.items().any(|list| list.len() != 1 && list.len() != count) {
            return Err(Error::length("the lists of :InEach differ in length"));
        }
        let row = |index: usize| Array::vector(w.items().map(|list| list.item(index.min(list.len() - 1))).collect());
        Ok(Array::vector((0..count).map(row).collect()))
    }
}

/// `→⍵`, where `⍺` is the function's last line and then its labels: the line to go to, or 0 to go on.
#[derive(Clone, Copy, Debug)]
pub struct Branch;

impl Function for Branch {
    fn dyadic(&self, _: &Context, a: Array, w: Array) -> Result<Array> {
        let lines = a.to_ints("a function's labels")?;
        let target = (!w.is_empty()).then(|| w.first().enclose().to_int("a branch's target")).transpose()?;
        match (&target, lines.split_first()) {
            (Some(line), Some((_, labels))) if labels.contains(line) => Ok(Array::int(*line)),
            (Some(line), Some((last, _))) if (1..*last).contains(line) => {
                Err(Error::nonce(format!("a branch to line {line}, which has no label, is not supported")))
            }
            (Some(_), _) => Ok(Array::int(i64::MAX)),
            (None, _) => Ok(Array::int(0)),
        }
    }
}
