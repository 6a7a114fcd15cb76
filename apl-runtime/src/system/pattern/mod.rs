//! `⎕R` and `⎕S`.

mod found;

use super::files::{joined, lines};
use super::variant::Options;
use crate::memory::{self, push_str, text_array, text_of};
use crate::{Array, Context, Error, Function, Result, names};
use fancy_regex::Regex;
use found::Found;
use std::ops::Range;

const OPTIONS: [&str; 10] = ["IC", "Mode", "DotAll", "EOL", "ML", "Greedy", "OM", "UCP", "Regex", "ResultText"];

#[derive(Clone, Copy)]
enum Transform<'a> {
    Given(&'a Array),
    Computed(&'a dyn Function),
}

macro_rules! operators {
    ($($apl:literal $name:ident$(<$generic:ident>)?($operand:ty) $transform:ident $replaces:literal;)*) => {$(
        #[doc = concat!("`", $apl, "`")]
        #[derive(Clone, Debug)]
        pub struct $name$(<$generic>)?(pub Array, pub $operand);

        impl$(<$generic: Function>)? Function for $name$(<$generic>)? {
            fn monadic(&self, cx: &Context, w: Array) -> Result<Array> { self.with_options(cx, &[], None, w) }
            fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> { self.with_options(cx, &[], Some(a), w) }
            fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
                apply(cx, &self.0, Transform::$transform(&self.1), $replaces, options, a, w)
            }
        }
    )*};
}

operators! {
    "patterns ⎕R texts" Replace(Array) Given true;
    "patterns ⎕R f" ReplaceWith<F>(F) Computed true;
    "patterns ⎕S texts" Search(Array) Given false;
    "patterns ⎕S f" SearchWith<F>(F) Computed false;
}

fn texts(array: &Array, role: &str) -> Result<Vec<String>> {
    if array.is_simple() {
        Ok(vec![array.to_text(role)?])
    } else {
        array.items().map(|item| item.to_text(role)).collect()
    }
}

/// A text, or lines with `line_end` between them.
fn one_text(array: &Array, role: &str, line_end: &str) -> Result<String> {
    if array.is_simple() {
        text_of(array, role)
    } else {
        joined(array.items().map(|line| text_of(&line, role)), line_end)
    }
}

fn failed(error: fancy_regex::Error) -> Error {
    Error::domain(format!("bad pattern: {error}"))
}

/// Without the UCP option, PCRE's classes hold only ASCII.
fn ascii_classes(pattern: &str) -> String {
    let (mut narrowed, mut chars) = (String::new(), pattern.chars());
    while let Some(character) = chars.next() {
        match (character, (character == '\\').then(|| chars.next()).flatten()) {
            (_, Some('w')) => narrowed += "[0-9A-Za-z_]",
            (_, Some('W')) => narrowed += "[^0-9A-Za-z_]",
            (_, Some('s')) => narrowed += "[[:space:]]",
            (_, Some('S')) => narrowed += "[[:^space:]]",
            (_, Some('d')) => narrowed += "[0-9]",
            (_, Some('D')) => narrowed += "[^0-9]",
            (_, escaped) => narrowed.extend([character].into_iter().chain(escaped)),
        }
    }
    narrowed
}

struct Matcher<'a> {
    sources: Vec<String>,
    patterns: Vec<Regex>,
    transform: Transform<'a>,
    replaces: bool,
    overlaps: bool,
    /// `ML`: the first n matches, or for ¯n only the nth.
    limit: i64,
}

impl Matcher<'_> {
    fn matches<'b>(&self, block: &'b str, block_number: usize) -> Result<Vec<Found<'b>>> {
        let search = |pattern: usize, from| -> Result<Option<Found<'b>>> {
            let captures = self.patterns[pattern].captures_from_pos(block, from).map_err(failed)?;
            let groups = captures
                .map(|captures| captures.iter().map(|group| group.map(|group| group.range())).collect::<Vec<_>>());
            Ok(groups
                .and_then(|groups| Some(Found { block, block_number, pattern, whole: groups[0].clone()?, groups })))
        };
        let mut next = (0..self.patterns.len()).map(|pattern| search(pattern, 0)).collect::<Result<Vec<_>>>()?;
        let mut found = Vec::new();
        while let Some(first) = next
            .iter_mut()
            .filter(|slot| slot.is_some())
            .min_by_key(|slot| slot.as_ref().map(|found| found.whole.start))
            .and_then(Option::take)
        {
            let Range { start, end } = first.whole;
            let from = if self.overlaps || start == end {
                start + block[start..].chars().next().map_or(1, char::len_utf8)
            } else {
                end
            };
            for (pattern, slot) in next.iter_mut().enumerate() {
                if pattern == first.pattern
                    || (!self.overlaps && slot.as_ref().is_some_and(|other| other.whole.start < from))
                {
                    *slot = if from <= block.len() { search(pattern, from)? } else { None };
                }
            }
            memory::push(&mut found, first)?;
            if found.len() as u64 == self.limit.unsigned_abs() {
                return Ok(if self.limit < 0 { found.split_off(found.len() - 1) } else { found });
            }
        }
        Ok(if self.limit < 0 { Vec::new() } else { found })
    }

    fn result(&self, cx: &Context, found: &Found<'_>) -> Result<Array> {
        let names: Vec<_> = self.patterns[found.pattern].capture_names().map(Option::unwrap_or_default).collect();
        let (block_number, pattern) = (found.block_number as i64, found.pattern as i64);
        let given = match self.transform {
            Transform::Given(given) if given.is_simple() => given.clone(),
            Transform::Given(given) => given.item(found.pattern.min(given.len() - 1)),
            Transform::Computed(function) => {
                let column = |column: usize| {
                    Array::vector((0..found.groups.len()).map(|group| found.extent(group)[column]).collect())
                };
                return function.monadic(
                    cx,
                    names::namespace(
                        cx,
                        [
                            ("Block", text_array(found.block)?),
                            ("BlockNum", block_number.into()),
                            ("Match", text_array(found.group(0))?),
                            ("Pattern", self.sources[found.pattern].as_str().into()),
                            ("PatternNum", pattern.into()),
                            ("Offsets", column(0)),
                            ("Lengths", column(1)),
                            ("ReplaceMode", self.replaces.into()),
                            ("Names", Array::vector(names.into_iter().map(Array::from).collect())),
                        ],
                    )?,
                );
            }
        };
        if given.kind().is_text() || self.replaces {
            return text_array(&found.expand(&text_of(&given, "a replacement")?, &names)?);
        }
        let fact = |&code: &i64| match code {
            0 | 1 => Ok(found.extent(0)[code as usize]),
            2 => Ok(block_number),
            3 => Ok(pattern),
            _ => Err(Error::domain("the codes of ⎕S are 0 to 3")),
        };
        Ok(Array::new(given.shape(), given.to_ints("the codes of ⎕S")?.iter().map(fact).collect::<Result<_>>()?))
    }
}

