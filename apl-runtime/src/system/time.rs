//! The clock: timestamp, delay and the times of the process.

use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Result};
use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

/// How long a delay may go without looking for an interrupt.
const LONGEST_NAP: Duration = Duration::from_millis(100);

functions! {
    /// `⎕DL`: waits for a number of seconds, and gives the time that passed.
    Delay { monadic: delay }
}

fn delay(cx: &Context, w: Array) -> Result<Array> {
    let [seconds] = *w.to_floats("the argument of ⎕DL")? else {
        return Err(Error::length("the argument of ⎕DL must be one number"));
    };
    let wait =
        Duration::try_from_secs_f64(seconds).map_err(|_| Error::domain(format!("cannot wait for {w} seconds")))?;
    let start = Instant::now();
    while let Some(left) = wait.checked_sub(start.elapsed()) {
        crate::program::interrupt::check()?;
        std::thread::sleep(left.min(LONGEST_NAP));
    }
    cx.shy.set(true);
    Ok(Array::float(start.elapsed().as_secs_f64()))
}

/// `⎕TS`
pub fn timestamp(_cx: &Context) -> Result<Array> {
    #[cfg(any(feature = "system", not(unix)))]
    return Ok(super::calendar::stamp(super::calendar::local(jiff::Timestamp::now())));
    #[cfg(all(unix, not(feature = "system")))]
    Ok(stamp_from_unix(since_1970()))
}

/// The processor time that the process has used, and how long it has run.
pub(super) fn process_times() -> [Duration; 2] {
    static FIRST_USE: LazyLock<(Instant, Duration)> = LazyLock::new(|| (Instant::now(), age().unwrap_or_default()));
    let elapsed = FIRST_USE.1 + FIRST_USE.0.elapsed();
    #[cfg(unix)]
    return [clock(libc::CLOCK_PROCESS_CPUTIME_ID), elapsed];
    #[cfg(not(unix))]
    [elapsed; 2]
}

#[cfg(unix)]
fn clock(which: libc::clockid_t) -> Duration {
    // SAFETY: all zeros is a valid `timespec`, and the call writes only to the one it is given.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(which, &raw mut time);
        time
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// How long ago the process started.
#[cfg(target_os = "linux")]
fn age() -> Option<Duration> {
    const START_FIELD: usize = 19;
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = status.rsplit_once(") ")?.1.split(' ').nth(START_FIELD)?.parse().ok()?;
    // SAFETY: `sysconf` has no preconditions.
    let each_second = unsafe { libc::sysconf(libc::_SC_CLK_TCK) }.try_into().ok()?;
    clock(libc::CLOCK_BOOTTIME).checked_sub(Duration::from_secs(ticks).checked_div(each_second)?)
}

#[cfg(not(target_os = "linux"))]
fn age() -> Option<Duration> {
    None
}

pub(super) fn since_1970() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Unix knows its own zone, which spares a build that has no other use for dates from compiling `jiff`.
#[cfg(all(unix, any(test, not(feature = "system"))))]
fn stamp_from_unix(since_1970: Duration) -> Array {
    // SAFETY: all zeros is a valid `tm`, and `localtime_r` writes only to the one it is given.
    let local = unsafe {
        let mut local: libc::tm = std::mem::zeroed();
        libc::localtime_r(&(since_1970.as_secs() as _), &mut local);
        local
    };
    let libc::tm { tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec, .. } = local;
    let parts = [tm_year + 1900, tm_mon + 1, tm_mday, tm_hour, tm_min, tm_sec, since_1970.subsec_millis() as _];
    Array::ints(&parts.map(i64::from))
}

#[cfg(test)]
mod tests {
    #[test]
    #[cfg(all(unix, feature = "system"))]
    fn unix_and_jiff_tell_the_same_time() {
        use crate::system::calendar::{local, stamp};
        for milliseconds in [0, 951_782_399_999, 1_719_792_000_123] {
            let by_jiff = stamp(local(jiff::Timestamp::from_millisecond(milliseconds).unwrap()));
            assert_eq!(super::stamp_from_unix(std::time::Duration::from_millis(milliseconds as u64)), by_jiff);
        }
    }
}
