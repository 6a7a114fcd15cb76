//! Indexing, members, conditions, traps and output, on any [`Input`].

use super::input::{Indices, Input, Readable};
use crate::array::Scalar;
use crate::dfn::{self, Trap};
use crate::{Array, Context, Result, Settings, namespace, prim, system};
use std::borrow::Borrow;

/// `w[indices]`
#[inline]
pub fn index(cx: &Context, w: impl Readable, indices: impl Indices) -> Result<Array> {
    w.look(|w| prim::select(cx, w, indices.each_axis().as_ref()))
}

/// `space.name`
pub fn member(space: impl Input, name: &str) -> Result<Array> {
    namespace::get(space.lent().borrow(), name)
}

/// `space.name←value`
pub fn set_member(space: impl Input, name: &str, value: impl Input) -> Result<()> {
    namespace::set(space.lent().borrow(), name, value.owned_array())
}

/// Whether a condition is 1.
#[inline]
pub fn holds(condition: impl Input) -> Result<bool> {
    dfn::holds(condition.lent().borrow())
}

/// What `:For` takes in turn.
#[inline]
pub fn items(w: impl Input) -> impl Iterator<Item = Array> {
    let w = w.owned_array();
    (0..w.len()).map(move |index| w.item(index))
}

/// An error guard or `:Trap` for `events`.
pub fn trap(events: impl Input) -> Result<Trap> {
    Trap::new(events.lent().borrow())
}

/// Assigns a system variable.
#[inline]
pub fn set(cx: &Context, setting: system::Variable, value: impl Input) -> Result<()> {
    let value = value.owned_array();
    // Many programs start with this, however little else they do.
    if let (system::Variable::Io, Some(Scalar::Int(origin @ (0 | 1)))) = (setting, value.as_scalar()) {
        cx.settings.set(Settings { origin, ..cx.settings() });
        return Ok(());
    }
    cx.set(setting, value)
}

/// Gives the system variables the values that `settings` gave.
pub fn restore_settings(cx: &Context, settings: impl Input) -> Result<()> {
    dfn::restore(cx, settings.lent().borrow())
}

/// `⎕←w`
pub fn print(cx: &Context, w: impl Input) -> Result<()> {
    cx.show(w.lent().borrow())
}

/// `⍞←w`
pub fn prompt(cx: &Context, w: impl Input) -> Result<()> {
    system::prompt(cx, w.lent().borrow())
}
