//! Ctrl-C at the prompt, which a long computation notices between its steps.

use crate::{Array, Context, Error, ErrorKind, Result};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const INTERRUPT: u16 = 1003;

/// A signal belongs to the process, so this cannot be in a context.
pub(crate) static IS_REQUESTED: AtomicBool = AtomicBool::new(false);

#[inline]
pub(crate) fn check() -> Result<()> {
    match IS_REQUESTED.load(Relaxed) && IS_REQUESTED.swap(false, Relaxed) {
        true => Err(Error::new(ErrorKind::from_number(INTERRUPT), "")),
        false => Ok(()),
    }
}

/// Fails if an interrupt has been asked for.
#[inline]
pub fn check_interrupt(_: &Context) -> Result<Array> {
    check().map(|()| Array::NULL)
}
