//! Code points, encodings and letter case.

use crate::array::{Char32, Draft, Kind, Scalar, text_array, text_of};
use crate::base::memory;
use crate::prim::mixed::{functions, require_vector};
use crate::{Array, Error, Result};

functions! {
    /// `⎕UCS`: characters to code points, or to the units of an encoding, and back.
    Ucs {
        monadic: |_, w| convert(&w),
        dyadic: |_, a, w| transcode(&a, &w),
        inverse: |cx, a, w| Self.call(cx, a, w),
    }
    /// `⎕C`: folds case, or with 1 or ¯1 on the left maps to upper or lower case.
    Case {
        monadic: |_, w| map_characters(&w, fold),
        dyadic: |_, a, w| match a.to_int("the left argument of ⎕C")? {
            1 => map_characters(&w, upper),
            -1 => map_characters(&w, lower),
            -3 => map_characters(&w, fold),
            _ => Err(Error::domain("the left argument of ⎕C must be 1, ¯1 or ¯3")),
        },
    }
}

/// Between characters and integers of one width, once the code points are known to fit both.
fn convert_flat(w: &Array) -> Result<Option<Array>> {
    let reinterpreted = |w: &Array, kind| Array::from_bytes(kind, w.shape(), w.data().raw());
    const TYPES: [(Kind, Kind); 3] = [(Kind::I8, Kind::Char8), (Kind::I16, Kind::Char16), (Kind::I32, Kind::Char32)];
    let Some((0.., most)) = w.data().range().filter(|_| w.rank() > 0) else { return Ok(None) };
    let Some((numbers, text)) = TYPES.into_iter().find(|types| most <= types.0.limits().1) else { return Ok(None) };
    Ok(match w.kind().is_text() {
        true => Some(reinterpreted(&w.clone().stored_as(text)?, numbers)?),
        false if Char32::new(most).is_some() => Some(reinterpreted(&w.clone().stored_as(numbers)?, text)?.narrowed()),
        false => None,
    })
}

fn convert(w: &Array) -> Result<Array> {
    match w.as_scalar() {
        Some(Scalar::Char(point)) => return Ok(Array::int(point.0.into())),
        Some(Scalar::Int(point)) if let Some(point) = Char32::new(point) => return Ok(Array::point(point)),
        _ if let Some(converted) = convert_flat(w)? => return Ok(converted),
        _ => {}
    }
    if w.fill()? == Array::from(' ') {
        let points = w.to_points("the argument of ⎕UCS")?;
        return Ok(Array::new(w.shape(), memory::collect(w.len(), points.iter().map(|point| i64::from(point.0)))?));
    }
    let points = w.to_ints("the argument of ⎕UCS")?;
    let letters = narrowed(&points, Char32::new)?;
    let letters = letters.ok_or_else(|| Error::domain("⎕UCS needs code points, from 0 to 1114111"))?;
    Ok(Array::new(w.shape(), letters).narrowed())
}

/// `None` unless every one of `units` is in the range of `narrow`.
fn narrowed<T>(units: &[i64], narrow: impl Fn(i64) -> Option<T>) -> Result<Option<Vec<T>>> {
    let items = memory::collect(units.len(), units.iter().map_while(|&unit| narrow(unit)))?;
    Ok((items.len() == units.len()).then_some(items))
}

