//! Between text and values: verify and fix input, and format as a matrix.

use crate::array::{Decimal, Kind, Scalar, item_count, text_array, text_of};
use crate::base::memory;
use crate::prim::mixed::{functions, mix, require_vector};
use crate::system::display::Format;
use crate::{Array, Context, Function, Result};
use std::borrow::Cow;

functions! {
    /// `⎕OR`
    Representation { monadic: |cx, w| crate::program::names::object_representation(cx, &super::Format, w) }
    /// `⎕VFI`: which fields of a text are numbers, and their values.
    Vfi {
        monadic: |cx, w| match plain_number(cx, &w) {
            // Programs often split their text first, and call this for each field.
            Some(number) => {
                let values = number.ravelled_short().unwrap_or_else(|| Array::tuple([number]));
                Ok(Array::tuple([Array::of_bits(1, 1), values]))
            }
            None => verify(cx, input(&w)?.split(' ').filter(|field| !field.is_empty())),
        },
        dyadic: |cx, a, w| {
            let (separators, text) = (input(&a)?, input(&w)?);
            let fields = text.split(|letter| separators.contains(letter)).filter(|_| !text.is_empty());
            verify(cx, fields.map(|field| field.trim_matches(' ')))
        },
    }
    /// A literal with more digits than a float has, or beyond the range of one.
    LongNumber {
        monadic: |cx, w| {
            let text = input(&w)?;
            let decimal = || Decimal::read(&text).filter(|_| cfg!(feature = "decimal")).map(Array::from);
            number_in_force(cx, &text).or_else(decimal).ok_or_else(|| crate::Error::domain("the number is too large"))
        },
    }
    /// `⎕FMT`: the display of an array, as a character matrix.
    Fmt {
        monadic: format_matrix,
        dyadic: |cx, a, w| crate::system::display::report(cx, &a, &w),
    }
}

fn input(w: &Array) -> Result<Cow<'_, str>> {
    require_vector(w, "an argument of ⎕VFI")?;
    match Some(w.data().raw::<u8>()).filter(|bytes| w.kind() == Kind::Char8 && bytes.is_ascii()).map(str::from_utf8) {
        Some(Ok(text)) => Ok(text.into()),
        _ => text_of(w, "an argument of ⎕VFI").map(Cow::Owned),
    }
}

/// The value of a vector of a few digits, with at most a point among them.
#[inline]
pub(super) fn plain_number(cx: &Context, text: &Array) -> Option<Array> {
    (text.kind() == Kind::Char8 && text.rank() == 1 && !cx.settings().is_decimal)
        .then(|| plain_decimal(text.data().raw()))?
}

/// The digits and the power of ten are both exact as floats, so their quotient is the nearest to the number.
fn plain_decimal(text: &[u8]) -> Option<Array> {
    (text.len() <= 15 && text.last()?.is_ascii_digit()).then_some(())?;
    let (mut digits, mut scale) = (0, None);
    for &byte in text {
        match (byte, scale) {
            (b'0'..=b'9', _) => (digits, scale) = (10 * digits + i64::from(byte - b'0'), scale.map(|scale| 10 * scale)),
            (b'.', None) => scale = Some(1_i64),
            _ => return None,
        }
    }
    Some(scale.map_or(Array::int(digits), |scale| Array::float(digits as f64 / scale as f64)))
}

fn verify<'a>(cx: &Context, fields: impl Iterator<Item = &'a str>) -> Result<Array> {
    let (mut valid, mut values) = (Vec::new(), Vec::new());
    for field in fields {
        memory::require(2 * field.len())?;
        let number = if field.is_empty() { Some(Array::int(0)) } else { number_in_force(cx, field) };
        memory::push(&mut valid, number.is_some())?;
        memory::push(&mut values, number.unwrap_or(Array::int(0)))?;
    }
    Ok(Array::strand([Array::vector(valid), Array::vector(values)]))
}

fn number_in_force(cx: &Context, field: &str) -> Option<Array> {
    let decimal = (cx.settings().is_decimal && !field.contains(['-', '+'])).then(|| Decimal::read(field));
    decimal.flatten().map(Array::from).or_else(|| number(field))
}

