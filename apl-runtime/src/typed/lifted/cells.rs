//! Operands of `⍤` and `⌺` that the translator has rewritten, step by step, to work on many cells at once.
//!
//! In such an operand, a value that depends on the arguments has one more leading axis, with a position for each cell,
//! or just one if it is the same for all. The operand is pure, so any failure leaves the work to the one as written.

use crate::array::{Cells, Kind, Ravels, Shape, Slice, ambivalent, item_count};
use crate::base::memory;
use crate::op::{self, Framed, at_once};
use crate::prim::CatenateFirst;
use crate::prim::mixed::select_cells;
use crate::{Array, Context, Error, Function, Result};
use apl_language::Primitive;

/// So many cells are taken at a time, which keeps the values in between small.
pub(super) const BAND: usize = 8192;
/// Fewer cells than this are not worth an attempt, and more are worth a trial on two.
const FEWEST_CELLS: usize = 4;
const MOST_UNTRIED: usize = 16;
/// A step that makes cells larger than this is as quick a cell at a time, and then needs far less memory.
const MOST_GROWTH: usize = 512;

/// `f⍤k`: the rewritten operand, `f` and `k`.
#[derive(Clone, Debug)]
pub struct Framewise<W, F>(pub W, pub F, pub Array);

impl<W: Function, F: Function> Function for Framewise<W, F> {
    ambivalent!(|self, cx, a, w| match on_frame(cx, &self.0, &self.2, a.as_ref(), &w) {
        Some(results) => Ok(results),
        None => op::Rank(&self.1, self.2.clone()).call(cx, a, w),
    });
}

fn on_frame(cx: &Context, lifted: &dyn Function, ranks: &Array, a: Option<&Array>, w: &Array) -> Option<Array> {
    let is_flat = |side: &Array| side.kind() != Kind::Nested && !side.is_empty();
    let Framed { a, w, frame } = Framed::new(ranks, a, w).ok().filter(|_| is_flat(w) && a.is_none_or(is_flat))?;
    let all = item_count(frame).ok()?;
    in_bands(frame, BAND, &mut |start, count| {
        let band = |side: Cells<'_>| {
            let (start, count) = if side.is_fixed() { (0, 1) } else { (start * (side.array.len() / all), count) };
            side.array.shared_part(start, &[count].iter().chain(side.shape()).copied().collect::<Shape>())
        };
        lifted.call(cx, a.map(band).transpose()?, band(w)?)
    })
}

/// The results for the cells of `frame`, given those of so many cells from such a one on.
pub(crate) fn in_bands(
    frame: &[usize],
    band: usize,
    call: &mut dyn FnMut(usize, usize) -> Result<Array>,
) -> Option<Array> {
    let all = item_count(frame).ok().filter(|&all| all >= FEWEST_CELLS)?;
    let mut results = |start: usize, count: usize| match call(start, count).ok().filter(|cells| !cells.is_empty())? {
        cells if cells.tally() == count => Some(cells),
        same => Cells::whole(&only_cell(&same).ok()?).spread(&[count]),
    };
    if all > MOST_UNTRIED {
        results(0, 2)?;
    }
    let first = results(0, all.min(band))?;
    let shape: Shape = frame.iter().chain(&first.shape()[1..]).copied().collect();
    if all <= band {
        return first.reshaped(&shape).ok();
    }
    let mut ravels = Ravels::new(&shape);
    ravels.push(&first).ok()?;
    for start in (band..all).step_by(band) {
        let cells = results(start, band.min(all - start)).filter(|cells| cells.shape()[1..] == first.shape()[1..])?;
        ravels.push(&cells).ok()?;
    }
    Some(ravels.finish())
}

fn only_cell(cells: &Array) -> Result<Array> {
    cells.shared_part(0, cells.shape().get(1..).unwrap_or_default())
}

macro_rules! steps {
    ($($(#[$doc:meta])* $name:ident $varying:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name<F>(pub F);

        impl<F: Function> Function for $name<F> {
            ambivalent!(|self, cx, a, w| step(cx, &self.0, $varying, a, w));
        }
    )*};
}

steps! {
    /// `f` on each cell of its arguments.
    OnCells [true, true];
    /// `f` between each cell of the left argument and all of the right.
    OnLeftCells [true, false];
    /// `f` between all of the left argument and each cell of the right.
    OnRightCells [false, true];
}

fn step(cx: &Context, f: &dyn Function, varying: [bool; 2], a: Option<Array>, w: Array) -> Result<Array> {
    let as_one = |result: Array| {
        let shape: Shape = [1].iter().chain(result.shape()).copied().collect();
        result.reshaped(&shape)
    };
    if a.is_none() && matches!(f.primitive(), Some(Primitive::Tally | Primitive::Reshape)) {
        return as_one(f.monadic(cx, only_cell(&w)?)?);
    }
    let side = |array: Array, varies: bool| match array.tally() {
        1 if varies => only_cell(&array).map(|cell| (cell, 0)),
        _ => Ok((array, usize::from(varies))),
    };
    let (a, (w, axes)) = (a.map(|a| side(a, varying[0])).transpose()?, side(w, varying[1])?);
    if axes == 0 && a.as_ref().is_none_or(|a| a.1 == 0) {
        return as_one(f.call(cx, a.map(|a| a.0), w)?);
    }
    let (a, w) = (a.as_ref().map(|(array, axes)| Cells { array, axes: *axes }), Cells { array: &w, axes });
    let largest = a.into_iter().chain([w]).filter(|side| !side.is_fixed()).map(|side| side.array.len()).max();
    let is_modest = |results: &Array| results.len() <= largest.unwrap_or(0).max(MOST_GROWTH * results.tally());
    at_once(cx, f, a, w).filter(is_modest).ok_or_else(declined)
}

pub(super) fn declined() -> Error {
    Error::nonce("this step needs one cell at a time")
}

/// A guard, given the condition for each cell: the cell of the left argument where that holds, and else of the right.
#[derive(Clone, Debug)]
pub struct ChooseCells(pub Array);

impl Function for ChooseCells {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        let conditions = self.0.as_mask()?.filter(|_| self.0.len() == self.0.tally()).ok_or_else(declined)?;
        let (conditions, first) = (conditions.bits(), w.tally() as i32);
        match conditions.count_ones() {
            0 => return Ok(w),
            ones if ones == conditions.len() => return Ok(a),
            _ if a.rank() == 0 || w.rank() == 0 || a.shape()[1..] != w.shape()[1..] => return Err(declined()),
            _ => {}
        }
        let steps = [&w, &a].map(|side| i32::from(side.tally() > 1));
        let position =
            |(holds, at): (bool, i32)| std::hint::select_unpredictable(holds, first + at * steps[1], at * steps[0]);
        let positions = memory::collect(conditions.len(), conditions.iter().zip(0..).map(position))?;
        select_cells(&CatenateFirst.dyadic(cx, w, a)?, Slice::I32(&positions), &[positions.len()])
    }
}
