//! Scalar functions.
//!
//! Two real scalars take an inlined path, and small arrays those of `short_bytes`, `short_floats` and `small`. Other flat arrays go to the loops in `kernel`,
//! or in `wide` for integers too large for floats.
//! Whatever those decline goes item by item through `pervade` to the definitions in `dyadic` and `monadic`,
//! which also word the errors.

mod algebra;
mod dyadic;
mod floats;
mod integers;
mod kernel;
mod loops;
mod monadic;
mod pairing;
mod pervade;
mod random;
mod short_bytes;
mod short_floats;
mod small;
#[cfg(test)]
mod tests;
mod total;
mod wide;

pub(crate) use monadic::not;
pub(crate) use pairing::Extended;
pub(crate) use pervade::{conform, paired};
pub(crate) use random::roll;
pub(crate) use total::Total;

use super::arithmetic::{self, real};
use crate::array::integer::is_small;
use crate::array::{Builtin, Scalar, ScalarOp};
use crate::base::error::DmxMessage;
use crate::prim::Decimally;
use crate::prim::arithmetic::{Comparison, power, unless_failed, with_definition};
use crate::{Array, Complex, Context, Error, Function, Result};
use apl_language::Primitive;

macro_rules! scalar_functions {
    ($($name:ident)*) => {
        impl ScalarOp {
            fn primitive(self) -> Primitive {
                match self { $(Self::$name => Primitive::$name),* }
            }
        }

        $(
            #[derive(Clone, Copy, Debug)]
            pub struct $name;

            impl Function for $name {
                #[inline]
                fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
                    ScalarOp::$name.monadic(cx, w)
                }
                #[inline]
                fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
                    ScalarOp::$name.dyadic(cx, a, w)
                }
                fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
                    pervade::along_axes(cx, ScalarOp::$name, axis, a, w)
                }
                fn identity(&self, _cx: &Context, prototype: &Array) -> Result<Array> {
                    ScalarOp::$name.identity(prototype)
                }
                fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
                    ScalarOp::$name.inverse(cx, a, w)
                }
                fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
                    ScalarOp::$name.left_inverse(cx, right, w)
                }
                #[inline]
                fn builtin(&self) -> Option<Builtin> {
                    Some(Builtin::Scalar(ScalarOp::$name))
                }
            }
        )*
    };
}

scalar_functions! {
    Plus Minus Times Divide Residue Min Max Power Log Binomial Circle Root And Or Nand Nor
    Less LessEqual Equal GreaterEqual Greater NotEqual
}

