//! Compositions, trains, and the operators that only rearrange arguments.

use super::scalar_meaning;
use crate::array::{ScalarOp, ambivalent};
use crate::prim::Decimally;
use crate::prim::mixed::matches;
use crate::prim::{Divide, Root};
use crate::{Array, Context, Error, Function, Result};

/// `f⍨`
#[derive(Clone, Copy, Debug)]
pub struct Commute<F>(pub F);

impl<F: Function> Function for Commute<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        self.0.dyadic(cx, w.clone(), w)
    }
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.0.dyadic(cx, w, a)
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        invert_commute(cx, &self.0, a, w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        self.0.inverse(cx, Some(right), w)
    }
}

fn invert_commute(cx: &Context, f: &dyn Function, a: Option<Array>, w: Array) -> Result<Array> {
    match (a, scalar_meaning(f)) {
        (Some(a), _) => f.left_inverse(cx, a, w),
        (None, Some(ScalarOp::Plus)) => Decimally(Divide).dyadic(cx, w, Array::int(2)),
        (None, Some(ScalarOp::Times)) => Decimally(Root).monadic(cx, w),
        (None, Some(ScalarOp::Min | ScalarOp::Max | ScalarOp::And | ScalarOp::Or)) => Ok(w),
        _ => Err(Error::domain("f⍨ has no inverse for this f")),
    }
}

/// `A⍨`, and an array as the left tine of a fork.
#[derive(Clone, Debug)]
pub struct Constant(pub Array);

impl Function for Constant {
    ambivalent!(|self, _cx, _a, _w| Ok(self.0.clone()));
}

/// `f∘g`
#[derive(Clone, Copy, Debug)]
pub struct Beside<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for Beside<F, G> {
    ambivalent!(|self, cx, a, w| self.0.call(cx, a, self.1.monadic(cx, w)?));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.1.inverse(cx, None, self.0.inverse(cx, a, w)?)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        self.0.left_inverse(cx, self.1.monadic(cx, right)?, w)
    }
}

/// `A∘f`
#[derive(Clone, Debug)]
pub struct BindLeft<F>(pub Array, pub F);

impl<F: Function> Function for BindLeft<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        self.1.dyadic(cx, self.0.clone(), w)
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.1.inverse(cx, Some(bound(&self.0, a)?), w)
    }
}

/// `f∘A`
#[derive(Clone, Debug)]
pub struct BindRight<F>(pub F, pub Array);

impl<F: Function> Function for BindRight<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        self.0.dyadic(cx, w, self.1.clone())
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.0.left_inverse(cx, bound(&self.1, a)?, w)
    }
}

fn bound(operand: &Array, a: Option<Array>) -> Result<Array> {
    match a {
        Some(_) => Err(Error::syntax("a function with a bound argument takes no left argument")),
        None => Ok(operand.clone()),
    }
}

/// `f⍤g`, and the train `(f g)`.
#[derive(Clone, Copy, Debug)]
pub struct Atop<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for Atop<F, G> {
    ambivalent!(|self, cx, a, w| self.0.monadic(cx, self.1.call(cx, a, w)?));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.1.inverse(cx, a, self.0.inverse(cx, None, w)?)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        self.1.left_inverse(cx, right, self.0.inverse(cx, None, w)?)
    }
}

/// `f⍥g`
#[derive(Clone, Copy, Debug)]
pub struct Over<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for Over<F, G> {
    ambivalent!(|self, cx, a, w| {
        let right = self.1.monadic(cx, w)?;
        self.0.call(cx, preprocessed(cx, &self.1, a)?, right)
    });
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.1.inverse(cx, None, self.0.inverse(cx, preprocessed(cx, &self.1, a)?, w)?)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        self.1.inverse(cx, None, self.0.left_inverse(cx, self.1.monadic(cx, right)?, w)?)
    }
}

/// `g ⍺`, if there is a left argument.
pub(super) fn preprocessed(cx: &Context, g: &dyn Function, a: Option<Array>) -> Result<Option<Array>> {
    a.map(|a| g.monadic(cx, a)).transpose()
}

/// `f⍛g`
#[derive(Clone, Copy, Debug)]
pub struct Behind<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for Behind<F, G> {
    ambivalent!(|self, cx, a, w| self.1.dyadic(cx, self.0.monadic(cx, a.unwrap_or_else(|| w.clone()))?, w));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        let left = preprocessed(cx, &self.0, a)?.ok_or_else(|| Error::domain("monadic f⍛g has no inverse"))?;
        self.1.inverse(cx, Some(left), w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        self.0.inverse(cx, None, self.1.left_inverse(cx, right, w)?)
    }
}

/// The train `(f g h)`.
#[derive(Clone, Copy, Debug)]
pub struct Fork<F, G, H>(pub F, pub G, pub H);

impl<F: Function, G: Function, H: Function> Function for Fork<F, G, H> {
    ambivalent!(|self, cx, a, w| {
        let right = self.2.call(cx, a.clone(), w.clone())?;
        self.1.dyadic(cx, self.0.call(cx, a, w)?, right)
    });
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        invert_fork(cx, [&self.0, &self.1, &self.2], a, w)
    }
}

/// Supposes that one outer tine ignores `⍵`, solves for the other, and then checks the supposition.
fn invert_fork(cx: &Context, [f, g, h]: [&dyn Function; 3], a: Option<Array>, w: Array) -> Result<Array> {
    let solve = |fixed: &dyn Function, middle: &dyn Function, varying: &dyn Function| {
        let value = fixed.call(cx, a.clone(), w.clone()).ok()?;
        let solution = varying.inverse(cx, a.clone(), middle.inverse(cx, Some(value.clone()), w.clone()).ok()?).ok()?;
        matches(cx, &value, &fixed.call(cx, a.clone(), solution.clone()).ok()?).ok()?.then_some(solution)
    };
    solve(f, g, h).or_else(|| solve(h, &Commute(g), f)).ok_or_else(|| Error::domain("the fork has no inverse"))
}
