//! `⎕DT`

use super::calendar::{DAY, Moment, SECOND, days};
use crate::prim::mixed::functions;
use crate::{Array, Error, Result, memory};

functions! {
    /// `⎕DT`
    DateTime { dyadic: |_, a, w| convert(&a, &w) }
}

const MILLISECOND: i128 = SECOND / 1000;
const MICROSECOND: i128 = 1000;
const HOUR: i128 = 3600 * SECOND;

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
        epoch: Moment::on(year, month, day),
        tick: (tick, 1),
        is_signed,
    };
    let from_noon = |year, month, day, is_signed| Form::Ticks {
        epoch: Moment(Moment::on(year, month, day).0 + DAY / 2),
        tick: (DAY, 1),
        is_signed,
    };
    Ok(match code {
        1 => ticks(1899, 12, 31, DAY, true),
        2 => Form::Ticks { epoch: Moment(0), tick: (SECOND, 60), is_signed: true },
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

/// The moment on a day, if each part of the time is in its range. The last part is in `unit`s.
fn at(day: i64, [hour, minute, second, part]: [i64; 4], unit: i128) -> Option<Moment> {
    let fits = [(hour, 24), (minute, 60), (second, 60), (part, (SECOND / unit) as i64)]
        .iter()
        .all(|&(value, end)| (0..end).contains(&value));
    fits.then(|| {
        Moment(
            i128::from(day) * DAY + i128::from(3600 * hour + 60 * minute + second) * SECOND + i128::from(part) * unit,
        )
    })
}

fn dated([year, month, day]: [i64; 3], time: [i64; 4], unit: i128) -> Option<Moment> {
    let is_date = (1..=9999).contains(&year)
        && (1..=12).contains(&month)
        && (1..=days(year, month + 1, 1) - days(year, month, 1)).contains(&day);
    is_date.then(|| at(days(year, month, day), time, unit))?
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
    fn read(self, value: &Array) -> Option<Moment> {
        let number = || value.as_scalar()?.to_float();
        let moment = match self {
            Self::Ticks { epoch, tick: (nanoseconds, parts), is_signed } => Moment(
                epoch.0
                    + Moment(0).after(value, nanoseconds).filter(|distance| is_signed || distance.0 >= 0)?.0 / parts,
            ),
            Self::Automation => {
                Moment::on(1899, 12, 30).after(&Array::float(number()?.trunc() + number()?.fract().abs()), DAY)?
            }
            Self::Excel => match number()? {
                0.0..60.0 => Moment::of_day_number(value)?,
                61.0.. => Moment(Moment::of_day_number(value)?.0 - DAY),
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
                at(days(year, 1, day), time, MICROSECOND).filter(|moment| moment.date()[0] == year)?
            }
            Self::Week => {
                let [year, week, day, time @ ..] = items(value, [1, 1, 1, 0, 0, 0, 0])?;
                let monday = days(year, 1, 5) - Moment::on(year, 1, 4).weekday();
                at(monday + 7 * (week - 1) + day - 1, time, MICROSECOND)
                    .filter(|moment| moment.week() == [year, week])?
            }
            Self::DigitPair => items(value, [10_101, 0]).and_then(|[date, time]| of_digits(date, time))?,
            Self::DayAndTime => {
                items(value, [0; 4]).and_then(|[day, h, m, s]| at(Moment::DAY_ZERO.days() + day, [h, m, s, 0], 1))?
            }
        };
        Some(moment).filter(|moment| (Moment::on(-4713, 1, 1)..Moment::on(10_000, 1, 1)).contains(moment))
    }

    fn write(self, moment: Moment) -> Option<Array> {
        let ([year, month, day], [hour, minute, second, nanosecond]) = (moment.date(), moment.time());
        let (date, time) = (10_000 * year + 100 * month + day, 10_000 * hour + 100 * minute + second);
        let stamp = |items: &[i64]| (year >= 1).then(|| Array::ints(items));
        match self {
            Self::Ticks { epoch, tick: (nanoseconds, parts), is_signed } => {
                let distance = Some((moment.0 - epoch.0) * parts).filter(|&distance| is_signed || distance >= 0)?;
                let (whole, rest) =
                    (distance.div_euclid(nanoseconds), if nanoseconds == DAY { distance.rem_euclid(DAY) } else { 0 });
                Some(
                    i64::try_from(whole)
                        .ok()
                        .filter(|_| rest == 0)
                        .map_or(Array::float(whole as f64 + rest as f64 / DAY as f64), Array::int),
                )
            }
            Self::Automation => {
                let (whole, fraction) =
                    ((moment.days() - days(1899, 12, 30)) as f64, moment.0.rem_euclid(DAY) as f64 / DAY as f64);
                Some(Array::float(if whole < 0.0 { whole - fraction } else { whole + fraction }))
            }
            Self::Excel => Some(moment.day_number())
                .filter(|&number| number >= 0.0)
                .map(|number| Array::float(number + f64::from(u8::from(number >= 60.0)))),
            Self::Packed => (1980..2108).contains(&year).then(|| {
                Array::int((year - 1980) << 25 | month << 21 | day << 16 | hour << 11 | minute << 5 | (second / 2))
            }),
            Self::Digits(scale) => (year >= 1).then(|| Array::float((date * 1_000_000 + time) as f64 / scale as f64)),
            Self::Stamp(unit) => stamp(&[year, month, day, hour, minute, second, nanosecond / unit as i64]),
            Self::DayOfYear => stamp(&[year, moment.day_of_year(), hour, minute, second, nanosecond / 1000]),
            Self::Week => {
                stamp(&[moment.week()[0], moment.week()[1], moment.weekday(), hour, minute, second, nanosecond / 1000])
            }
            Self::DigitPair => stamp(&[date, time]),
            Self::DayAndTime => stamp(&[moment.days() - Moment::DAY_ZERO.days(), hour, minute, second]),
        }
    }
}

/// The time in the military zone that `letter` names.
fn in_zone(now: Moment, letter: char) -> Option<Moment> {
    match "YXWVUTSRQPONZABCDEFGHIKLM".find(letter) {
        Some(at) => Some(Moment(now.0 + (at as i128 - 12) * HOUR)),
        None => (letter == 'J').then(|| now.local()),
    }
}

fn convert(a: &Array, w: &Array) -> Result<Array> {
    let (source, target) = match *a.to_ints("the left argument of ⎕DT")? {
        [target] => (None, target),
        [source, target] => (Some(form(source)?), target),
        _ => return Err(Error::length("the left argument of ⎕DT must be one or two codes")),
    };
    let (now, target, day_number) = (Moment::now(), (target != 0).then(|| form(target)).transpose()?, form(1)?);
    let each = |item: Array| {
        let moment = match item.as_char() {
            Some(letter) => in_zone(now, letter),
            None => source.unwrap_or(if item.rank() == 0 { day_number } else { Form::Stamp(MILLISECOND) }).read(&item),
        };
        let Some(target) = target else { return Ok(moment.is_some().into()) };
        let moment = moment.ok_or_else(|| Error::domain(format!("{item} is not a date-time of that form")))?;
        target
            .write(moment)
            .ok_or_else(|| Error::domain(format!("{item} is outside the range of the form that is asked for")))
    };
    Ok(Array::new(w.shape(), memory::try_collect(w.items().map(each))?))
}
