//! Phrases that need only a little of what a primitive would work out.

use crate::array::{Kind, Slice};
use crate::op::Reduce;
use crate::prim::mixed::{first_match, functions};
use crate::prim::{GradeDown, GradeUp, Max, Min, Pick};
use crate::{Array, Context, Function, Result};

functions! {
    /// `{⍺⌊|≡⍵}`, for a small positive integer `⍺`.
    DepthUpTo { dyadic: |_, a, w| Ok(Array::int(depth_up_to(a.to_int("the limit of a depth")?, &w))) }

    /// `⊃⍋`
    FirstOfGradeUp { monadic: |cx, w| first_of_grade(cx, &GradeUp, &Reduce(Min), w) }

    /// `⊃⍒`
    FirstOfGradeDown { monadic: |cx, w| first_of_grade(cx, &GradeDown, &Reduce(Max), w) }
}

#[inline]
fn depth_up_to(limit: i64, w: &Array) -> i64 {
    fn of_items(limit: i64, items: &[Array]) -> i64 {
        let deepen = |most: i64, item| Some(most.max(depth_up_to(limit, item))).filter(|&most| most < limit);
        items.iter().try_fold(0, deepen).unwrap_or(limit)
    }
    match w.data() {
        _ if w.is_simple_scalar() => 0,
        Slice::Nested([]) if limit > 1 => 1 + of_items(limit - 1, &[w.prototype()]),
        Slice::Nested(items) if limit > 1 => 1 + of_items(limit - 1, items),
        _ => 1,
    }
}

fn first_of_grade(cx: &Context, grade: &dyn Function, extreme: &dyn Function, w: Array) -> Result<Array> {
    if w.rank() != 1 || w.is_empty() || w.kind() > Kind::Float || cx.settings().migration >= 2 {
        return Pick.monadic(cx, grade.monadic(cx, w)?);
    }
    let position = first_match(w.data(), &extreme.monadic(cx, w.clone())?, 0.0)?;
    Ok(Array::int(position as i64 + cx.origin()))
}
