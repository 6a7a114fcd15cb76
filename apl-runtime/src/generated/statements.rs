//! Conditions, traps and output, on any [`Input`].

use super::input::Input;
use crate::array::{Scalar, Settings};
use crate::program::Trap;
use crate::typed::Turns;
use crate::{Context, Result, system};
use apl_language::Setting;
use std::borrow::Borrow;

/// Whether a condition is 1.
#[inline(always)]
pub fn holds(condition: impl Input) -> Result<bool> {
    crate::array::holds(condition.lent().borrow())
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
pub fn set(cx: &Context, setting: Setting, value: impl Input) -> Result<()> {
    let value = value.owned_array();
    // Many programs start with this, however little else they do.
    if let (Setting::Io, Some(Scalar::Int(origin @ (0 | 1)))) = (setting, value.as_scalar()) {
        cx.settings.set(Settings { origin, ..cx.settings() });
        return Ok(());
    }
    cx.set(setting, value)
}

/// `⎕←w`
pub fn print(cx: &Context, w: impl Input) -> Result<()> {
    cx.show(w.lent().borrow())
}

/// `⍞←w`
pub fn prompt(cx: &Context, w: impl Input) -> Result<()> {
    system::prompt(cx, w.lent().borrow())
}
