//! Moments, and their dates in the proleptic Gregorian calendar.

use crate::Array;
use std::time::{SystemTime, UNIX_EPOCH};

pub(super) const SECOND: i128 = 1_000_000_000;
pub(super) const DAY: i128 = 86_400 * SECOND;
/// Days in 400 years, after which the calendar repeats.
const CYCLE: i64 = 146_097;

/// Nanoseconds from the start of 1970, in whatever zone.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Moment(pub i128);

/// Days from the start of 1970. A month or a day that is too large runs on.
pub(super) const fn days(year: i64, month: i64, day: i64) -> i64 {
    // Years start in March here, so that a leap day comes last.
    let (year, month) = (year + (month - 3).div_euclid(12), (month - 3).rem_euclid(12));
    year * 365 + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5 + day
        - 719_469
}

impl Moment {
    pub fn now() -> Self {
        Self::of_system(SystemTime::now())
    }

    pub fn of_system(time: SystemTime) -> Self {
        Self(
            time.duration_since(UNIX_EPOCH)
                .map_or_else(|before| -(before.duration().as_nanos() as i128), |after| after.as_nanos() as i128),
        )
    }

    /// What a clock here shows at this moment of UTC. Only Unix is asked for its zone.
    pub fn local(self) -> Self {
        #[cfg(unix)]
        // SAFETY: all zeros is a valid `tm`, and `localtime_r` writes only to the one it is given.
        let ahead = unsafe {
            let mut local: libc::tm = std::mem::zeroed();
            libc::localtime_r(&(self.0.div_euclid(SECOND) as _), &mut local);
            local.tm_gmtoff
        };
        #[cfg(not(unix))]
        let ahead = 0;
        Self(self.0 + i128::from(ahead) * SECOND)
    }

    pub fn days(self) -> i64 {
        self.0.div_euclid(DAY) as i64
    }

    /// Year, month and day.
    pub fn date(self) -> [i64; 3] {
        let day = self.days();
        let near = 1970 + (day * 400).div_euclid(CYCLE);
        let year = (near - 1..=near + 1).rfind(|&year| days(year, 1, 1) <= day).unwrap_or(near);
        let month = (1..=12).rfind(|&month| days(year, month, 1) <= day).unwrap_or(1);
        [year, month, day - days(year, month, 1) + 1]
    }

    /// Hour, minute, second and nanosecond.
    pub fn time(self) -> [i64; 4] {
        let (seconds, rest) = ((self.0.rem_euclid(DAY) / SECOND) as i64, self.0.rem_euclid(SECOND) as i64);
        [seconds / 3600, seconds / 60 % 60, seconds % 60, rest]
    }

    /// As `⎕TS` gives it.
    pub fn timestamp(self) -> Array {
        let ([year, month, day], [hour, minute, second, nanosecond]) = (self.date(), self.time());
        Array::ints(&[year, month, day, hour, minute, second, nanosecond / 1_000_000])
    }
}

#[cfg(feature = "system")]
impl Moment {
    /// Where Dyalog's date numbers are 0.
    pub const DAY_ZERO: Self = Self::on(1899, 12, 31);

    pub const fn on(year: i64, month: i64, day: i64) -> Self {
        Self(days(year, month, day) as i128 * DAY)
    }

    /// So many `unit`s of nanoseconds later. A float is rounded to the microsecond, which is about all that it holds.
    pub fn after(self, count: &Array, unit: i128) -> Option<Self> {
        let count = count.as_scalar()?;
        let value = count.to_float().filter(|value| value.abs() < 1e24)?;
        let fraction = (value.fract() * unit as f64 / 1e3).round() as i128 * 1000;
        Some(Self(self.0 + count.integer().map_or(value as i128, i128::from) * unit + fraction))
    }

    pub fn of_day_number(number: &Array) -> Option<Self> {
        Self::DAY_ZERO.after(number, DAY)
    }

    pub fn day_number(self) -> f64 {
        (self.0 - Self::DAY_ZERO.0) as f64 / DAY as f64
    }

    pub fn system(self) -> Option<SystemTime> {
        let distance = std::time::Duration::new(
            (self.0 / SECOND).unsigned_abs().try_into().ok()?,
            (self.0 % SECOND).unsigned_abs() as u32,
        );
        if self.0 < 0 { UNIX_EPOCH.checked_sub(distance) } else { UNIX_EPOCH.checked_add(distance) }
    }

    /// From 1 for Monday.
    pub fn weekday(self) -> i64 {
        (self.days() + 3).rem_euclid(7) + 1
    }

    pub fn day_of_year(self) -> i64 {
        self.days() - days(self.date()[0], 1, 1) + 1
    }

    /// ISO's year and week, which are those of the week's Thursday.
    pub fn week(self) -> [i64; 2] {
        let thursday = Self(self.0 + i128::from(4 - self.weekday()) * DAY);
        [thursday.date()[0], (thursday.day_of_year() + 6) / 7]
    }
}
