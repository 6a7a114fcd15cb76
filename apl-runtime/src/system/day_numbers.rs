//! Date-times as counts from an epoch.

use crate::Array;
use crate::array::{Decimal, Scalar};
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
    if let Scalar::Decimal(count) = count {
        const PLACES: i64 = 20;
        let (digits, power) = count.parts();
        let Ok(places) = u32::try_from(-power) else { return Some(count.whole()? * unit) };
        let Some(one) = 10_i128.checked_pow(places) else { return Some((value * unit as f64).round() as i128) };
        let cut = 10_i128.pow((-power - PLACES).max(0) as u32);
        return Some(digits / one * unit + (digits % one / cut * unit + one / cut / 2 * digits.signum()) / (one / cut));
    }
    let fraction = (value.fract() * unit as f64 / 1e3).round() as i128 * 1000;
    Some(count.integer().map_or(value as i128, i128::from) * unit + fraction)
}

/// So many nanoseconds as days, in the type that `⎕FR` gives.
pub(super) fn days(nanoseconds: i128, is_decimal: bool) -> Option<Array> {
    let (whole, rest) = (nanoseconds.div_euclid(DAY), nanoseconds.rem_euclid(DAY));
    Some(match is_decimal {
        _ if rest == 0 => Array::int(whole as i64),
        true => Decimal::new(whole * 10_i128.pow(30) + rest * 10_i128.pow(24) / (DAY / 1_000_000), -30)?.into(),
        false => Array::float(whole as f64 + rest as f64 / DAY as f64),
    })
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
