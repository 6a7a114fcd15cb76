//! `⎕DT`

use super::calendar::{local, parts};
use super::day_numbers::{DAY, DAY_ZERO, SECOND, UNIX_EPOCH, after, days, midnight, nanoseconds, of_day_number, since};
use crate::array::Decimal;
use crate::base::memory;
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Result};
use jiff::Timestamp;
use jiff::civil::{Date, DateTime as Moment, ISOWeekDate, Time, Weekday};
use jiff::tz::Offset;

functions! {
    /// `⎕DT`
    DateTime { dyadic: |cx, a, w| convert(cx, &a, &w) }
}

const MILLISECOND: i128 = SECOND / 1000;
const MICROSECOND: i128 = 1000;
const AUTOMATION_EPOCH: Moment = midnight(1899, 12, 30);
const TIMESTAMPS: std::ops::Range<Moment> = midnight(1, 1, 1)..midnight(4000, 2, 29);

#[derive(Clone, Copy)]
enum Form {
    /// So many ticks from a moment, and whether there may be fewer than none. A tick is a fraction of nanoseconds.
    Ticks {
        epoch: Moment,
        tick: (i128, i128),
        is_signed: bool,
    },
    /// Days whose fraction counts forwards even before the epoch.
    Automation,
    /// Days that count a 29 February in 1900.
    Excel,
    /// The bit fields of MS-DOS.
    Packed,
    /// `yyyymmddhhmmss` divided by this.
    Digits(i64),
    /// Like `⎕TS`, with the last item in units of so many nanoseconds.
    Stamp(i128),
    DayOfYear,
    Week,
    DigitPair,
    DayAndTime,
}

fn form(code: i64) -> Result<Form> {
    let ticks = |year, month, day, tick, is_signed| Form::Ticks {
        epoch: midnight(year, month, day),
        tick: (tick, 1),
        is_signed,
    };
    let from_noon = |year, month, day, is_signed| Form::Ticks {
        epoch: jiff::civil::date(year, month, day).at(12, 0, 0, 0),
        tick: (DAY, 1),
        is_signed,
    };
    Ok(match code {
        1 => ticks(1899, 12, 31, DAY, true),
        2 => Form::Ticks { epoch: UNIX_EPOCH, tick: (SECOND, 60), is_signed: true },
        10 => ticks(2000, 1, 1, 1, true),
        11 => ticks(2024, 1, 1, MILLISECOND, true),
        12 => ticks(1970, 1, 1, MILLISECOND, true),
        13 => ticks(1970, 1, 1, DAY, true),
        14 => ticks(2001, 1, 1, MILLISECOND, true),
        15 => ticks(1970, 1, 1, MICROSECOND, true),
        16 => ticks(1970, 1, 1, 1, true),
        17 => ticks(1900, 1, 1, MICROSECOND, false),
        20 => ticks(1970, 1, 1, SECOND, true),
        21 => ticks(1980, 1, 1, 4 * MICROSECOND, false),
        22 => ticks(1582, 10, 15, 100, false),
        30 => Form::Packed,
        31 => ticks(1601, 1, 1, 100, false),
        32 => ticks(1, 1, 1, 100, false),
        33 => Form::Automation,
        40 => Form::Excel,
        41 => ticks(1904, 1, 1, DAY, false),
        42 => ticks(1960, 1, 1, MILLISECOND, true),
        43 => ticks(1582, 10, 14, SECOND, false),
        44 => ticks(1960, 1, 1, SECOND, true),
        50 => from_noon(-4713, 11, 24, false),
        51 => ticks(1800, 1, 1, DAY, false),
        52 => from_noon(1858, 11, 16, true),
        53 => ticks(1858, 11, 17, DAY, true),
        54 => from_noon(1899, 12, 31, true),
        55 => ticks(1950, 1, 1, DAY, true),
        56 => ticks(1958, 1, 1, DAY, true),
        60 => Form::Digits(1_000_000),
        61 => Form::Digits(1),
        70 => ticks(1978, 1, 1, MILLISECOND, false),
        -1 => Form::Stamp(MILLISECOND),
        -2 => Form::Stamp(MICROSECOND),
        -3 => Form::Stamp(1),
        -10 => Form::DayOfYear,
        -11 => Form::Week,
        -20 => Form::DigitPair,
        -30 => Form::DayAndTime,
        _ => return Err(Error::domain(format!("{code} is not the code of a form of date-time").replace('-', "¯"))),
    })
}

