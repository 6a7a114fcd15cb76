//! Members, conditions, traps and output, on any [`Input`].

use super::input::Input;
use crate::array::Scalar;
use crate::dfn::{self, Trap, Turns};
use crate::{Array, Context, Result, Settings, namespace, system};
use std::borrow::Borrow;

/// `space.name`
pub fn member(space: impl Input, name: &str) -> Result<Array> {
    namespace::get(space.lent().borrow(), name)
}

/// `space.name←value`
pub fn set_member(space: impl Input, name: &str, value: impl Input) -> Result<()> {
    namespace::set(space.lent().borrow(), name, value.owned_array())
}

/// Whether a condition is 1.
#[inline(always)]
pub fn holds(condition: impl Input) -> Result<bool> {
    dfn::holds(condition.lent().borrow())
}

/// What `:For` takes in turn.
#[inline]
pub fn items(w: impl Input) -> Turns {
    Turns::of_items(w.owned_array())
}

/// The same for `⍳w`.
#[inline]
pub fn count(cx: &Context, w: impl Input) -> Result<Turns> {
    Turns::of_indices(cx, w.owned_array())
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
