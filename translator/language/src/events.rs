//! What the translator and the runtime agree on about traps.

/// The event of Ctrl-C.
pub const WEAK_INTERRUPT: u16 = 1002;
/// Stands for every interrupt, as 0 does for every error.
pub const ANY_INTERRUPT: i64 = 1000;

/// Whether a trap for `event` catches Ctrl-C.
pub fn covers_ctrl_c(event: i64) -> bool {
    event == ANY_INTERRUPT || event == i64::from(WEAK_INTERRUPT)
}

/// The code that a `:Trap` is around, if the translator wrote that to run the expressions of `⎕TRAP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrapSite {
    Tradfn,
    /// A tradfn that localises `⎕TRAP`.
    Holder,
    TopLevel,
}

impl TrapSite {
    /// The first event of such a `:Trap`. No real event is near it.
    pub fn mark(self) -> i64 {
        i64::from(i32::MIN) + self as i64
    }

    pub fn marked(event: i64) -> Option<Self> {
        [Self::Tradfn, Self::Holder, Self::TopLevel].into_iter().find(|site| site.mark() == event)
    }
}
