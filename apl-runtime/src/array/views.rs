//! An array as the cells of a frame, or as a vector along an axis.

use super::{Array, Slice};

/// An argument seen as a frame of cells. One with no frame is the same for every cell of the other.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub(crate) array: &'a Array,
    /// How many leading axes are the frame.
    pub(crate) axes: usize,
}

impl<'a> Cells<'a> {
    pub(crate) fn whole(array: &'a Array) -> Self {
        Self { array, axes: 0 }
    }

    pub(crate) fn frame(self) -> &'a [usize] {
        &self.array.shape()[..self.axes]
    }

    pub(crate) fn shape(self) -> &'a [usize] {
        &self.array.shape()[self.axes..]
    }

    pub(crate) fn rank(self) -> usize {
        self.shape().len()
    }

    /// The number of items in a cell.
    pub(crate) fn size(self) -> usize {
        self.shape().iter().product()
    }

    pub(crate) fn is_fixed(self) -> bool {
        self.axes == 0
    }
}

/// The items of one vector along an axis, or of a window of it.
#[derive(Clone, Copy)]
pub struct Fibre<'a> {
    pub(crate) data: Slice<'a>,
    pub(crate) start: usize,
    pub(crate) step: isize,
    pub(crate) len: usize,
}

impl Fibre<'_> {
    #[inline(always)]
    pub(crate) fn index(self, position: usize) -> usize {
        self.start.wrapping_add_signed(position as isize * self.step)
    }

    #[inline(always)]
    pub(crate) fn item(self, position: usize) -> Array {
        self.data.item(self.index(position))
    }
}
