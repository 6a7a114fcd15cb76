//! Operators. Each is a struct that holds its operands and implements [`Function`](crate::Function).
//!
//! Generic code is compiled again in every user's crate, so each impl only forwards to a plain function that takes
//! `&dyn Function`.

pub(crate) mod assign;
mod at;
mod axis;
mod cells;
mod compose;
mod determinant;
mod dialect;
mod each;
mod fibres;
mod fold;
mod inner;
mod key;
mod outer;
mod power;
mod product;
mod rank;
mod reduce;
mod results;
mod scan;
mod stencil;
#[cfg(test)]
mod tests;
mod under;
mod variant;
mod windows;

pub use at::{At, AtIndices, AtValues, AtValuesIndices};
pub use axis::Axis;
pub use compose::{Atop, Behind, Beside, BindLeft, BindRight, Commute, Constant, Fork, Over};
pub use dialect::*;
pub use each::{Depth, Each};
pub use inner::Inner;
pub use key::Key;
pub use outer::Outer;
pub use power::{Repeat, Until};
pub use rank::Rank;
pub use reduce::{Reduce, ReduceFirst};
pub use scan::{Scan, ScanFirst};
pub use stencil::Stencil;
pub use under::Under;
pub use variant::*;

pub(crate) use at::{Replacement, amend};
pub(crate) use cells::at_once;
pub(crate) use fold::{greatest, kind_of_sums, least};
pub(crate) use rank::Framed;
pub(crate) use stencil::Placements;

use crate::array::{Builtin, Cells, ScalarOp, Shape, ambivalent};
use crate::{Array, Context, Function, Result};
pub(crate) use results::as_cells;
use results::{as_items, results};

/// `f⍣¯1`, for operators whose inverse is the same operator on the inverse operand.
struct Inverse<'a>(&'a dyn Function);

impl Function for Inverse<'_> {
    ambivalent!(|self, cx, a, w| self.0.inverse(cx, a, w));
}

fn scalar_op(f: &dyn Function) -> Option<ScalarOp> {
    if let Some(Builtin::Scalar(op)) = f.builtin() { Some(op) } else { None }
}

/// The same where it may follow `⎕FR`, for a question of algebra and not for a loop.
fn scalar_meaning(f: &dyn Function) -> Option<ScalarOp> {
    if let Some(Builtin::Decimal(op)) = f.builtin() { Some(op) } else { scalar_op(f) }
}

/// The prototype of an empty result, from a trial call on fill items. No item asked for that call, so it may fail.
fn trial_prototype(trial: Result<Array>) -> Result<Array> {
    match trial {
        Ok(result) => result.typical(),
        Err(error) if error.is_no_result() => Err(error),
        Err(_) => Ok(Array::int(0)),
    }
}

/// One shape and then another.
#[inline]
fn joined(frame: &[usize], cell: &[usize]) -> Shape {
    let length = |axis: usize| frame.get(axis).or_else(|| cell.get(axis - frame.len())).copied().unwrap_or(0);
    match frame.len() + cell.len() {
        rank @ ..=3 => Shape::from_buf_and_len(std::array::from_fn(length), rank),
        rank => (0..rank).map(length).collect(),
    }
}

/// An array of `shape` that is all `item`.
fn filled(shape: &[usize], item: Array) -> Result<Array> {
    let count = crate::array::item_count(shape)?;
    item.enclose().gather(shape, std::iter::repeat_n(0, count))
}

/// The empty result of mixing no cells into `frame`, given a trial call for one cell.
fn mix_none(frame: &[usize], trial: Result<Array>) -> Result<Array> {
    let cell = trial_prototype(trial)?;
    filled(&[frame, cell.shape()].concat(), cell.fill()?)
}
