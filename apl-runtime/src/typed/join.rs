//! Joining Rust's data where it is.

use super::fuse::View;
use crate::prim::Catenate;
use crate::prim::mixed::{fractional_axis, laminate_floats};
use crate::{Array, Context, Function, Result};

/// `a,[axis]w`, reading Rust's floats once where checking them first would read them twice.
pub fn join_along(cx: &Context, axis: Array, a: View<'_>, w: View<'_>) -> Result<Array> {
    if let Ok(Some(position)) = fractional_axis(cx, &axis, a.shape().len())
        && let (Some(left), Some(right), true) = (a.data(), w.data(), a.shape() == w.shape())
        && let Some(result) = laminate_floats(position, a.shape(), left, right)?
    {
        return Ok(result);
    }
    Catenate.with_axis(cx, &axis, Some(a.array()?), w.array()?)
}
