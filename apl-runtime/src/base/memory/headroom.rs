//! WS FULL a little before the address space runs out.
//!
//! Small allocations cannot fail gracefully, so they must not be the ones to meet a limit. Each thread counts roughly what
//! it allocates, and looks at the room that is left when it has spent an allowance, which shrinks as the room does.

use crate::{Error, Result};
use std::cell::Cell;

/// What to count for a value that is a few small allocations.
pub(crate) const SMALL_VALUE: usize = 256;

/// The room that is kept for allocations that are not counted, and for handling the error.
const HEADROOM: usize = 16 << 20;
/// How many times too low the count may be. An allocator that is short of room can spend a page on each small block.
const UNDERCOUNT: usize = 64;
const LEAST_ALLOWANCE: usize = 32 << 10;
const MOST_ALLOWANCE: usize = 1 << 20;
const UNLIMITED_ALLOWANCE: usize = 16 << 20;

thread_local! {
    static ALLOWANCE: Cell<usize> = const { Cell::new(LEAST_ALLOWANCE) };
}

/// Counts `bytes` that have just been allocated, and gives WS FULL if too little room is left.
#[inline]
pub(crate) fn allocated(bytes: usize) -> Result<()> {
    if spend(bytes) { Ok(()) } else { renew(0) }
}

/// Gives WS FULL unless there is room for `bytes`, which code that cannot fail is about to allocate.
#[inline]
pub(crate) fn require(bytes: usize) -> Result<()> {
    if spend(bytes) { Ok(()) } else { renew(bytes) }
}

/// Gives WS FULL if code that cannot fail has found too little room left.
#[inline(always)]
pub(crate) fn require_room() -> Result<()> {
    if ALLOWANCE.get() > 0 { Ok(()) } else { renew(0) }
}

/// Lets `work`, which needs little and must not stop half way, use the room that is kept in hand.
pub(crate) fn with_headroom<T>(work: impl FnOnce() -> T) -> T {
    let (allowance, result) = (ALLOWANCE.replace(usize::MAX), work());
    ALLOWANCE.set(allowance);
    result
}

/// Like `require`, for a stack, which cannot reuse what the allocator holds.
pub(super) fn require_unmapped(bytes: usize) -> Result<()> {
    let fits = || Space::now().is_none_or(|space| space.surplus(bytes).is_some());
    if fits() {
        return Ok(());
    }
    release_unused();
    if fits() { Ok(()) } else { Err(Error::ws_full("no room for deeper calls or arrays")) }
}

#[inline]
fn spend(bytes: usize) -> bool {
    let allowance = ALLOWANCE.get();
    ALLOWANCE.set(allowance.saturating_sub(bytes));
    bytes < allowance
}

#[cold]
fn renew(wanted: usize) -> Result<()> {
    let allowance = allowance_after(wanted).or_else(|| {
        release_unused();
        allowance_after(wanted)
    });
    // A loop that only reused free blocks would never count one, and so never learn of the shortage.
    super::pool::set_keeping(allowance.is_some());
    ALLOWANCE.set(allowance.ok_or_else(|| Error::ws_full("the process is at its limit of memory"))?);
    Ok(())
}

fn allowance_after(wanted: usize) -> Option<usize> {
    let Some(space) = Space::now() else { return Some(UNLIMITED_ALLOWANCE) };
    match space.surplus(wanted) {
        Some(surplus) => Some((surplus / UNDERCOUNT).clamp(LEAST_ALLOWANCE, MOST_ALLOWANCE)),
        None => space.can_reuse(wanted.saturating_add(MOST_ALLOWANCE)).then_some(4 * LEAST_ALLOWANCE),
    }
}

fn release_unused() {
    super::release_spare();
    // SAFETY: this only returns memory that is free to the system.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    let _ = unsafe { libc::malloc_trim(0) };
}

/// The bytes that the process may still map, and those of them to keep in hand.
struct Space {
    room: usize,
    headroom: usize,
}

impl Space {
    fn surplus(&self, wanted: usize) -> Option<usize> {
        self.room.checked_sub(wanted.saturating_add(self.headroom))
    }

    /// Whether the allocator has `bytes` free in what it has already mapped, as it does after a WS FULL was trapped.
    fn can_reuse(&self, bytes: usize) -> bool {
        let mut probe = Vec::<u8>::new();
        self.room >= self.headroom / 2
            && std::hint::black_box(&mut probe).try_reserve_exact(bytes).is_ok()
            && Self::now().is_none_or(|after| after.room >= self.room)
    }

    /// `None` if there is no limit. Measuring, unlike a trial allocation, takes no room from other threads.
    #[cfg(target_os = "linux")]
    fn now() -> Option<Self> {
        use std::io::Read;
        let limit = |resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
            // SAFETY: the pointer is to a live `rlimit`, which a failure leaves as it is.
            unsafe { libc::getrlimit(resource, &raw mut limit) };
            usize::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
        };
        // Each limit, and the field of `statm` that counts the pages held against it.
        let limits = [(limit(libc::RLIMIT_AS), 0), (limit(libc::RLIMIT_DATA), 5)];
        let spaces = limits.into_iter().filter_map(|(limit, field)| {
            let (limit, mut buffer) = (limit?, [0; 160]);
            let length = std::fs::File::open("/proc/self/statm").ok()?.read(&mut buffer).ok()?;
            let pages: usize = str::from_utf8(&buffer[..length]).ok()?.split(' ').nth(field)?.parse().ok()?;
            // SAFETY: `sysconf` has no preconditions.
            let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
            Some(Self { room: limit.saturating_sub(pages * page), headroom: HEADROOM.min(limit / 8) })
        });
        spaces.min_by_key(|space| space.room)
    }

    #[cfg(not(target_os = "linux"))]
    fn now() -> Option<Self> {
        None
    }
}
