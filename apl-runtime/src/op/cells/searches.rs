//! Searches, matches, grades and changes of radix on all cells at once.

use super::structure::is;
use super::{Cells, at_once, axis_numbers, frame_of, paired};
use crate::array::{Kind, ScalarOp};
use crate::op::{Reduce, Scan};
use crate::prim::mixed::{grade_cells, sort_cells};
use crate::prim::*;
use crate::{Array, Context, Function};
use apl_language::Primitive;

pub(super) fn monadic(cx: &Context, name: Primitive, w: Cells<'_>) -> Option<Array> {
    match w.rank() {
        1.. if is!(name: GradeUp | GradeDown) => grade_cells(cx, w.array, w.axes, is!(name: GradeDown)).ok(),
        1 if is!(name: FirstOfGradeUp | FirstOfGradeDown) => {
            let grades = grade_cells(cx, w.array, w.axes, is!(name: FirstOfGradeDown)).ok()?;
            at_once(cx, &Pick, None, Cells { array: &grades, ..w })
        }
        1 if is!(name: SortUp | SortDown) => sort_cells(cx, w.array, w.axes, is!(name: SortDown)).ok(),
        _ => None,
    }
}

pub(super) fn dyadic(cx: &Context, f: &dyn Function, name: Primitive, a: Cells<'_>, w: Cells<'_>) -> Option<Array> {
    let frame = frame_of(a, w);
    let on_wholes = || f.dyadic(cx, a.array.clone(), w.array.clone()).ok();
    let are_flat = a.array.kind().max(w.array.kind()) != Kind::Nested;
    // Whether each pair of items passes `op`, with a row for each cell.
    let compared = |op| {
        let flags = paired(cx, op, a, w)?;
        let cells = Cells { array: &flags, axes: frame.len() };
        cells.reshaped(&[cells.size()])
    };
    match () {
        _ if is!(name: Member) && w.is_fixed() => on_wholes(),
        _ if is!(name: Iota | Where) && a.is_fixed() && (1..=w.rank() + 1).contains(&a.rank()) => on_wholes(),
        _ if !are_flat => None,
        _ if is!(name: Member) && a.rank() == 0 => Reduce(Or).monadic(cx, compared(ScalarOp::Equal)?).ok(),
        _ if is!(name: Iota) && a.rank() == 1 && w.rank() == 0 => {
            let before = Reduce(Plus).monadic(cx, Scan(And).monadic(cx, compared(ScalarOp::NotEqual)?).ok()?).ok()?;
            Plus.dyadic(cx, before, Array::int(cx.origin())).ok()
        }
        _ if is!(name: Match | Tally) && a.shape() != w.shape() => Array::filled(frame, &is!(name: Tally).into()).ok(),
        _ if is!(name: Match) => Reduce(And).monadic(cx, compared(ScalarOp::Equal)?).ok(),
        _ if is!(name: Tally) => Reduce(Or).monadic(cx, compared(ScalarOp::NotEqual)?).ok(),
        _ if is!(name: Decode) && !a.is_fixed() && (a.rank(), w.rank()) == (0, 1) => horner(cx, a.array, w),
        _ if !a.is_fixed() || a.rank() > 1 => None,
        _ if is!(name: Decode) && w.rank() > 0 => {
            let places = (1..=w.axes).chain([0]).chain(w.axes + 1..w.array.rank());
            f.dyadic(cx, a.array.clone(), Transpose.dyadic(cx, axis_numbers(cx, places), w.array.clone()).ok()?).ok()
        }
        _ if is!(name: Encode) && a.rank() == 1 => {
            let places = [w.axes].into_iter().chain(0..w.axes).chain(w.axes + 1..=w.array.rank());
            Transpose.dyadic(cx, axis_numbers(cx, places), on_wholes()?).ok()
        }
        _ => None,
    }
}

/// `⊥` of vectors of digits, with one radix for each.
fn horner(cx: &Context, radices: &Array, digits: Cells<'_>) -> Option<Array> {
    (radices.is_numeric() && digits.array.is_numeric()).then_some(())?;
    let places = Drop.monadic(cx, Transpose.monadic(cx, digits.array.clone()).ok()?).ok().filter(|_| digits.axes == 1);
    let places = if digits.is_fixed() { digits.array.clone() } else { places? };
    let first = Cells { array: &places.item(0), axes: digits.axes }.spread(radices.shape())?;
    let step = |total, digit| Plus.dyadic(cx, Times.dyadic(cx, total, radices.clone())?, digit);
    places.items().skip(1).try_fold(first, step).ok()
}
