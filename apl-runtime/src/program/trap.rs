//! Error guards and `:Trap`.

use super::interrupt;
use crate::base::error::Handling;
use crate::{Array, Context, Error, Result};
use apl_language::{TrapSite, covers_ctrl_c};

/// An error guard: the event numbers that it catches.
pub struct Trap(Vec<i64>);

/// Gives `⎕DMX` its earlier value when it is dropped.
pub struct HandledError<'a>(&'a Context, Option<Error>);

impl Drop for HandledError<'_> {
    fn drop(&mut self) {
        self.0.handled_error.replace(self.1.take());
    }
}

impl Trap {
    /// A guard for `events`, where 0 stands for every error and 1000 for every interrupt.
    pub fn new(events: &Array) -> Result<Self> {
        Ok(Self(events.to_ints("an error guard's events")?.to_vec()))
    }

    /// The outcome of `body`, or `None` if it raised an error that this guard catches.
    pub fn attempt<T>(self, cx: &Context, body: impl FnOnce() -> Result<T>) -> Option<Result<T>> {
        let (settings, set) = (cx.settings(), self.set(cx));
        let mut outcome = set.interrupted(body());
        if !set.catches(cx, outcome.as_mut().err()) {
            return Some(outcome);
        }
        cx.settings.set(settings);
        cx.set_last_error(outcome.err());
        None
    }

    /// `:Trap`: like `attempt`, but system variables keep what the block gave them. After an error that it catches, it
    /// gives what the handler must hold while it runs.
    pub fn attempt_block<'a>(
        self,
        cx: &'a Context,
        body: impl FnOnce() -> Result<usize>,
    ) -> Result<Result<usize, Option<HandledError<'a>>>> {
        let set = self.set(cx);
        let (mut outcome, site) = (set.interrupted(body()), set.site);
        if !set.catches(cx, outcome.as_mut().err()) {
            return outcome.map(Ok);
        }
        // What `⎕TRAP` catches is known until the function ends.
        let earlier = site.is_none().then(|| cx.localise_last_error());
        cx.set_last_error(outcome.err());
        Ok(Err(earlier))
    }

    fn set(self, cx: &Context) -> SetTrap {
        let site = self.0.first().copied().and_then(TrapSite::marked);
        let watch = self.0.iter().copied().any(covers_ctrl_c).then(interrupt::Watch::start);
        if site.is_none() {
            cx.push_guard(self.0);
        }
        SetTrap { site, watch }
    }
}

/// A trap whose body is running.
struct SetTrap {
    /// Where it is, if it stands for `⎕TRAP`.
    site: Option<TrapSite>,
    watch: Option<interrupt::Watch>,
}

impl SetTrap {
    /// Ctrl-C during the body's last steps is still an event of the body.
    fn interrupted<T>(&self, outcome: Result<T>) -> Result<T> {
        if self.watch.is_some() { interrupt::check().and(outcome) } else { outcome }
    }

    /// Ends the trap, and says whether it catches what its body raised.
    fn catches(self, cx: &Context, error: Option<&mut Error>) -> bool {
        let error = error.filter(|error| {
            !error.is_no_result() && error.kind().can_be_trapped() && error.handling() != Handling::Stopped
        });
        match self.site {
            Some(site) => error.is_some_and(|error| cx.traps().acts_on(error, site)),
            None => {
                let events = cx.pop_guard();
                error.is_some_and(|error| super::trap_rules::covers(&events, error))
            }
        }
    }
}

/// The error that was caught last.
pub fn fail_again(cx: &Context) -> Result<Array> {
    Err(cx.last_error.borrow().as_ref().map_or_else(Error::no_result, Error::again))
}

impl Context {
    pub(crate) fn set_last_error(&self, error: Option<Error>) {
        self.handled_error.replace(error.clone());
        self.last_error.replace(error);
    }

    /// Makes changes to `⎕DMX` last only as long as the result. `⎕EN` and `⎕DM` keep theirs.
    #[must_use]
    pub fn localise_last_error(&self) -> HandledError<'_> {
        HandledError(self, self.handled_error.borrow().clone())
    }
}
