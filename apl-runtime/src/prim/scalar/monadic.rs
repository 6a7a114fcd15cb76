//! The monadic meanings of the scalar functions' glyphs.

use super::dyadic::{finite, tidied};
use super::{kernel, pervade};
use crate::array::ScalarOp::{self, *};
use crate::array::{Draft, Kind, Scalar, Slice};
use crate::base::error::DmxMessage;
use crate::base::simd::vectorised;
use crate::prim::arithmetic::{complex, gamma, real};
use crate::prim::mixed;
use crate::{Array, Complex, Context, Error, Result};
use std::f64::consts::PI;

impl ScalarOp {
    /// `f ⍵`
    pub(crate) fn monadic(self, cx: &Context, w: Array) -> Result<Array> {
        match self {
            _ if let Some(result) = self.on_number(cx, &w) => Ok(result),
            Residue if let Some(Scalar::Complex(z)) = w.as_scalar() => {
                finite(self, complex::magnitude(z).into()).map(tidied)
            }
            NotEqual => mixed::unique_mask(cx, w),
            And | Or => mixed::sort(cx, w, self == Or),
            _ if self.is_predicate() => Err(Error::syntax(format!("{} needs a left argument", self.glyph()))),
            Plus if !matches!(w.data(), Slice::Complex(_) | Slice::Nested(_)) => Ok(w),
            Residue if w.short_key().is_some() && w.kind() < Kind::I64 => {
                Max.on_borrowed(cx, &Minus.on_borrowed(cx, &Array::int(0), &w)?, &w)
            }
            Minus => self.dyadic(cx, Array::int(0), w),
            Divide => self.dyadic(cx, Array::int(1), w),
            Circle => Times.dyadic(cx, Array::float(PI), w),
            Root => Power.dyadic(cx, w, Array::float(0.5)),
            Residue if w.is_empty() && w.kind() == Kind::Float => Ok(w),
            Power | Log if w.is_empty() && w.kind() <= Kind::Float => Ok(Array::no_floats(w.shape())),
            _ => match kernel::monadic(cx, self, &w)? {
                Some(result) => Ok(result),
                None => pervade::monadic(&w, &|item| apply(cx, self, item)),
            },
        }
    }
}

fn apply(cx: &Context, op: ScalarOp, w: Scalar) -> Result<Array> {
    let tolerance = cx.tolerance();
    match (op, w) {
        (Plus, Scalar::Complex(z)) => return finite(op, z.conj()),
        (Plus, _) | (Min | Max, Scalar::Int(_)) => return Ok(w.into()),
        (Times, Scalar::Int(x)) => return Ok(x.signum().into()),
        (Residue, Scalar::Int(x)) if x != i64::MIN => return Ok(x.abs().into()),
        (Binomial, _) if let Some(product) = w.integer().and_then(gamma::int_factorial) => return Ok(product.into()),
        (Min, Scalar::Float(x)) => return Ok(Array::whole(real::floor(x, tolerance))),
        (Max, Scalar::Float(x)) => return Ok(Array::whole(-real::floor(-x, tolerance))),
        _ => {}
    }
    let z = w.to_complex().ok_or_else(|| op.needs_numbers())?;
    let value = match op {
        Times if z == Complex::ZERO => z,
        Times => z.unscale(complex::magnitude(z)),
        Residue => complex::magnitude(z).into(),
        Min => complex::floor(z, tolerance),
        Max => -complex::floor(-z, tolerance),
        Power => complex::exp(z),
        Log if z.im == 0.0 && z.re > 0.0 => real::ln(z.re).into(),
        Log => z.ln(),
        _ if z.im == 0.0 => gamma::factorial(z.re).into(),
        _ => gamma::log_factorial(z).exp(),
    };
    finite(op, value).map(tidied)
}

/// `~⍵`
pub(crate) fn not(_cx: &Context, w: Array) -> Result<Array> {
    if let Some(Scalar::Int(bit @ 0..=1)) = w.as_scalar() {
        return Ok(Array::int(1 - bit));
    }
    if let Some(results) = w.only_word().and_then(|word| Array::of_shaped_bits(w.shape(), !word)) {
        return Ok(results);
    }
    if !w.is_empty()
        && let Some(mask) = w.as_mask()?
    {
        let mut draft = Draft::new(Kind::Bool, w.shape())?;
        let pairs = draft.items::<u64>().iter_mut().zip(mask.bits().words());
        vectorised(
            #[inline(always)]
            || pairs.for_each(|(slot, word)| *slot = !word),
        );
        return Ok(draft.finish());
    }
    pervade::monadic(&w, &|item| match item.to_int() {
        Some(bit @ 0..=1) => Ok(Array::int(1 - bit)),
        _ => Err(Error::domain("~ needs 0 or 1").known_as(DmxMessage::OutOfDomain)),
    })
}
