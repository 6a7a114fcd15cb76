//! Scalar functions.
//!
//! Two real scalars take an inlined path. Flat arrays go to the loops in `kernel`, or in `wide` for integers too large
//! for floats. Whatever those decline goes item by item through `pervade` to the definitions in `dyadic` and `monadic`,
//! which also word the errors.

mod algebra;
mod complex;
mod dyadic;
mod few;
mod floats;
mod gamma;
mod integers;
mod kernel;
mod loops;
mod monadic;
mod pairing;
mod pervade;
mod random;
pub(crate) mod real;
#[cfg(test)]
mod tests;
mod total;
mod wide;

pub(crate) use monadic::not;
pub(crate) use pairing::Feed;
pub(crate) use pervade::{conform, paired};
pub(crate) use random::roll;
pub(crate) use total::Total;

use super::Builtin;
use crate::array::Scalar;
use crate::array::integer::EXACT_LIMIT;
use crate::{Array, Complex, Context, Error, Function, Result};

macro_rules! scalar_functions {
    ($($name:ident $glyph:literal $meaning:literal,)*) => {
        /// A scalar function, named for its dyadic meaning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ScalarOp { $($name),* }

        impl ScalarOp {
            fn glyph(self) -> &'static str {
                match self { $(Self::$name => $glyph),* }
            }
        }

        $(
            #[doc = concat!("`", $glyph, "`: ", $meaning, ".")]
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
    Plus "+" "conjugate, plus",
    Minus "-" "negate, minus",
    Times "×" "direction, times",
    Divide "÷" "reciprocal, divide",
    Residue "|" "magnitude, residue",
    Min "⌊" "floor, minimum",
    Max "⌈" "ceiling, maximum",
    Power "*" "exponential, power",
    Log "⍟" "natural logarithm, logarithm",
    Binomial "!" "factorial, binomial",
    Circle "○" "pi times, circular functions",
    Root "√" "square root, `⍺`th root",
    And "∧" "sort up, and or least common multiple",
    Or "∨" "sort down, or or greatest common divisor",
    Nand "⍲" "not and",
    Nor "⍱" "not or",
    Less "<" "less than",
    LessEqual "≤" "less than or equal",
    Equal "=" "equal",
    GreaterEqual "≥" "greater than or equal",
    Greater ">" "greater than",
    NotEqual "≠" "unique mask, not equal",
}

impl ScalarOp {
    /// `⍺ f ⍵`
    #[inline(always)]
    pub(crate) fn dyadic(self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.on_borrowed(cx, &a, &w)
    }

    /// The same, for a caller that keeps the arguments.
    #[inline(always)]
    pub(crate) fn on_borrowed(self, cx: &Context, a: &Array, w: &Array) -> Result<Array> {
        let quick = match (a.as_scalar(), w.as_scalar()) {
            (Some(Scalar::Int(x)), Some(Scalar::Int(y))) => real::on_ints(self, x, y).map(Scalar::Int),
            (Some(Scalar::Char(x)), Some(Scalar::Char(y))) if matches!(self, Self::Equal | Self::NotEqual) => {
                Some(Scalar::Int(((x == y) == (self == Self::Equal)).into()))
            }
            (Some(x), Some(y)) if !matches!(self, Self::Residue | Self::Power) => {
                match (x.exact_float(), y.exact_float()) {
                    (Some(x), Some(y)) => real::on_floats(self, x, y, cx.tolerance(), EXACT_LIMIT),
                    _ => None,
                }
            }
            _ => None,
        };
        match quick {
            Some(Scalar::Int(value)) => Ok(Array::int(value)),
            Some(Scalar::Float(value)) => Ok(Array::float(value)),
            _ => pervade::dyadic(cx, self, a, w),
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
            (Self::Power, Some(a)) => a.checked_pow(w.try_into().ok()?),
            (_, Some(a)) => real::on_ints(self, a, w),
            (Self::Minus, None) => w.checked_neg(),
            (Self::Times, None) => Some(w.signum()),
            (Self::Residue, None) => w.checked_abs(),
            (Self::Min | Self::Max, None) => Some(w),
            _ => None,
        }
    }

    /// Whether the result is always Boolean.
    pub(crate) fn is_predicate(self) -> bool {
        use ScalarOp::*;
        matches!(self, Nand | Nor | Less | LessEqual | Equal | GreaterEqual | Greater | NotEqual)
    }

    #[cold]
    fn refuses(self, what: &str) -> Error {
        Error::domain(format!("{} {what}", self.glyph()))
    }
}

/// A scalar function that is chosen when the program runs, for the runtime's own use.
pub(crate) struct Chosen(pub ScalarOp);

impl Function for Chosen {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.0.dyadic(cx, a, w)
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
            Scalar::Float(x) => Ok(real::whole(nearest(x))),
            Scalar::Complex(Complex { re, im }) => Ok(Array::complex(nearest(re), nearest(im))),
            Scalar::Char(_) | Scalar::Null | Scalar::Reference(_) => Err(Error::domain("⁅ needs numbers")),
        })
    }
}
