//! Error guards and `:Trap`.

use crate::{Array, Context, Error, Result};

/// An error guard: the event numbers that it catches.
pub struct Trap(Vec<i64>);

impl Trap {
    /// A guard for `events`, where 0 stands for every error and 1000 for every interrupt.
    pub fn new(events: &Array) -> Result<Self> {
        Ok(Self(events.to_ints("an error guard's events")?.to_vec()))
    }

    /// The outcome of `body`, or `None` if it raised an error that this guard catches.
    pub fn attempt<T>(&self, cx: &Context, body: impl FnOnce() -> Result<T>) -> Option<Result<T>> {
        let settings = cx.settings();
        match body() {
            Err(error) if self.catches(&error) => {
                cx.settings.set(settings);
                cx.set_last_error(Some(error));
                None
            }
            outcome => Some(outcome),
        }
    }

    /// `:Trap`: like `attempt`, but system variables keep what the block gave them.
    pub fn attempt_block(&self, cx: &Context, body: impl FnOnce() -> Result<usize>) -> Result<Option<usize>> {
        match body() {
            Err(error) if self.catches(&error) => {
                cx.set_last_error(Some(error));
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    fn catches(&self, error: &Error) -> bool {
        let number = error.kind().number();
        let whole_range = if number < 1000 { 0 } else { 1000 };
        let can_be_caught = !error.is_no_result() && error.kind().can_be_trapped();
        can_be_caught && self.0.iter().any(|&event| event == whole_range || event == i64::from(number))
    }
}

impl Context {
    pub(crate) fn set_last_error(&self, error: Option<Error>) {
        self.handled_error.replace(error.clone());
        self.last_error.replace(error);
    }

    /// Makes changes to `⎕DMX` last only as long as the result. `⎕EN` and `⎕DM` keep theirs.
    #[must_use]
    pub fn localise_last_error(&self) -> impl Drop {
        struct Saved<'a>(&'a Context, Option<Error>);
        impl Drop for Saved<'_> {
            fn drop(&mut self) {
                self.0.handled_error.replace(self.1.take());
            }
        }
        Saved(self, self.handled_error.borrow().clone())
    }
}
