//! What other dialects mean by some of Dyalog's spellings.

use crate::array::Builtin;
use crate::prim::Transpose;
use crate::prim::mixed::{fractional_axis, functions, mismatch, mix};
use crate::{Array, Context, Error, Function, Result};

functions! {
    /// `⊣`, whose monadic result is an empty matrix.
    Stop {
        monadic: |_, _| Ok(Array::empty(&[0, 0], Array::int(0))),
        dyadic: |_, a, _| Ok(a),
        builtin: Builtin::Left,
    }
    /// `⊣`, whose monadic result is a shy 0.
    HideZero {
        monadic: |cx, _| cx.shy(Ok(Array::int(0))),
        dyadic: |cx, a, _| cx.not_shy(Ok(a)),
        builtin: Builtin::Left,
    }
}

/// `,` or `⍪` before an axis, where laminate does not extend scalars.
#[derive(Clone, Copy, Debug)]
pub struct StrictLaminate<F>(pub F);

impl<F: Function> Function for StrictLaminate<F> {
    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        match &a {
            Some(a) if a.shape() != w.shape() && fractional_axis(cx, axis, a.rank().max(w.rank()))?.is_some() => {
                Err(mismatch("laminate", a.shape(), w.shape()))
            }
            _ => self.0.with_axis(cx, axis, a, w),
        }
    }
}

/// The same, where laminate pads its arguments to one shape, of rank 1 at least.
#[derive(Clone, Copy, Debug)]
pub struct PaddedLaminate<F>(pub F);

impl<F: Function> Function for PaddedLaminate<F> {
    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        let Some(a) = a else { return self.0.with_axis(cx, axis, None, w) };
        match fractional_axis(cx, axis, a.rank().max(w.rank()).max(1))? {
            Some(position) => padded(cx, position, a, w),
            None => self.0.with_axis(cx, axis, Some(a), w),
        }
    }
}

fn padded(cx: &Context, position: usize, a: Array, w: Array) -> Result<Array> {
    let extended = |side: &Array, other: &Array| match side.rank() {
        0 => crate::prim::mixed::reshape(if other.rank() == 0 { &[1] } else { other.shape() }, side.clone()),
        _ => Ok(side.clone()),
    };
    let both = mix(&[2], vec![extended(&a, &w)?, extended(&w, &a)?])?;
    let axes = [position].into_iter().chain((0..both.rank()).filter(|&axis| axis != position));
    Transpose.dyadic(cx, Array::vector(axes.map(|axis| axis as i64 + cx.origin()).collect()), both)
}

/// The operand of a reduction, which has an identity element only if it is a scalar function.
#[derive(Clone, Copy, Debug)]
pub struct ScalarIdentity<F>(pub F);

impl<F: Function> Function for ScalarIdentity<F> {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.0.dyadic(cx, a, w)
    }

    fn identity(&self, cx: &Context, prototype: &Array) -> Result<Array> {
        match self.builtin() {
            Some(Builtin::Scalar(_) | Builtin::Decimal(_)) => self.0.identity(cx, prototype),
            _ => Err(Error::domain("only scalar functions have an identity element")),
        }
    }

    fn builtin(&self) -> Option<Builtin> {
        self.0.builtin()
    }
}

/// A primitive that `⎕ML` changes, with the number of arguments for which it does. It fails until that is set.
#[derive(Clone, Debug)]
pub struct Evolving<F>(pub F, pub Array);

impl<F: Function> Evolving<F> {
    fn checked(&self, cx: &Context, a: &Option<Array>) -> Result<&F> {
        match cx.settings().has_chosen_migration || self.1.as_int() != Some(1 + i64::from(a.is_some())) {
            true => Ok(&self.0),
            false => Err(Error::new(
                crate::ErrorKind::Evolution,
                "the meaning of this function depends on ⎕ML, which is not set",
            )),
        }
    }
}

impl<F: Function> Function for Evolving<F> {
    crate::array::ambivalent!(|self, cx, a, w| self.checked(cx, &a)?.call(cx, a, w));

    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        self.checked(cx, &a)?.with_axis(cx, axis, a, w)
    }

    fn identity(&self, cx: &Context, prototype: &Array) -> Result<Array> {
        self.0.identity(cx, prototype)
    }

    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.checked(cx, &a)?.inverse(cx, a, w)
    }
}
