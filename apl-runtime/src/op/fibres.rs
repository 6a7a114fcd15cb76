//! An array seen as vectors along one axis, for reductions and scans.

use crate::array::Shape;
use crate::prim::mixed::{axis_index, section};
use crate::{Array, Context, Result};

/// The axis that an operator works along.
#[derive(Clone, Copy)]
pub(super) enum Along<'a> {
    First,
    Last,
    Given(&'a Array),
}

/// The vectors along an axis. A scalar counts as one vector of one item.
#[derive(Clone, Copy)]
pub(super) struct Fibres {
    pub axis: usize,
    pub length: usize,
    /// The distance in the ravel between neighbours in a fibre.
    pub stride: usize,
}

impl Fibres {
    #[inline]
    pub fn new(cx: &Context, along: Along, w: &Array) -> Result<Self> {
        let axis = match along {
            Along::First => 0,
            Along::Last => w.rank().saturating_sub(1),
            Along::Given(axis) => axis_index(cx, axis, w.rank().max(1))?,
        };
        let stride = w.shape().iter().skip(axis + 1).fold(1, |count: usize, &length| count.saturating_mul(length));
        Ok(Self { axis, length: w.shape().get(axis).copied().unwrap_or(1), stride })
    }

    /// The shape of `w` with the axis given another length, or removed.
    #[inline]
    pub fn resized(self, w: &Array, length: Option<usize>) -> Shape {
        match (w.shape(), length) {
            ([] | [_], _) => Shape::from_buf_and_len([length.unwrap_or(0), 0, 0], length.is_some().into()),
            (shape @ [_, _], None) => Shape::from_buf_and_len([shape[1 - self.axis], 0, 0], 1),
            (shape, _) => shape[..self.axis].iter().chain(&length).chain(&shape[self.axis + 1..]).copied().collect(),
        }
    }

    /// Where item `index` of an array whose fibres have `length` items lies in the ravel of this one.
    #[inline]
    pub fn source(self, length: usize, index: usize) -> usize {
        let block = length * self.stride;
        index / block * self.length * self.stride + index % block
    }

    /// An array of `shape` holding `length` items of each fibre, from `start` on.
    pub fn slice(self, w: &Array, shape: &[usize], start: usize, length: usize) -> Result<Array> {
        if w.len() == self.length * self.stride {
            return w.part(start * self.stride, shape);
        }
        section(w, self.axis, start, length)?.reshaped(shape)
    }
}

/// Defines an operator's last-axis and first-axis forms by one function that takes an [`Along`].
macro_rules! along_an_axis {
    ($($(#[$doc:meta])* $name:ident $along:ident),*: $apply:ident $(, $invert:ident)?) => {
        along_an_axis!(@each [$($(#[$doc])* $name $along),*] $apply [$($invert)?]);
    };
    (@each [$($(#[$doc:meta])* $name:ident $along:ident),*] $apply:ident $invert:tt) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name<F>(pub F);

        impl<F: Function> Function for $name<F> {
            super::ambivalent!(|self, cx, a, w| $apply(cx, &self.0, Along::$along, a, w));
            fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
                $apply(cx, &self.0, Along::Given(axis), a, w)
            }
            fn on_cells(&self, cx: &Context, a: Option<super::Cells<'_>>, w: super::Cells<'_>) -> Option<Array> {
                super::cells::along_axis(cx, self, &self.0, Along::$along, a, w)
            }
            along_an_axis!(@inverse $along $invert);
        }
    )*};
    (@inverse $along:ident [$($invert:ident)?]) => {$(
        fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
            $invert(cx, &self.0, Along::$along, a, w)
        }
    )?};
}
pub(super) use along_an_axis;
