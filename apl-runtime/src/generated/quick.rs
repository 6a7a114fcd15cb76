//! The functions that small steps are made of. Their commonest cases are tests of a tag, inlined where they are used, and
//! they read their arguments without taking a share of them.

use super::input::Input;
use crate::array::{Scalar, SliceMut};
use crate::prim::scalar::real::tolerantly_equal;
use crate::prim::{self, mixed};
use crate::{Array, Context, Function, Result, assign};
use std::borrow::Borrow;

/// `≢w`
#[inline]
pub fn tally(w: impl Input) -> Array {
    Array::int(w.lent().borrow().tally() as i64)
}

/// `⊃w`
#[inline]
pub fn first(cx: &Context, w: impl Input) -> Result<Array> {
    let w = w.lent();
    let w: &Array = w.borrow();
    if cx.settings().migration < 2 { Ok(w.first()) } else { prim::Pick.monadic(cx, w.clone()) }
}

/// `a⊃w`
#[inline]
pub fn pick(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    let (a, w) = (a.lent(), w.lent());
    let (a, w): (&Array, &Array) = (a.borrow(), w.borrow());
    if let (Some(index), &[length]) = (a.integer(), w.shape())
        && let position = index.wrapping_sub(cx.origin()) as u64
        && position < length as u64
    {
        return Ok(w.item(position as usize));
    }
    prim::Pick.dyadic(cx, a.clone(), w.clone())
}

#[inline(always)]
fn are_same(cx: &Context, a: &Array, w: &Array) -> bool {
    match (a.as_scalar(), w.as_scalar()) {
        (Some(Scalar::Int(a)), Some(Scalar::Int(w))) => a == w,
        (Some(Scalar::Char(a)), Some(Scalar::Char(w))) => a == w,
        (Some(Scalar::Int(_)), Some(Scalar::Char(_))) | (Some(Scalar::Char(_)), Some(Scalar::Int(_))) => false,
        (Some(Scalar::Float(a)), Some(w)) | (Some(w), Some(Scalar::Float(a))) if let Some(w) = w.exact_float() => {
            tolerantly_equal(a, w, cx.tolerance())
        }
        (Some(_), None) | (None, Some(_)) => false,
        _ => mixed::matches(cx, a, w),
    }
}

/// `a≡w`
#[inline]
pub fn matches(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    Ok(are_same(cx, a.lent().borrow(), w.lent().borrow()).into())
}

/// `a≢w`
#[inline]
pub fn differs(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    Ok((!are_same(cx, a.lent().borrow(), w.lent().borrow())).into())
}

/// `~w`
#[inline]
pub fn not(cx: &Context, w: impl Input) -> Result<Array> {
    let w = w.owned_array();
    if let Some(Scalar::Int(bit @ (0 | 1))) = w.as_scalar() {
        Ok(Array::int(1 - bit))
    } else {
        prim::scalar::not(cx, w)
    }
}

/// `a∊w`
#[inline]
pub fn member_of(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    mixed::membership(cx, a.lent().borrow(), w.lent().borrow(), true)
}

/// `a⍳w`
#[inline]
pub fn index_of(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    mixed::index_of(cx, a.lent().borrow(), w.lent().borrow())
}

/// The values for `(a b c)←value`. They are moved out of it if nothing shares it.
#[inline]
pub fn unpack<const N: usize>(mut value: Array) -> Result<[Array; N]> {
    if !value.has_shape(&[N]) {
        return assign::unpack(value);
    }
    Ok(match value.data_mut() {
        Some(SliceMut::Nested(items)) => std::array::from_fn(|index| std::mem::replace(&mut items[index], Array::NULL)),
        _ => std::array::from_fn(|index| value.item(index)),
    })
}