fn apply(
    cx: &Context,
    patterns: &Array,
    transform: Transform<'_>,
    replaces: bool,
    options: &[Array],
    a: Option<Array>,
    w: Array,
) -> Result<Array> {
    if a.is_some() || (w.kind().is_numeric() && !w.is_empty()) {
        return Err(Error::nonce("⎕R and ⎕S on tied files are not supported"));
    }
    if w.rank() > 1 {
        return Err(Error::rank("⎕R and ⎕S need text or a vector of lines"));
    }
    let (options, sources) = (Options::read(options, &OPTIONS)?, texts(patterns, "a pattern")?);
    let mode = options.choice("Mode", &["L", "D", "M"])?;
    let flags = [
        ('i', options.flag("IC", false)?),
        ('s', options.flag("DotAll", false)?),
        ('U', !options.flag("Greedy", true)?),
        ('m', mode == "M"),
    ];
    let flags: String = flags.iter().filter(|flag| flag.1).map(|flag| format!("(?{})", flag.0)).collect();
    let (is_regex, is_unicode, dot_all) =
        (options.flag("Regex", true)?, options.flag("UCP", false)?, options.flag("DotAll", false)?);
    let compile = |source: &String| {
        let source = if is_regex { source.into() } else { fancy_regex::escape(source) };
        let source = if is_unicode { source.into_owned() } else { ascii_classes(&source) };
        Regex::new(&format!("{flags}{}", if dot_all { source } else { dot_stops_at_returns(&source) })).map_err(failed)
    };
    if matches!(transform, Transform::Given(given) if !given.is_simple() && given.len() != 1 && given.len() != sources.len())
    {
        return Err(Error::length("give one transformation, or one for each pattern"));
    }
    let limit = options.get("ML").map_or(Ok(0), |limit| limit.to_int("ML"))?;
    let overlaps = options.flag("OM", false)?;
    if overlaps && replaces {
        return Err(Error::domain("⎕R cannot replace overlapping matches"));
    }
    let matcher = Matcher {
        patterns: sources.iter().map(compile).collect::<Result<_>>()?,
        sources,
        transform,
        replaces,
        overlaps,
        limit,
    };

    let line_end = match options.choice("EOL", &["CRLF", "LF", "CR"])? {
        "LF" => "\n",
        "CR" => "\r",
        _ => "\r\n",
    };
    let document = one_text(&w, "the text", line_end)?;
    // Each block, and the line end after it.
    let blocks: &mut dyn Iterator<Item = _> =
        if mode == "L" { &mut lines(&document) } else { &mut std::iter::once((&document[..], "")) };
    let (mut replaced, mut results) = (String::new(), Vec::new());
    for (number, (block, end)) in blocks.enumerate().filter(|_| w.is_simple() || !w.is_empty()) {
        let mut copied = 0;
        for found in matcher.matches(block, number)? {
            match matcher.result(cx, &found) {
                Err(error) if error.is_no_result() && !replaces => {}
                result if replaces => {
                    push_str(&mut replaced, &block[copied..found.whole.start])?;
                    push_str(&mut replaced, &one_text(&result?, "a replacement", line_end)?)?;
                    copied = found.whole.end;
                }
                result => memory::push(&mut results, result?)?,
            }
        }
        push_str(&mut replaced, &block[copied..])?;
        push_str(&mut replaced, end)?;
    }
    Ok(match (options.choice("ResultText", &["Implied", "Simple", "Nested"])?, w.is_simple()) {
        _ if !replaces => Array::vector(results),
        (_, false) if w.is_empty() => w,
        ("Simple", _) | ("Implied", true) => text_array(&replaced)?,
        _ => Array::vector(memory::try_collect(lines(&replaced).map(|line| text_array(line.0)))?),
    })
}

/// Dyalog's `.` stops at any line end, where Rust's stops only at a line feed.
fn dot_stops_at_returns(pattern: &str) -> String {
    let (mut result, mut chars, mut classes) = (String::new(), pattern.chars(), 0_usize);
    while let Some(character) = chars.next() {
        match character {
            '\\' => result.extend([character].into_iter().chain(chars.next())),
            '.' if classes == 0 && !pattern.contains("(?s") => result += r"[^\r\n]",
            _ => {
                classes = (classes + usize::from(character == '[')).saturating_sub(usize::from(character == ']'));
                result.push(character);
            }
        }
    }
    result
}
