//! Phrases that the translator recognises and replaces with one function.

use crate::prim::{GradeDown, GradeUp, mixed, select};
use crate::{Array, Context, Function, Result};

/// `{⍵[⍋⍵]}`
#[derive(Clone, Copy, Debug)]
pub struct SortUp;

/// `{⍵[⍒⍵]}`
#[derive(Clone, Copy, Debug)]
pub struct SortDown;

impl Function for SortUp {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        sort(cx, w, &GradeUp, false)
    }
}

impl Function for SortDown {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        sort(cx, w, &GradeDown, true)
    }
}

fn sort(cx: &Context, w: Array, grade: &dyn Function, descending: bool) -> Result<Array> {
    if w.rank() == 1 { mixed::sort(cx, w, descending) } else { select(cx, &w, &[Some(grade.monadic(cx, w.clone())?)]) }
}
