//! Arithmetic on short vectors of bytes, side by side in one number. No carry crosses a sign bit.

use crate::Array;
use crate::array::Kind;
use crate::array::ScalarOp::{self, *};
use crate::prim::arithmetic::Comparison;

const ONES: u128 = u128::MAX / 255;
const SIGNS: u128 = ONES << 7;

/// `a op w`, if one is a short vector of bytes, the other is like it or a scalar, and the results are bytes or Booleans.
#[inline(always)]
pub(super) fn dyadic(op: ScalarOp, a: &Array, w: &Array) -> Option<Array> {
    let model = if a.is_simple_scalar() { w } else { a };
    let (key, kind, len) = (model.short_key()?, model.kind(), model.len());
    let lanes = |side: &Array| match (side.short_key(), side.as_int(), kind) {
        (Some(own), ..) => ((own ^ key) >> 112 == 0).then_some(own),
        (_, Some(value), Kind::I8) => Some(u128::from(i8::try_from(value).ok()?.cast_unsigned()) * ONES),
        (_, _, Kind::Char8) => Some(u128::from(u8::try_from(side.as_point()?).ok()?) * ONES),
        _ => None,
    };
    if len == 0 || !(kind == Kind::I8 || kind == Kind::Char8 && matches!(op, Equal | NotEqual)) {
        return None;
    }
    let (x, y) = (lanes(a)?, lanes(w)?);
    let unless = |results, failures: u128| {
        if (failures & SIGNS) << (128 - 8 * len) == 0 { Array::short(Kind::I8, len, results) } else { None }
    };
    match op {
        Plus => {
            let sum = ((x & !SIGNS) + (y & !SIGNS)) ^ ((x ^ y) & SIGNS);
            unless(sum, (x ^ sum) & (y ^ sum))
        }
        Minus => unless(difference(x, y), (x ^ y) & (x ^ difference(x, y))),
        Min | Max => {
            let mask = ((less(x, y) & SIGNS) >> 7) * 255;
            let (first, second) = if op == Min { (x, y) } else { (y, x) };
            Array::short(Kind::I8, len, first & mask | second & !mask)
        }
        _ => {
            let comparison = Comparison::of(op)?;
            let (x, y) = comparison.ordered(x, y);
            let holds = if comparison.is_equality { !((((x ^ y) & !SIGNS) + !SIGNS) | (x ^ y)) } else { less(x, y) };
            let flip = 0_u64.wrapping_sub(comparison.is_negated.into());
            Array::short(Kind::Bool, len, ((signs(holds as u64) | signs((holds >> 64) as u64) << 8) ^ flip).into())
        }
    }
}

/// Each lane's difference, wrapped.
#[inline(always)]
fn difference(x: u128, y: u128) -> u128 {
    ((x | SIGNS) - (y & !SIGNS)) ^ ((x ^ !y) & SIGNS)
}

/// Lanes that are negative where `x` is the less.
#[inline(always)]
fn less(x: u128, y: u128) -> u128 {
    difference(x, y) ^ ((x ^ y) & (x ^ difference(x, y)))
}

/// The product moves each lane's sign to the top of the word, in order.
#[inline(always)]
fn signs(lanes: u64) -> u64 {
    (lanes >> 7 & ONES as u64).wrapping_mul(0x0102_0408_1020_4080) >> 56
}
