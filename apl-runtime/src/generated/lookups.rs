//! Indexing, searching for one item, and other small steps. Their commonest cases are tests of a tag, inlined where they
//! are used, and they read their arguments without taking a share of them.

use super::input::{Indices, Input};
use crate::array::Char32;
use crate::op::assign;
use crate::prim::{self, mixed};
use crate::{Array, Context, Function, Result};
use std::borrow::Borrow;

/// `≢w`
#[inline(always)]
pub fn tally(w: impl Input) -> Array {
    Array::int(w.lent().borrow().tally() as i64)
}

/// `⍴w`
#[inline]
pub fn shape(_: &Context, w: impl Input) -> Result<Array> {
    Ok(mixed::shape_of(w.lent().borrow()))
}

/// `⊂w`
#[inline]
pub fn enclose(_: &Context, w: impl Input) -> Result<Array> {
    w.owned_array().try_enclose()
}

/// `⊃w`
#[inline(always)]
pub fn first(cx: &Context, w: impl Input) -> Result<Array> {
    let w = w.lent();
    let w: &Array = w.borrow();
    match (cx.settings().migration < 2).then(|| w.indexer().get(0)).flatten() {
        Some(item) => Ok(item),
        None => first_in_general(cx, &w.alias()),
    }
}

#[cold]
fn first_in_general(cx: &Context, w: &Array) -> Result<Array> {
    prim::Pick.monadic(cx, w.clone())
}

/// The disclosed item of a vector at an index that is an integer scalar, and in range.
#[inline(always)]
fn item_at(cx: &Context, index: &Array, vector: &Array) -> Option<Array> {
    let (items, position) = vector.locate([index.as_int()?], cx.origin())?;
    items.get(position)
}

/// `a⊃w`
#[inline(always)]
pub fn pick(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    let (a, w) = (a.lent(), w.lent());
    let (a, w): (&Array, &Array) = (a.borrow(), w.borrow());
    if let Some(item) = item_at(cx, a, w) { Ok(item) } else { mixed::pick(cx, &a.alias(), w) }
}

/// `a⌷w`
#[inline]
pub fn squad(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    let (a, w) = (a.lent(), w.lent());
    let (a, w): (&Array, &Array) = (a.borrow(), w.borrow());
    item_at(cx, a, w).map_or_else(|| mixed::squad(cx, None, &a.alias(), w), |item| Ok(item.enclose()))
}

/// `w[indices]`
#[inline(always)]
pub fn index<const R: usize>(cx: &Context, w: impl Input, indices: impl Indices<R>) -> Result<Array> {
    let (w, indices) = (w.lent(), indices.each_axis());
    let w: &Array = w.borrow();
    if let Some(integers) = integers(&indices)
        && let Some((items, position)) = w.locate(integers, cx.origin())
        && let Some(item) = items.get(position)
    {
        return Ok(item.enclose());
    }
    prim::select(cx, w, &moved(indices))
}

/// The indices, if each is an integer scalar.
#[inline(always)]
pub(super) fn integers<const R: usize>(indices: &[Option<Array>; R]) -> Option<[i64; R]> {
    let mut integers = [0; R];
    for axis in 0..R {
        integers[axis] = indices[axis].as_ref()?.as_int()?;
    }
    Some(integers)
}

/// The indices in a new place, for the same reason as [`Array::alias`].
#[inline(always)]
pub(super) fn moved<const R: usize>(mut indices: [Option<Array>; R]) -> [Option<Array>; R] {
    let mut copies = [const { None }; R];
    for axis in 0..R {
        if let Some(index) = indices[axis].take() {
            copies[axis] = Some(index.moved());
        }
    }
    copies
}

#[inline(always)]
fn are_same(cx: &Context, a: &Array, w: &Array) -> Result<bool> {
    if let (Some(a), Some(w)) = (a.as_int(), w.as_int()) {
        return Ok(a == w);
    }
    if a.as_point().is_some() || w.as_point().is_some() {
        return Ok(a.as_point() == w.as_point());
    }
    Ok(a.is_simple_scalar() == w.is_simple_scalar() && mixed::matches(cx, &a.alias(), &w.alias())?)
}

/// `a≡w`
#[inline(always)]
pub fn matches(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    Ok(are_same(cx, a.lent().borrow(), w.lent().borrow())?.into())
}

/// `a≢w`
#[inline(always)]
pub fn differs(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    Ok((!are_same(cx, a.lent().borrow(), w.lent().borrow())?).into())
}

/// `a∊w`
#[inline(always)]
pub fn member_of(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    let (a, w) = (a.lent(), w.lent());
    let (a, w): (&Array, &Array) = (a.borrow(), w.borrow());
    match w.find_byte(a) {
        Some((position, len)) => Ok((position < len).into()),
        None => mixed::membership(cx, &a.alias(), &w.alias(), true),
    }
}

/// `a⍳w`
#[inline(always)]
pub fn index_of(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    let (a, w) = (a.lent(), w.lent());
    let (a, w): (&Array, &Array) = (a.borrow(), w.borrow());
    match a.find_byte(w) {
        Some((position, _)) => Ok(Array::int(position as i64 + cx.origin())),
        None => mixed::index_of(cx, &a.alias(), &w.alias()),
    }
}

/// `⎕UCS w`
#[inline]
pub fn unicode(cx: &Context, w: impl Input) -> Result<Array> {
    let w = w.owned_array();
    match (w.as_point(), w.as_int().and_then(Char32::new)) {
        (Some(point), _) => Ok(Array::int(point.into())),
        (_, Some(point)) => Ok(Array::point(point)),
        _ => crate::system::Ucs.monadic(cx, w.moved()),
    }
}

/// The values for `(a b c)←value`. They are moved out of it if nothing shares it.
#[inline(always)]
pub fn unpack<const N: usize>(value: impl Input) -> Result<[Array; N]> {
    match value.into_tuple() {
        Ok(items) => Ok(items),
        Err(value) => assign::unpack(value.moved()),
    }
}
