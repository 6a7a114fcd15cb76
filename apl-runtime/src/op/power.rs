//! Power, with a count or a condition.

use super::{Inverse, ambivalent};
use crate::array::{Kind, shape_text};
use crate::{Array, Context, Error, Function, Result};

/// `f⍣n`
#[derive(Clone, Debug)]
pub struct Repeat<F>(pub F, pub Array);

impl<F: Function> Function for Repeat<F> {
    ambivalent!(|self, cx, a, w| repeat(cx, &self.0, count(&self.1)?, a, w));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        repeat(cx, &self.0, count(&self.1)?.saturating_neg(), a, w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        match count(&self.1)? {
            1 => self.0.left_inverse(cx, right, w),
            _ => Err(Error::domain("f⍣n has no inverse in its left argument")),
        }
    }
}

fn count(operand: &Array) -> Result<i64> {
    if operand.len() != 1 {
        return Err(Error::rank(format!("the count of ⍣ must be a scalar, not shape {}", shape_text(operand.shape()))));
    }
    operand.to_int("the count of ⍣")
}

fn repeat(cx: &Context, f: &dyn Function, count: i64, a: Option<Array>, w: Array) -> Result<Array> {
    let step = if count < 0 { &Inverse(f) } else { f };
    (0..count.unsigned_abs()).try_fold(w, |value, turn| step.call(cx, a.clone(), now_and_then_narrowed(value, turn)))
}

/// `f⍣g`
#[derive(Clone, Copy, Debug)]
pub struct Until<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for Until<F, G> {
    ambivalent!(|self, cx, a, w| until(cx, &self.0, &self.1, a, w));
}

fn until(cx: &Context, f: &dyn Function, g: &dyn Function, a: Option<Array>, mut w: Array) -> Result<Array> {
    let mut turn = 0;
    loop {
        w = now_and_then_narrowed(w, turn);
        turn += 1;
        let next = f.call(cx, a.clone(), w.clone())?;
        let done = g.dyadic(cx, next.clone(), w)?;
        match done.to_int("the condition of ⍣")? {
            0 => w = next,
            1 => return Ok(next),
            _ => return Err(Error::domain("the condition of ⍣ must be 0 or 1")),
        }
    }
}

/// Integers that go round a loop are worth a look for narrower storage, which makes each later turn quicker.
#[inline]
fn now_and_then_narrowed(value: Array, turn: u64) -> Array {
    if turn % 64 == 1 && (Kind::I16..=Kind::I64).contains(&value.kind()) && (64..=1 << 20).contains(&value.len()) {
        value.narrowed()
    } else {
        value
    }
}
