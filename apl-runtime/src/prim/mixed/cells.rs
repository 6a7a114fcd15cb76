//! An array seen as a list of equal-sized cells, which is what searches and sorts work on.

use super::argument::misfit;
use super::axis::span;
use crate::array::{Slice, item_count};
use crate::{Array, Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub data: Slice<'a>,
    pub count: usize,
    /// The number of items in each cell.
    pub size: usize,
}

impl<'a> Cells<'a> {
    /// Each item as a cell.
    #[inline]
    pub fn items(w: &'a Array) -> Self {
        Self { data: w.data(), count: w.len(), size: 1 }
    }

    #[inline]
    pub fn major(w: &'a Array) -> Self {
        Self { data: w.data(), count: w.tally(), size: span(w.shape().get(1..).unwrap_or_default()) }
    }

    /// The cells of `w` that are shaped like the major cells of `a`, and their frame.
    #[inline]
    pub fn like_major(a: &Array, w: &'a Array, glyph: &str) -> Result<(Self, &'a [usize])> {
        if a.rank() == 1 {
            return Ok((Self::items(w), w.shape()));
        }
        let message = || misfit(glyph, a.shape(), w.shape());
        if a.rank() == 0 || w.rank() + 1 < a.rank() {
            return Err(Error::rank(message()));
        }
        let frame = w.shape().strip_suffix(&a.shape()[1..]).ok_or_else(|| Error::length(message()))?;
        Ok((Self { data: w.data(), count: item_count(frame)?, size: span(&a.shape()[1..]) }, frame))
    }

    /// The store and the start in it of one cell.
    #[inline]
    pub fn at(self, index: usize) -> (Slice<'a>, usize) {
        (self.data, index * self.size)
    }
}
