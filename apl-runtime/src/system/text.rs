//! Between text and values: verify and fix input, and format as a matrix.

use crate::array::{Kind, Scalar, item_count};
use crate::display::Format;
use crate::prim::mixed::{functions, mix, require_vector};
use crate::{Array, Context, Error, Function, Result, memory};
use std::borrow::Cow;

functions! {
    /// `⎕VFI`: which fields of a text are numbers, and their values.
    Vfi {
        monadic: |_, w| match input(&w)? {
            text if !text.is_empty() && !text.contains(' ') => verify_one(&text),
            text => verify(text.split(' ').filter(|field| !field.is_empty())),
        },
        dyadic: |_, a, w| {
            let (separators, text) = (input(&a)?, input(&w)?);
            let fields = text.split(|letter| separators.contains(letter)).filter(|_| !text.is_empty());
            verify(fields.map(|field| field.trim_matches(' ')))
        },
    }
    /// `⎕FMT`: the display of an array, as a character matrix.
    Fmt {
        monadic: format_matrix,
        dyadic: |_, _, _| Err(Error::nonce("⎕FMT with a format specification")),
    }
}

fn input(w: &Array) -> Result<Cow<'_, str>> {
    require_vector(w, "an argument of ⎕VFI")?;
    match Some(w.data().raw::<u8>()).filter(|bytes| w.kind() == Kind::Char8 && bytes.is_ascii()).map(str::from_utf8) {
        Some(Ok(text)) => Ok(text.into()),
        _ => memory::text_of(w, "an argument of ⎕VFI").map(Cow::Owned),
    }
}

/// Programs often split their text first, and call `⎕VFI` for each field.
fn verify_one(field: &str) -> Result<Array> {
    memory::require(2 * field.len())?;
    let number = number(field);
    let items = [number.is_some().into(), number.unwrap_or(Array::int(0))];
    Ok(Array::nested(&[2], items.map(|item| Array::nested(&[1], [item]))))
}

fn verify<'a>(fields: impl Iterator<Item = &'a str>) -> Result<Array> {
    let (mut valid, mut values) = (Vec::new(), Vec::new());
    for field in fields {
        memory::require(2 * field.len())?;
        let number = if field.is_empty() { Some(Array::int(0)) } else { number(field) };
        memory::push(&mut valid, number.is_some())?;
        memory::push(&mut values, number.unwrap_or(Array::int(0)))?;
    }
    Ok(Array::strand([Array::vector(valid), Array::vector(values)]))
}

fn number(field: &str) -> Option<Array> {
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

fn format_matrix(cx: &Context, w: Array) -> Result<Array> {
    let formatted = Format.monadic(cx, w)?;
    let (&width, frame) = formatted.shape().split_last().unwrap_or((&1, &[]));
    if frame.contains(&0) {
        return Ok(Array::empty(&[0, width], ' '.into()));
    }
    let mut lines = memory::reserve(item_count(frame)?)?;
    for row in 0..frame.iter().product() {
        // A blank line goes between planes, one more between groups of planes, and so on.
        let breaks = (1..frame.len()).filter(|&axis| row > 0 && row % frame[axis..].iter().product::<usize>() == 0);
        let cells = formatted.gather(&[width], row * width..(row + 1) * width)?;
        for line in breaks.map(|_| "").chain(memory::text_of(&cells, "a format")?.split(['\r', '\n'])) {
            memory::push(&mut lines, memory::text_array(line)?)?;
        }
    }
    mix(&[lines.len()], lines)
}
