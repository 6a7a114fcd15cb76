//! The clock: timestamp and delay.

use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Result};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

const SECONDS_PER_DAY: i64 = 86_400;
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
        super::interrupt::check()?;
        std::thread::sleep(left.min(LONGEST_NAP));
    }
    cx.shy.set(true);
    Ok(Array::float(start.elapsed().as_secs_f64()))
}

/// `⎕TS`: year, month, day, hour, minute, second and millisecond. The time is local on Linux, and UTC elsewhere.
pub fn timestamp(_cx: &Context) -> Result<Array> {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    let seconds = now.as_secs() as i64;
    #[cfg(target_os = "linux")]
    let seconds = seconds + zone_offset(seconds);
    let (mut day, time) = (seconds.div_euclid(SECONDS_PER_DAY), seconds.rem_euclid(SECONDS_PER_DAY));
    let (mut year, mut month) = (1970, 1);
    while day >= days_in(year, month) {
        day -= days_in(year, month);
        (year, month) = (year + month / 12, month % 12 + 1);
    }
    Ok(Array::vector(vec![year, month, day + 1, time / 3600, time / 60 % 60, time % 60, now.subsec_millis().into()]))
}

fn days_in(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// How many seconds the local time zone is ahead of UTC.
#[cfg(target_os = "linux")]
fn zone_offset(seconds: i64) -> i64 {
    // SAFETY: all zeros is a valid `tm`, and `localtime_r` writes only to the one it is given.
    unsafe {
        let mut local: libc::tm = std::mem::zeroed();
        libc::localtime_r(&(seconds as _), &mut local);
        local.tm_gmtoff as _
    }
}
