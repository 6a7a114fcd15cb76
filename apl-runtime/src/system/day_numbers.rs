//! Date-times as counts from an epoch.

use crate::Array;
use jiff::SignedDuration;
use jiff::civil::{DateTime, date};

/// In nanoseconds.
pub(super) const SECOND: i128 = 1_000_000_000;
pub(super) const DAY: i128 = 86_400 * SECOND;

/// Where Dyalog's date numbers are 0.
pub(super) const DAY_ZERO: DateTime = midnight(1899, 12, 31);
pub(super) const UNIX_EPOCH: DateTime = midnight(1970, 1, 1);

pub(super) const fn midnight(year: i16, month: i8, day: i8) -> DateTime {
    date(year, month, day).at(0, 0, 0, 0)
}

/// `count` times a `unit` of nanoseconds. A float is rounded to the microsecond, which is about all that it holds.
pub(super) fn nanoseconds(count: &Array, unit: i128) -> Option<i128> {
    let count = count.as_scalar()?;
    let value = count.to_float().filter(|value| value.abs() < 1e24)?;
    let fraction = (value.fract() * unit as f64 / 1e3).round() as i128 * 1000;
    Some(count.integer().map_or(value as i128, i128::from) * unit + fraction)
}

pub(super) fn after(epoch: DateTime, nanoseconds: i128) -> Option<DateTime> {
    epoch.checked_add(SignedDuration::try_from_nanos_i128(nanoseconds)?).ok()
}

/// In nanoseconds.
pub(super) fn since(epoch: DateTime, moment: DateTime) -> i128 {
    moment.duration_since(epoch).as_nanos()
}

pub(super) fn of_day_number(number: &Array) -> Option<DateTime> {
    after(DAY_ZERO, nanoseconds(number, DAY)?)
}

pub(super) fn day_number(moment: DateTime) -> f64 {
    since(DAY_ZERO, moment) as f64 / DAY as f64
}
