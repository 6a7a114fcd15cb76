//! Calls from Rust, and the constants that they share.

use crate::host::IntoArray;
use crate::typed::Argument;
use crate::typed::argument::in_place;
use crate::{Array, Context, Result};
use std::sync::OnceLock;

/// A Rust value for the length of one call.
#[inline]
pub fn lend<'a>(value: impl IntoArray + 'a) -> Argument<'a> {
    value.into_argument()
}

/// Runs `program` with default system variables. It reads the slices among `arguments` without copying them.
#[inline]
pub fn call<const N: usize>(
    arguments: [Argument<'_>; N],
    program: impl FnOnce(&Context, [&Argument<'_>; N]) -> Result<Array>,
) -> Result<Array> {
    in_place(arguments, |arguments| program(&Context::new(), arguments))
}

/// A top-level constant.
#[derive(Debug, Default)]
pub struct Once(OnceLock<Array>);

impl Once {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// The value, which `make` gives the first time that it succeeds.
    pub fn get(&self, make: impl FnOnce(&Context) -> Result<Array>) -> Result<Array> {
        match self.0.get() {
            Some(value) => Ok(value.clone()),
            None => make(&Context::new()).map(|value| self.0.get_or_init(|| value).clone()),
        }
    }
}
