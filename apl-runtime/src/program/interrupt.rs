//! Ctrl-C, which a long computation notices between its steps.
//!
//! A signal belongs to the process, so nothing here can be in a context.

use crate::{Array, Context, Error, ErrorKind, Result};
use apl_language::WEAK_INTERRUPT;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

pub(crate) static IS_REQUESTED: AtomicBool = AtomicBool::new(false);
/// Whether the APL is the whole program, and so may handle signals and exit.
pub(crate) static OWNS_PROCESS: AtomicBool = AtomicBool::new(false);
/// How many traps for Ctrl-C are set.
static WATCHES: AtomicUsize = AtomicUsize::new(0);

#[inline]
pub(crate) fn check() -> Result<()> {
    match IS_REQUESTED.load(Relaxed) && IS_REQUESTED.swap(false, Relaxed) {
        true => Err(Error::new(ErrorKind::from_number(WEAK_INTERRUPT), "")),
        false => Ok(()),
    }
}

/// Fails if an interrupt has been asked for.
#[inline]
pub fn check_interrupt(_: &Context) -> Result<Array> {
    check().map(|()| Array::NULL)
}

/// While one lasts, Ctrl-C is an event in a program that owns its process. Otherwise it ends the process.
pub(super) struct Watch(());

impl Watch {
    pub fn start() -> Self {
        WATCHES.fetch_add(1, Relaxed);
        #[cfg(unix)]
        if OWNS_PROCESS.load(Relaxed) {
            signal::install();
        }
        Self(())
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        // A request that came after the last check must not be lost.
        if WATCHES.fetch_sub(1, Relaxed) == 1 && IS_REQUESTED.load(Relaxed) {
            #[cfg(unix)]
            signal::end_if_installed();
        }
    }
}

#[cfg(unix)]
mod signal {
    use super::{IS_REQUESTED, Relaxed, WATCHES};
    use std::sync::OnceLock;

    static IS_INSTALLED: OnceLock<bool> = OnceLock::new();

    /// Leaves alone a signal that is ignored, or that the prompt handles.
    pub fn install() {
        // SAFETY: zeros are a valid `sigaction`, and the handler makes only calls that are safe in one.
        IS_INSTALLED.get_or_init(|| unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(libc::SIGINT, std::ptr::null(), &raw mut action);
            let is_default = action.sa_sigaction == libc::SIG_DFL;
            // Without `SA_RESTART`, a wait for input ends too.
            (action.sa_sigaction, action.sa_flags) = (handle as extern "C" fn(libc::c_int) as usize, 0);
            is_default && libc::sigaction(libc::SIGINT, &raw const action, std::ptr::null_mut()) == 0
        });
    }

    /// A second Ctrl-C ends a program that has not reached a check since the first.
    extern "C" fn handle(_: libc::c_int) {
        if WATCHES.load(Relaxed) == 0 || IS_REQUESTED.swap(true, Relaxed) {
            end();
        }
    }

    pub fn end_if_installed() {
        if IS_INSTALLED.get() == Some(&true) {
            end();
        }
    }

    fn end() {
        // SAFETY: both calls are safe in a handler, and neither takes a pointer.
        unsafe {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::raise(libc::SIGINT);
        }
    }
}
