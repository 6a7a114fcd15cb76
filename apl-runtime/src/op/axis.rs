//! A function with an axis.

use super::scalar_op;
use crate::array::ambivalent;
use crate::prim::mixed::{axis_index, matches};
use crate::prim::{Plus, Transpose};
use crate::{Array, Context, Error, Function, Result};

/// `f[axis]`
#[derive(Clone, Debug)]
pub struct Axis<F>(pub F, pub Array);

impl<F: Function> Function for Axis<F> {
    ambivalent!(|self, cx, a, w| self.0.with_axis(cx, &self.1, a, w));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        invert(cx, &self.0, &self.1, a, w)
    }
}

/// Moves the axis to where `f` works by default, which is last or first, inverts there, and checks the answer.
fn invert(cx: &Context, f: &dyn Function, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    if scalar_op(f).is_some() {
        return f.inverse(cx, Some(Plus.with_axis(cx, axis, a, w.typical()?)?), w);
    }
    let unsupported = || Error::nonce("the inverse of this function with an axis");
    let moved = axis_index(cx, axis, w.rank()).map_err(|_| unsupported())?;
    // The left argument of `⍉` that takes axis `from` to position `to`.
    let permutation = |from: usize, to: usize| {
        let mut targets: Vec<i64> =
            (0..w.rank()).filter(|&axis| axis != to).map(|axis| axis as i64 + cx.origin()).collect();
        targets.insert(from, to as i64 + cx.origin());
        Array::vector(targets)
    };
    let solve = |home: usize| {
        let turned = Transpose.dyadic(cx, permutation(moved, home), w.clone()).ok()?;
        let solution = Transpose.dyadic(cx, permutation(home, moved), f.inverse(cx, a.clone(), turned).ok()?).ok()?;
        matches(cx, &f.with_axis(cx, axis, a.clone(), solution.clone()).ok()?, &w).ok()?.then_some(solution)
    };
    w.rank().checked_sub(1).and_then(|last| solve(last).or_else(|| solve(0))).ok_or_else(unsupported)
}
