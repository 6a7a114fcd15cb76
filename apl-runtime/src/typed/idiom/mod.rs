//! Phrases that the translator recognises, each as one function.

mod key;
mod neighbours;
mod partial;
mod rotations;
mod shifted;
mod shifts;
mod stencil;

pub use key::{KeyTotals, KeyTotalsThen, Totals};
pub use partial::{DepthUpTo, FirstOfGradeDown, FirstOfGradeUp};
pub use rotations::RotationsReduce;
pub use rotations::Turns::{
    First as TurnsFirst, FirstOfLast as TurnsFirstOfLast, Last as TurnsLast, LastOfFirst as TurnsLastOfFirst,
};
pub use shifted::DropOfJoined;
pub use shifts::{Shiftwise, WindowItem, WindowTotal, Windowwise};
pub use stencil::{StencilReduce, StencilWeighted};

use crate::prim::{GradeDown, GradeUp, Pick, Rotate, mixed, select};
use crate::{Array, Context, Function, Result};

mixed::functions! {
    /// `{⍵[⍋⍵]}`
    SortUp { monadic: |cx, w| sort(cx, w, &GradeUp, false) }
    /// `{⍵[⍒⍵]}`
    SortDown { monadic: |cx, w| sort(cx, w, &GradeDown, true) }
    /// `⊃⌽`
    FirstOfReverse { monadic: first_of_reverse }
    /// `{⍺[⍵]}`
    Subscript { dyadic: |cx, a, w| select(cx, &a, &[Some(w)]) }
    /// `≢⍤1`, for an array whose rows are all alike.
    RowLength { monadic: |_, w| Ok(Array::int(w.shape().last().map_or(1, |&length| length as i64))) }
}

fn sort(cx: &Context, w: Array, grade: &dyn Function, descending: bool) -> Result<Array> {
    if w.rank() == 1 { mixed::sort(cx, w, descending) } else { select(cx, &w, &[Some(grade.monadic(cx, w.clone())?)]) }
}

fn first_of_reverse(cx: &Context, w: Array) -> Result<Array> {
    match w.shape().last() {
        Some(&length) if !w.is_empty() && cx.settings().migration < 2 => Ok(w.item(length - 1)),
        _ => Pick.monadic(cx, Rotate.monadic(cx, w)?),
    }
}