fn narrowed<T: TryFrom<i64>>(part: i64) -> Option<T> {
    part.try_into().ok()
}

/// The moment on a day, if each part of the time is in its range. The last part is in `unit`s.
fn at(day: Date, [hour, minute, second, part]: [i64; 4], unit: i128) -> Option<Moment> {
    let nanosecond = (i128::from(part) * unit).try_into().ok()?;
    Some(day.to_datetime(Time::new(narrowed(hour)?, narrowed(minute)?, narrowed(second)?, nanosecond).ok()?))
}

fn dated([year, month, day]: [i64; 3], time: [i64; 4], unit: i128) -> Option<Moment> {
    at(Date::new(narrowed(year).filter(|&year| year >= 1)?, narrowed(month)?, narrowed(day)?).ok()?, time, unit)
}

fn of_digits(date: i64, time: i64) -> Option<Moment> {
    dated([date / 10_000, date / 100 % 100, date % 100], [time / 10_000, time / 100 % 100, time % 100, 0], 1)
}

/// The items of a timestamp, with `defaults` for those that it lacks.
fn items<const N: usize>(stamp: &Array, mut defaults: [i64; N]) -> Option<[i64; N]> {
    let given = stamp.to_ints("").ok().filter(|given| {
        stamp.rank() <= 1 && given.len() <= N && given.iter().all(|item| item.unsigned_abs() < 1 << 40)
    })?;
    defaults[..given.len()].copy_from_slice(&given);
    Some(defaults)
}

impl Form {
    fn covers(self, moment: Moment) -> bool {
        match self {
            Self::Ticks { .. } | Self::Automation | Self::Excel | Self::Packed => moment.year() >= -4713,
            Self::Digits(_) => moment.year() >= 1,
            _ => TIMESTAMPS.contains(&moment),
        }
    }

    fn read(self, value: &Array) -> Option<Moment> {
        let number = || value.as_scalar()?.to_float();
        let moment = match self {
            Self::Ticks { epoch, tick: (unit, divisor), is_signed } => {
                after(epoch, nanoseconds(value, unit).filter(|&distance| is_signed || distance >= 0)? / divisor)?
            }
            Self::Automation => {
                let distance = nanoseconds(value, DAY)?;
                after(AUTOMATION_EPOCH, distance / DAY * DAY + (distance % DAY).abs())?
            }
            Self::Excel => match number()? {
                0.0..60.0 => of_day_number(value)?,
                61.0.. => after(AUTOMATION_EPOCH, nanoseconds(value, DAY)?)?,
                _ => return None,
            },
            Self::Packed => {
                let bits = i64::from(u32::try_from(value.as_scalar()?.to_int()?).ok()?);
                dated(
                    [1980 + (bits >> 25), bits >> 21 & 15, bits >> 16 & 31],
                    [bits >> 11 & 31, bits >> 5 & 63, 2 * (bits & 31), 0],
                    1,
                )?
            }
            Self::Digits(scale) => {
                let digits = (number()? * scale as f64).round() as i64;
                of_digits(digits / 1_000_000, digits % 1_000_000)?
            }
            Self::Stamp(unit) => {
                items(value, [1, 1, 1, 0, 0, 0, 0]).and_then(|[y, m, d, time @ ..]| dated([y, m, d], time, unit))?
            }
            Self::DayOfYear => {
                let [year, day, time @ ..] = items(value, [1, 1, 0, 0, 0, 0])?;
                at(
                    Date::ZERO.with().year(narrowed(year)?).day_of_year(narrowed(day)?).build().ok()?,
                    time,
                    MICROSECOND,
                )?
            }
            Self::Week => {
                let [year, week, day, time @ ..] = items(value, [1, 1, 1, 0, 0, 0, 0])?;
                let weekday = Weekday::from_monday_one_offset(narrowed(day)?).ok()?;
                at(ISOWeekDate::new(narrowed(year)?, narrowed(week)?, weekday).ok()?.date(), time, MICROSECOND)?
            }
            Self::DigitPair => items(value, [10_101, 0]).and_then(|[date, time]| of_digits(date, time))?,
            Self::DayAndTime => {
                let [day, hour, minute, second] = items(value, [0; 4])?;
                at(of_day_number(&Array::int(day))?.date(), [hour, minute, second, 0], 1)?
            }
        };
        Some(moment).filter(|&moment| self.covers(moment))
    }

