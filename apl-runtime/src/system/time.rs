//! The clock: timestamp and delay.

use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Result};
use std::time::{Duration, Instant};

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

/// `⎕TS`
pub fn timestamp(_cx: &Context) -> Result<Array> {
    Ok(super::calendar::Moment::now().local().timestamp())
}