impl ScalarOp {
    pub(crate) fn glyph(self) -> &'static str {
        self.primitive().properties().spelling.unwrap_or_default()
    }

    /// `⍺ f ⍵`
    #[inline(always)]
    pub(crate) fn dyadic(self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.on_borrowed(cx, &a, &w)
    }

    /// The same, for a caller that keeps the arguments.
    #[inline(always)]
    pub(crate) fn on_borrowed(self, cx: &Context, a: &Array, w: &Array) -> Result<Array> {
        match self.on_scalars(cx, a, w) {
            Some(result) => Ok(result),
            None => pervade::dyadic(cx, self, &a.alias(), &w.alias()),
        }
    }

    /// The result for two integers, floats or characters, where that takes a few instructions.
    #[inline(always)]
    pub(crate) fn on_scalars(self, cx: &Context, a: &Array, w: &Array) -> Option<Array> {
        use ScalarOp::*;
        if let (Some(x), Some(y)) = (a.as_int(), w.as_int())
            && let result = arithmetic::on_ints(self, x, y)
            && (result.is_some() || !matches!(self, Divide | Circle))
        {
            return result.map(Array::int);
        }
        if let (Equal | NotEqual, Some(x), Some(y)) = (self, a.as_point(), w.as_point()) {
            return Some(((x == y) == (self == Equal)).into());
        }
        let (x, y) = (a.as_real()?, w.as_real()?);
        if let Some(comparison) = Comparison::of(self) {
            // Tolerance matters only to numbers that are close.
            return if x != y && real::are_close(x, y, cx.tolerance()) {
                None
            } else {
                Some(comparison.exactly(x, y).into())
            };
        }
        let value = with_definition!(self, [Plus Minus Times Divide Min Max], |f| f::unchecked(x, y), else match self {
            Power if y == 2.0 => power::unchecked(x, 2.0),
            Power if y == 0.5 => power::unchecked(x, 0.5),
            Circle if x == 1.0 || x == 2.0 => real::sine(y, x == 2.0),
            _ => return None,
        });
        if is_small(value) { Some(Array::float(value)) } else { None }
    }

    /// Like `on_scalars`, for the monadic function.
    #[inline(always)]
    pub(crate) fn on_number(self, cx: &Context, w: &Array) -> Option<Array> {
        if let Some(value) = w.as_int() {
            return self.on_ints(None, value).map(Array::int);
        }
        let value = w.as_float()?;
        match self {
            Self::Minus => Some(Array::float(0.0 - value)),
            Self::Residue => Some(Array::float(value.abs())),
            Self::Min => Some(Array::whole(real::floor(value, cx.tolerance()))),
            Self::Max => Some(Array::whole(-real::floor(-value, cx.tolerance()))),
            _ => None,
        }
    }

    /// The same, out of line, for a function that is not known until the program runs and arguments that are seldom scalars.
    #[inline]
    pub(crate) fn on_any(self, cx: &Context, a: &Array, w: &Array) -> Result<Array> {
        pervade::dyadic(cx, self, a, w)
    }

    /// The result for two integers, or for one, if it is an integer that is cheap to find.
    #[inline(always)]
    pub(crate) fn on_ints(self, a: Option<i64>, w: i64) -> Option<i64> {
        match (self, a) {
            (Self::Power, Some(a)) => unless_failed(power::int(a, w)),
            (_, Some(a)) => arithmetic::on_ints(self, a, w),
            (Self::Minus, None) => w.checked_neg(),
            (Self::Times, None) => Some(w.signum()),
            (Self::Residue, None) => w.checked_abs(),
            (Self::Min | Self::Max, None) => Some(w),
            _ => None,
        }
    }

    /// Whether the result is always Boolean.
    #[inline(always)]
    pub(crate) fn is_predicate(self) -> bool {
        matches!(self, Self::Nand | Self::Nor) || Comparison::of(self).is_some()
    }

    #[cold]
    pub(crate) fn refuses(self, what: &str) -> Error {
        Error::domain(format!("{} {what}", self.glyph()))
    }

    #[cold]
    fn needs_numbers(self) -> Error {
        self.refuses("needs numbers").known_as(DmxMessage::OutOfDomain)
    }
}

/// A scalar function that is chosen when the program runs, for the runtime's own use.
pub(crate) struct DynamicScalar(pub ScalarOp);

impl Function for DynamicScalar {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.0.dyadic(cx, a, w)
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.0.inverse(cx, a, w)
    }
    fn builtin(&self) -> Option<Builtin> {
        Some(Builtin::Scalar(self.0))
    }
}

/// `⊕`: `0J1×⍵`, and `⍺+0J1×⍵`.
#[derive(Clone, Copy, Debug)]
pub struct Imaginary;

impl Function for Imaginary {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        Times.dyadic(cx, Array::complex(0.0, 1.0), w)
    }
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        Plus.dyadic(cx, a, self.monadic(cx, w)?)
    }
    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        Plus.with_axis(cx, axis, a, self.monadic(cx, w)?)
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        Times.dyadic(cx, Array::complex(0.0, -1.0), Plus.inverse(cx, a.or(Some(Array::int(0))), w)?)
    }
}

/// `⁅`: the nearest whole number, with halves going up.
#[derive(Clone, Copy, Debug)]
pub struct Round;

impl Function for Round {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        // Adding a half first would disturb large whole numbers.
        let nearest = |x: f64| if x.fract() == 0.0 { x } else { real::floor(x + 0.5, cx.tolerance()) };
        pervade::monadic(&w, &|item| match item {
            Scalar::Int(_) => Ok(item.into()),
            Scalar::Float(x) => Ok(Array::whole(nearest(x))),
            Scalar::Complex(Complex { re, im }) => Ok(Array::complex(nearest(re), nearest(im))),
            Scalar::Decimal(_) => {
                Decimally(Min).monadic(cx, Decimally(Plus).dyadic(cx, item.into(), Array::float(0.5))?)
            }
            Scalar::Char(_) | Scalar::Null | Scalar::Reference(_) => Err(Error::domain("⁅ needs numbers")),
        })
    }
}
