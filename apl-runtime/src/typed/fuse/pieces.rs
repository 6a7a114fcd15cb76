//! A kernel by way of the plain primitives, on pieces that stay in the cache.
//!
//! This serves Booleans, narrow integers and characters, whose own loops are many times quicker than floats, and complex numbers.

use super::Plain;
use super::view::{Origin, View};
use crate::array::{Kind, Shape, from_ravels};
use crate::base::simd::LARGE_BYTES;
use crate::{Array, Context, Function, Result, op};

/// Large enough to hide each primitive's fixed cost.
const PIECE_BYTES: usize = 64 << 10;

pub(super) struct Pieces<'a> {
    inputs: &'a [View<'a>],
    shape: &'a [usize],
    /// How many items to take at a time.
    piece: usize,
    plain: Plain<'a>,
}

impl<'a> Pieces<'a> {
    /// `None` if the whole is small, or cannot be cut.
    pub fn new(inputs: &'a [View<'a>], shape: &'a [usize], plain: Plain<'a>, is_reduced: bool) -> Option<Self> {
        let can_be_cut = |input: &View<'_>| {
            input.kind() != Kind::Nested && !matches!(input.0, Origin::Stream(stream) if !stream.has_cheap_parts())
        };
        let widths = inputs.iter().filter(|input| input.scalar().is_none()).map(|input| input.kind().bits());
        let (count, piece) = (shape.iter().product::<usize>(), 8 * PIECE_BYTES / widths.max()?);
        let is_unmade = |input: &View<'_>| matches!(input.0, Origin::Stream(_));
        // Joining the pieces takes a pass, which pays only if whole arrays would leave the cache, or
        // would be made only to be reduced.
        let fewest_pieces = if is_reduced && inputs.iter().any(is_unmade) { 2 } else { LARGE_BYTES / PIECE_BYTES };
        (count > fewest_pieces * piece && inputs.iter().all(can_be_cut)).then_some(Self { inputs, shape, piece, plain })
    }

    /// The formula's results for an array of `shape`, a few major cells at a time.
    fn results(&self, shape: Shape) -> impl Iterator<Item = Result<Array>> {
        let cell: usize = shape[1..].iter().product();
        let (tally, height) = (shape[0], (self.piece / cell).max(1));
        (0..tally).step_by(height).map(move |top| {
            let mut shape = shape.clone();
            shape[0] = height.min(tally - top);
            let part = |input: &View<'_>| match input.shape() {
                [] => input.array(),
                _ => input.part(top * cell..(top + shape[0]) * cell, &shape),
            };
            let parts = self.inputs.iter().map(part).collect::<Result<Vec<_>>>()?;
            (self.plain)(&parts.iter().collect::<Vec<_>>())
        })
    }

    pub fn collect(&self) -> Result<Array> {
        from_ravels(self.shape, &mut self.results(Shape::from_elem(self.shape.iter().product(), 1)))
    }

    /// `function` must be associative.
    pub fn reduce(&self, cx: &Context, function: &dyn Function, along_first: bool) -> Result<Array> {
        let pieces = self.results(self.shape.into());
        if let ([frame @ .., _], false) = (self.shape, along_first || self.shape.len() == 1) {
            return from_ravels(frame, &mut pieces.map(|piece| op::Reduce(function).monadic(cx, piece?)));
        }
        let totals = pieces.map(|piece| op::ReduceFirst(function).monadic(cx, piece?));
        totals.reduce(|total, next| function.dyadic(cx, total?, next?)).unwrap_or_else(|| Ok(Array::zilde()))
    }
}