    fn write(self, moment: Moment, is_decimal: bool) -> Option<Array> {
        self.covers(moment).then_some(())?;
        let [year, month, day, hour, minute, second, nanosecond] = parts(moment);
        let (date, time) = (10_000 * year + 100 * month + day, 10_000 * hour + 100 * minute + second);
        let stamp = |items: &[i64]| Some(Array::ints(items));
        match self {
            Self::Ticks { epoch, tick: (unit, divisor), is_signed } => {
                let distance = Some(since(epoch, moment) * divisor).filter(|&distance| is_signed || distance >= 0)?;
                // A count that is too long for an integer is a decimal, whatever `⎕FR` is.
                if unit == DAY {
                    days(distance, is_decimal)
                } else {
                    Decimal::new(distance.div_euclid(unit), 0).map(Array::from)
                }
            }
            Self::Automation => match since(AUTOMATION_EPOCH, moment) {
                distance @ ..0 => days(distance - 2 * distance.rem_euclid(DAY), is_decimal),
                distance => days(distance, is_decimal),
            },
            Self::Excel => match since(DAY_ZERO, moment) {
                ..0 => None,
                distance => days(distance + if distance >= 60 * DAY { DAY } else { 0 }, is_decimal),
            },
            Self::Packed => (1980..2108).contains(&year).then(|| {
                Array::int((year - 1980) << 25 | month << 21 | day << 16 | hour << 11 | minute << 5 | (second / 2))
            }),
            Self::Digits(scale) if is_decimal => {
                Decimal::new((date * 1_000_000 + time).into(), -i64::from(scale.ilog10())).map(Array::from)
            }
            Self::Digits(scale) => Some(Array::float((date * 1_000_000 + time) as f64 / scale as f64)),
            Self::Stamp(unit) => stamp(&[year, month, day, hour, minute, second, nanosecond / unit as i64]),
            Self::DayOfYear => stamp(&[year, moment.day_of_year().into(), hour, minute, second, nanosecond / 1000]),
            Self::Week => {
                let week = moment.iso_week_date();
                let weekday = week.weekday().to_monday_one_offset().into();
                stamp(&[week.year().into(), week.week().into(), weekday, hour, minute, second, nanosecond / 1000])
            }
            Self::DigitPair => stamp(&[date, time]),
            Self::DayAndTime => stamp(&[since(DAY_ZERO, moment).div_euclid(DAY) as i64, hour, minute, second]),
        }
    }
}

/// The time in the military zone that `letter` names.
fn in_zone(now: Timestamp, letter: char) -> Option<Moment> {
    match "YXWVUTSRQPONZABCDEFGHIKLM".find(letter) {
        Some(at) => Some(Offset::constant(at as i8 - 12).to_datetime(now)),
        None => (letter == 'J').then(|| local(now)),
    }
}

fn convert(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    let (source, target) = match *a.to_ints("the left argument of ⎕DT")? {
        [target] => (None, target),
        [source, target] => (Some(form(source)?), target),
        _ => return Err(Error::length("the left argument of ⎕DT must be one or two codes")),
    };
    let (now, target, days) = (Timestamp::now(), (target != 0).then(|| form(target)).transpose()?, form(1)?);
    let each = |item: Array| {
        let moment = match item.as_char() {
            Some(letter) => in_zone(now, letter),
            None => source.unwrap_or(if item.rank() == 0 { days } else { Form::Stamp(MILLISECOND) }).read(&item),
        };
        let Some(target) = target else { return Ok(moment.is_some().into()) };
        let moment = moment.ok_or_else(|| Error::domain(format!("{item} is not a date-time of that form")))?;
        target
            .write(moment, cx.settings().is_decimal)
            .ok_or_else(|| Error::domain(format!("{item} is outside the range of the form that is asked for")))
    };
    Ok(Array::new(w.shape(), memory::try_collect(w.items().map(each))?))
}
