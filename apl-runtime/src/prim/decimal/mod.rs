//! Arithmetic under `⎕FR←1287`.
//!
//! The primitives know only binary floats. A program that may ask for decimals has each one that calculates wrapped in
//! [`Decimally`], so no other program pays for the test.

#[cfg(feature = "decimal")]
mod arrays;
#[cfg(feature = "decimal")]
mod circle;
#[cfg(feature = "decimal")]
mod scalars;
#[cfg(feature = "decimal")]
mod solving;
#[cfg(feature = "decimal")]
mod working;

use crate::array::{Builtin, Decimal, ambivalent};
use crate::{Array, Context, Function, Result};

/// A scalar function, `⊥`, `⊤` or `⌹`, which follows `⎕FR`.
#[derive(Clone, Copy, Debug)]
pub struct Decimally<F>(pub F);

impl<F: Function> Function for Decimally<F> {
    ambivalent!(|self, cx, a, w| match cx.settings().is_decimal {
        #[cfg(feature = "decimal")]
        true => arrays::call(cx, &self.0, a, w),
        _ => self.0.call(cx, a, w),
    });

    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        match a {
            #[cfg(feature = "decimal")]
            Some(a) if cx.settings().is_decimal && self.0.builtin().is_some() => {
                arrays::laid_out(cx, axis, &a, &w).and_then(|[a, w]| self.dyadic(cx, a, w))
            }
            a => self.0.with_axis(cx, axis, a, w),
        }
    }

    fn identity(&self, cx: &Context, prototype: &Array) -> Result<Array> {
        let identity = self.0.identity(cx, prototype)?;
        Ok(match identity.as_float() {
            Some(limit) if cx.settings().is_decimal && limit.abs() == f64::MAX => Decimal::limit(limit < 0.0).into(),
            _ => identity,
        })
    }

    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        match cx.settings().is_decimal {
            #[cfg(feature = "decimal")]
            true => arrays::inverse(cx, &self.0, a, w),
            _ => self.0.inverse(cx, a, w),
        }
    }

    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        match cx.settings().is_decimal {
            #[cfg(feature = "decimal")]
            true => arrays::left_inverse(cx, &self.0, right, w),
            _ => self.0.left_inverse(cx, right, w),
        }
    }

    fn builtin(&self) -> Option<Builtin> {
        if let Some(Builtin::Scalar(op)) = self.0.builtin() { Some(Builtin::Decimal(op)) } else { None }
    }
}
