//! Rank.

use super::{Commute, Inverse, ambivalent, as_cells, filled, mix_none, scalar_op};
use crate::array::{item_count, shape_text};
use crate::{Array, Context, Error, Function, Result};

/// `f⍤k`
#[derive(Clone, Debug)]
pub struct Rank<F>(pub F, pub Array);

impl<F: Function> Function for Rank<F> {
    ambivalent!(|self, cx, a, w| on_cells(cx, &self.0, &self.1, a, w));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        on_cells(cx, &Inverse(&self.0), &self.1, a, w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        on_cells(cx, &Commute(Inverse(&Commute(&self.0 as &dyn Function))), &self.1, Some(w), right)
    }
}

/// The monadic, left and right numbers that an operand of one to three stands for.
pub(super) fn three_numbers(operand: &Array, role: &str) -> Result<[i64; 3]> {
    if operand.rank() > 1 {
        return Err(Error::rank(format!(
            "{role} must be a scalar or vector, not shape {}",
            shape_text(operand.shape())
        )));
    }
    match *operand.to_ints(role)? {
        [all] => Ok([all; 3]),
        [left, right] => Ok([right, left, right]),
        [monadic, left, right] => Ok([monadic, left, right]),
        _ => Err(Error::length(format!("{role} must have 1 to 3 items, not {}", operand.len()))),
    }
}

/// An argument seen as a frame of cells.
struct Cells<'a> {
    array: &'a Array,
    frame: &'a [usize],
    shape: &'a [usize],
}

impl<'a> Cells<'a> {
    fn new(array: &'a Array, rank: i64) -> Self {
        let axes = rank.unsigned_abs().min(array.rank() as u64) as usize;
        let (frame, shape) = array.shape().split_at(if rank < 0 { axes } else { array.rank() - axes });
        Self { array, frame, shape }
    }

    fn get(&self, index: usize) -> Result<Array> {
        if self.frame.is_empty() {
            Ok(self.array.clone())
        } else {
            self.array.shared_part(index * item_count(self.shape)?, self.shape)
        }
    }

    /// The cell to try the operand on when there are none.
    fn fill(&self) -> Result<Array> {
        if self.frame.is_empty() { Ok(self.array.clone()) } else { filled(self.shape, self.array.prototype()) }
    }
}

fn on_cells(cx: &Context, f: &dyn Function, ranks: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    let [monadic, left, right] = three_numbers(ranks, "the right operand of ⍤")?;
    let right = Cells::new(&w, if a.is_some() { right } else { monadic });
    let left = a.as_ref().map(|a| Cells::new(a, left));
    let frame = match &left {
        Some(left) if right.frame.is_empty() => left.frame,
        Some(left) if !left.frame.is_empty() && left.frame != right.frame => {
            let message =
                format!("⍤ cannot pair frame {} with frame {}", shape_text(left.frame), shape_text(right.frame));
            return Err(if left.frame.len() == right.frame.len() {
                Error::length(message)
            } else {
                Error::rank(message)
            });
        }
        _ => right.frame,
    };
    let count = item_count(frame)?;
    if count == 0 {
        return mix_none(frame, f.call(cx, left.map(|left| left.fill()).transpose()?, right.fill()?));
    }
    let is_aligned = |left: &Cells| left.array.rank() == 0 || (left.frame == right.frame && left.shape == right.shape);
    if frame.is_empty() || (scalar_op(f).is_some() && left.as_ref().is_some_and(is_aligned)) {
        return f.call(cx, a, w);
    }
    as_cells(frame, &mut |index| f.call(cx, left.as_ref().map(|left| left.get(index)).transpose()?, right.get(index)?))
}