fn transcode(a: &Array, w: &Array) -> Result<Array> {
    require_vector(w, "the right argument of ⎕UCS")?;
    let (name, unit_type) = if a.is_simple() { (a.clone(), None) } else { (a.first(), a.items().nth(1)) };
    let name = name.to_text("the name of an encoding")?;
    let signed = match unit_type.map_or(Ok(0), |unit_type| unit_type.to_int("the type of a code unit"))? {
        0 => false,
        83 if name == "UTF-8" => true,
        _ => return Err(Error::domain("the type of a code unit must be 0, or 83 with UTF-8")),
    };
    let text = w.kind().is_text().then(|| text_of(w, "the right argument of ⎕UCS")).transpose()?;
    let byte = |byte: u8| if signed { i64::from(byte as i8) } else { byte.into() };
    let decoded = match (name.as_str(), text) {
        ("UTF-8", Some(text)) => return Ok(Array::vector(memory::collect(text.len(), text.bytes().map(byte))?)),
        ("UTF-16", Some(text)) => {
            return Ok(Array::vector(memory::collect(
                text.encode_utf16().count(),
                text.encode_utf16().map(i64::from),
            )?));
        }
        ("UTF-32", Some(_)) => return convert(w)?.reshaped(&[w.len()]),
        ("UTF-32", None) => {
            let letters = narrowed(&w.to_ints("code units")?, |unit| Char32::new(unit)?.to_char())?;
            letters.map(String::from_iter)
        }
        ("UTF-8", None) => {
            let bytes = narrowed(&w.to_ints("code units")?, |unit| (-128..256).contains(&unit).then_some(unit as u8))?;
            bytes.and_then(|bytes| String::from_utf8(bytes).ok())
        }
        ("UTF-16", None) => {
            let units = narrowed(&w.to_ints("code units")?, |unit| unit.try_into().ok())?;
            // A unit is at most three bytes, in a buffer that doubles.
            memory::require(4 * w.len())?;
            units.and_then(|units| String::from_utf16(&units).ok())
        }
        _ => return Err(Error::domain(format!("the encoding must be UTF-8, UTF-16 or UTF-32, not {name}"))),
    };
    text_array(&decoded.ok_or_else(|| Error::domain(format!("the right argument of ⎕UCS is not valid {name}")))?)
}

/// The one character that `letter` maps to, or `letter` itself where the mapping would change the length.
fn single(letter: char, mut mapped: impl ExactSizeIterator<Item = char>) -> char {
    if mapped.len() == 1 { mapped.next().unwrap_or(letter) } else { letter }
}

pub(super) fn upper(letter: char) -> char {
    single(letter, letter.to_uppercase())
}

pub(super) fn lower(letter: char) -> char {
    single(letter, letter.to_lowercase())
}

/// Going through upper case merges variants such as the two sigmas. Unicode keeps the dotless i apart.
pub(super) fn fold(letter: char) -> char {
    match letter {
        '\0'..='\x7f' => letter.to_ascii_lowercase(),
        'ı' => letter,
        _ => lower(upper(letter)),
    }
}

fn map_characters(w: &Array, map: fn(char) -> char) -> Result<Array> {
    const ONES: u128 = u128::MAX / 255;
    let is_upper = || map('a') == 'A';
    match w.as_scalar() {
        _ if let Some(letter) = w.as_char() => Ok(map(letter).into()),
        None if let Some(items) = w.short_items().filter(|items| w.kind() == Kind::Char8 && items & ONES << 7 == 0) => {
            // A sum reaches a byte's top bit from the first letter on, and another does after the last.
            let first = u128::from(if is_upper() { b'a' } else { b'A' });
            let letters = (items + (0x80 - first) * ONES) & !(items + (0x80 - first - 26) * ONES) & ONES << 7;
            Ok(Array::short(Kind::Char8, w.len(), items ^ letters >> 2).unwrap_or_else(|| w.clone()))
        }
        None if w.kind() == Kind::Char8 && w.data().raw::<u8>().is_ascii() => {
            let mut draft = Draft::copy_of(w, Kind::Char8)?;
            if is_upper() {
                draft.items::<u8>().make_ascii_uppercase()
            } else {
                draft.items::<u8>().make_ascii_lowercase()
            }
            Ok(draft.finish())
        }
        None if !w.kind().is_numeric() => {
            let items = memory::with_stack(|| memory::try_collect(w.items().map(|item| map_characters(&item, map))))?;
            Ok(w.derive(w.shape(), items))
        }
        _ => Ok(w.clone()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_vectors_change_case_as_their_items_do() {
        for (first, map) in (0..=245_u8).flat_map(|first| [fold, upper, lower].map(|map| (first, map))) {
            let letters = (first..=first + 10).map(char::from);
            let expected = Array::vector(letters.clone().map(map).collect());
            assert_eq!(map_characters(&Array::vector(letters.collect()), map), Ok(expected));
        }
    }
}
