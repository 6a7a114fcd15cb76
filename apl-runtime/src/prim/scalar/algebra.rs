//! Identity elements and inverses of the scalar functions.

use super::pervade;
use crate::array::ScalarOp::{self, *};
use crate::{Array, Context, Result};
use std::f64::consts::PI;

impl ScalarOp {
    /// The identity element, with the structure of `prototype`.
    pub(super) fn identity(self, prototype: &Array) -> Result<Array> {
        let element = self.primitive().properties().identity.map(Array::whole);
        let element = element.ok_or_else(|| self.refuses("has no identity element"))?;
        pervade::monadic(prototype, &|_| Ok(element.clone()))
    }

    /// The `x` for which `f x`, or `a f x`, is `w`.
    pub(crate) fn inverse(self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        match (self, a) {
            (Plus | Minus | Divide, None) => self.monadic(cx, w),
            (Power, None) => Log.monadic(cx, w),
            (Log, None) => Power.monadic(cx, w),
            (Circle, None) => Divide.dyadic(cx, w, Array::float(PI)),
            (Root, None) => Power.dyadic(cx, w, Array::int(2)),
            (Plus, Some(a)) => Minus.dyadic(cx, w, a),
            (Times, Some(a)) => Divide.dyadic(cx, w, a),
            (Minus | Divide, Some(a)) => self.dyadic(cx, a, w),
            (Power, Some(a)) => Log.dyadic(cx, a, w),
            (Log, Some(a)) => Power.dyadic(cx, a, w),
            (Root, Some(a)) => Power.dyadic(cx, w, a),
            (Circle, Some(a)) => Circle.dyadic(cx, Minus.monadic(cx, a)?, w),
            (Equal | NotEqual, Some(a)) => {
                for side in [&a, &w] {
                    side.to_mask("the arguments of an inverse comparison")?;
                }
                self.dyadic(cx, a, w)
            }
            _ => Err(self.refuses("has no inverse")),
        }
    }

    /// The `x` for which `x f right` is `w`.
    pub(super) fn left_inverse(self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        match self {
            Plus | Times | Equal | NotEqual => self.inverse(cx, Some(right), w),
            Minus => Plus.dyadic(cx, w, right),
            Divide => Times.dyadic(cx, w, right),
            Power => Root.dyadic(cx, right, w),
            Log => Root.dyadic(cx, w, right),
            Root => Log.dyadic(cx, w, right),
            _ => Err(self.refuses("has no inverse")),
        }
    }
}
