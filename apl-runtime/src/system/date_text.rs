//! `1200⌶`: date numbers as text, after a pattern.

use super::calendar::parts;
use super::day_numbers::of_day_number;
use crate::array::text_array;
use crate::base::memory;
use crate::op::{Options, varied};
use crate::program::names::{Holder, read};
use crate::{Array, Context, Error, Result};
use jiff::civil::DateTime;

varied! {
    /// `1200⌶`
    FormatDate ["Language", "Dictionary"] => format_dates;
}

const MONTHS: &str = "January February March April May June July August September October November December";
const WEEKDAYS: &str = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";

fn format_dates(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let pattern = a.ok_or_else(|| Error::syntax("1200⌶ needs a pattern on its left"))?.to_text("the pattern")?;
    let language = options.get("Language").map_or(Ok("en".into()), |language| language.to_text("Language"))?;
    let each = |number: Array| {
        let moment = of_day_number(&number).filter(|moment| moment.year() >= 1);
        let moment =
            moment.ok_or_else(|| Error::domain(format!("{number} is not a date number from the year 1 to 9999")))?;
        let mut writer = Writer {
            cx,
            moment,
            dictionary: options.get("Dictionary"),
            language: language.clone(),
            text: String::new(),
        };
        writer.pattern(&pattern, true).and_then(|()| text_array(&writer.text))
    };
    Ok(Array::strand(["".into()]).derive(w.shape(), memory::try_collect(w.items().map(each))?))
}

struct Writer<'a> {
    cx: &'a Context,
    moment: DateTime,
    dictionary: Option<&'a Array>,
    language: String,
    text: String,
}

impl Writer<'_> {
    /// What the dictionary has at `path`, where the language stands for the empty name.
    fn defined(&self, path: &[&str]) -> Option<Array> {
        [&self.language, self.language.split('_').next()?, "Global"].into_iter().find_map(|language| {
            let member = |space, name: &&str| {
                read(self.cx, Holder::Space(space), if name.is_empty() { language } else { name }).ok()
            };
            path.iter().try_fold(self.dictionary?.clone(), member)
        })
    }

    /// Item `number`, from 1, of a list in the dictionary, or else the `english`.
    fn word(&self, list: &str, number: i64, english: &str) -> Result<String> {
        match self.defined(&["", list]) {
            Some(only) if only.kind().is_text() && list == "Ordinals" => only.to_text(list),
            Some(words) => words
                .items()
                .nth(number as usize - 1)
                .ok_or_else(|| Error::domain(format!("{list} is too short")))?
                .to_text(list),
            None if self.language.starts_with("en") => Ok(english.into()),
            None => Err(Error::nonce(format!(
                "only English is built in, so {} needs {list} in a Dictionary",
                self.language
            ))),
        }
    }

    fn pattern(&mut self, mut rest: &str, may_refer: bool) -> Result<()> {
        let bad = |part: &str| Error::domain(format!("the pattern cannot be read from `{part}` on"));
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            rest = match first {
                '"' | '\'' => {
                    let (text, after) = after.split_once(first).ok_or_else(|| bad(rest))?;
                    self.text.extend(text.chars().chain(after.starts_with(first).then_some(first)));
                    after
                }
                '%' => {
                    let (name, after) = after.split_once('%').filter(|_| may_refer).ok_or_else(|| bad(rest))?;
                    let built_in = || (name == "ISO").then(|| r#"YYYY-MM-DD"T"hh:mm:ss"#.into());
                    self.pattern(
                        &self
                            .defined(&["Patterns", "", name])
                            .or_else(built_in)
                            .ok_or_else(|| bad(rest))?
                            .to_text("a pattern")?,
                        false,
                    )?;
                    after
                }
                '_' if let Some((language, after)) =
                    after.strip_prefix('_').and_then(|after| after.split_once("__")) =>
                {
                    self.language = language.into();
                    after
                }
                '_' | '$' | 'A'..='Z' | 'a'..='z' => {
                    let letter = if first == '_' { after.chars().next().unwrap_or('_') } else { first };
                    let (run, after) = rest.split_at(
                        rest.len() - after.trim_start_matches(|each: char| each.eq_ignore_ascii_case(&letter)).len(),
                    );
                    self.text += &self.sequence(run)?.ok_or_else(|| bad(rest))?;
                    after
                }
                _ => {
                    self.text.push(first);
                    after
                }
            };
        }
        Ok(())
    }

    fn sequence(&self, run: &str) -> Result<Option<String>> {
        let ([year, month, day, hour, minute, second, nanosecond], iso) =
            (parts(self.moment), self.moment.iso_week_date());
        let (week_year, week, weekday) =
            (iso.year().into(), iso.week().into(), iso.weekday().to_monday_one_offset().into());
        let (letter, count) = (run.chars().next_back().unwrap_or('_'), run.len());
        let number = |value: i64, width: usize| match count {
            1 => Some(value.to_string()),
            2 if run.starts_with('_') => Some(format!("{value:width$}")),
            _ => (count == 2).then(|| format!("{value:0width$}")),
        };
        let name = |list: &str, english: &str, number: i64| {
            let english = english.split(' ').nth(number as usize - 1).unwrap_or_default();
            if count == 3 {
                self.word(&format!("Short{list}"), number, &english[..3])
            } else {
                self.word(list, number, english)
            }
        };
        let word = match (letter, count) {
            ('Y' | 'W', 2 | 4) => {
                return Ok(Some(format!(
                    "{:0count$}",
                    if letter == 'Y' { year } else { week_year } % 10_i64.pow(count as u32)
                )));
            }
            ('M' | 'm', 3 | 4) => name("MonthNames", MONTHS, month)?,
            ('D' | 'd', 3 | 4) => name("WeekdayNames", WEEKDAYS, weekday)?,
            ('O' | 'o', 1 | 2) => self.word(
                "Ordinals",
                day,
                ["th", "st", "nd", "rd"].get(day as usize % 10).filter(|_| day / 10 != 1).unwrap_or(&"th"),
            )?,
            ('P' | 'p', 1 | 2) => self.word("MorningAfternoon", 1 + hour / 12, if hour < 12 { "AM" } else { "PM" })?,
            ('f', 1..=6) => return Ok(Some(format!("{nanosecond:09}")[..count].into())),
            ('d', 1) => return Ok(number(weekday, 1)),
            ('y', _) => return Ok(number(self.moment.day_of_year().into(), 3)),
            _ => {
                let values = [
                    ('M', month),
                    ('D', day),
                    ('h', hour),
                    ('m', minute),
                    ('s', second),
                    ('w', week),
                    ('t', (hour + 11) % 12 + 1),
                ];
                return Ok(values.iter().find(|value| value.0 == letter).and_then(|value| number(value.1, 2)));
            }
        };
        let cased = |(at, each): (usize, char)| match (run.as_bytes()[at.min(1).min(count - 1)], run.starts_with('_')) {
            (_, true) => each.to_string(),
            (b'A'..=b'Z', _) => each.to_uppercase().collect(),
            _ => each.to_lowercase().collect(),
        };
        Ok(Some(word.chars().take(if count == 1 { 1 } else { usize::MAX }).enumerate().map(cased).collect()))
    }
}
