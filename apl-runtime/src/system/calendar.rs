//! Local time, and the parts of a date-time.

use crate::Array;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

/// What a clock here shows at `instant`.
pub(super) fn local(instant: Timestamp) -> DateTime {
    TimeZone::system().to_datetime(instant)
}

/// The year, month, day, hour, minute, second and nanosecond.
pub(super) fn parts(moment: DateTime) -> [i64; 7] {
    let [month, day, hour, minute, second] =
        [moment.month(), moment.day(), moment.hour(), moment.minute(), moment.second()].map(i64::from);
    [moment.year().into(), month, day, hour, minute, second, moment.subsec_nanosecond().into()]
}

/// As `⎕TS` gives it.
pub(super) fn stamp(moment: DateTime) -> Array {
    let mut parts = parts(moment);
    parts[6] = moment.millisecond().into();
    Array::ints(&parts)
}
