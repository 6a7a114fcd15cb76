//! Making, cutting and joining vectors. Where they are short, that is a few instructions, inlined where they are used.

use super::input::Input;
use crate::{Array, Context, Function, Result, prim};

/// `⍳w`
#[inline]
pub fn indices(cx: &Context, w: impl Input) -> Result<Array> {
    let w = w.owned_array();
    let short = w.as_int().and_then(|count| Array::short_run(cx.origin() as u8, count.try_into().ok()?));
    short.map_or_else(|| prim::Iota.monadic(cx, w.moved()), Ok)
}

/// `,w`
#[inline]
pub fn ravel(cx: &Context, w: impl Input) -> Result<Array> {
    let w = w.owned_array();
    w.ravelled_short().map_or_else(|| prim::Catenate.monadic(cx, w.moved()), Ok)
}

/// `a↑w`
#[inline]
pub fn take(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    let (a, w) = (a.owned_array(), w.owned_array());
    let short = a.as_int().and_then(|amount| w.taken_short(amount));
    short.map_or_else(|| prim::Take.dyadic(cx, a.moved(), w.moved()), Ok)
}

/// `a↓w`
#[inline]
pub fn drop(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
    let (a, w) = (a.owned_array(), w.owned_array());
    let short = a.as_int().and_then(|amount| w.dropped_short(amount));
    short.map_or_else(|| prim::Drop.dyadic(cx, a.moved(), w.moved()), Ok)
}