/// A number as JSON and CSV write it, in the type that `⎕FR` gives.
#[cfg(any(feature = "csv", feature = "json"))]
pub(super) fn imported_number(text: &str, is_decimal: bool) -> Option<Array> {
    let float = || text.parse::<f64>().ok();
    text.parse().ok().map(Array::int).or_else(|| match is_decimal {
        true => float().and(Decimal::read(text.trim_start_matches('+'))).map(Array::from),
        // APL has no negative zero, and adding 0 removes it.
        false => float().filter(|value| value.is_finite()).map(|value| Array::float(value + 0.0)),
    })
}

fn number(field: &str) -> Option<Array> {
    if let Some(number) = plain_decimal(field.as_bytes()) {
        return Some(number);
    }

    let Some((re, im)) = field.split_once(['J', 'j']) else { return real(field).map(Array::from) };
    match (real(re)?, real(im)?) {
        (re, Scalar::Int(0)) => Some(re.into()),
        (re, im) => Some(Array::complex(re.to_float()?, im.to_float()?)),
    }
}

fn real(text: &str) -> Option<Scalar> {
    // Rust would also take signs and words such as "inf", which are not APL numbers.
    if !text.chars().all(|letter| letter.is_ascii_digit() || "¯.Ee".contains(letter)) {
        return None;
    }
    let text = if text.is_ascii() { Cow::Borrowed(text) } else { text.replace('¯', "-").into() };
    let float = || text.parse().ok().filter(|value: &f64| value.is_finite()).map(Scalar::Float);
    text.parse().ok().map(Scalar::Int).or_else(float)
}

/// `line` as a terminal shows it, where a backspace lets the next character take the place of the last.
fn overstruck(line: &str) -> Cow<'_, str> {
    if !line.contains('\u{8}') {
        return line.into();
    }
    let (mut cells, mut position) = (Vec::new(), 0_usize);
    for character in line.chars() {
        match cells.get_mut(position) {
            _ if character == '\u{8}' => {}
            Some(cell) => *cell = character,
            None => cells.push(character),
        }
        position = if character == '\u{8}' { position.saturating_sub(1) } else { position + 1 };
    }
    String::from_iter(cells).into()
}

fn format_matrix(cx: &Context, w: Array) -> Result<Array> {
    let formatted = Format.monadic(cx, w)?;
    let (&width, frame) = formatted.shape().split_last().unwrap_or((&1, &[]));
    if frame.contains(&0) {
        return Ok(Array::empty(&[0, width], ' '.into()));
    }
    let is_control = |item: Array| matches!(item.as_char(), Some('\r' | '\n' | '\u{8}'));
    if frame.len() <= 1 && !formatted.is_empty() && !formatted.items().any(is_control) {
        return formatted.clone().reshaped(&[formatted.len() / width, width]);
    }
    let mut lines = memory::reserve(item_count(frame)?)?;
    for row in 0..frame.iter().product() {
        // A blank line goes between planes, one more between groups of planes, and so on.
        let breaks = (1..frame.len()).filter(|&axis| row > 0 && row % frame[axis..].iter().product::<usize>() == 0);
        let cells = formatted.gather(&[width], row * width..(row + 1) * width)?;
        for line in breaks.map(|_| "").chain(text_of(&cells, "a format")?.split(['\r', '\n'])) {
            memory::push(&mut lines, text_array(&overstruck(line))?)?;
        }
    }
    mix(&[lines.len()], lines)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_decimals_are_read_as_any_other_number_is() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut text: String = (0..rng.usize(1..15)).map(|_| rng.digit(10)).collect();
            text.insert(rng.usize(..text.len()), rng.choice(['.', '.', '7']).unwrap());
            assert_eq!(plain_decimal(text.as_bytes()), real(&text).map(Array::from), "{text}");
        }
        assert!(["", ".", "1.2.3", "1 2", "1e3"].iter().all(|text| plain_decimal(text.as_bytes()).is_none()));
    }
}
