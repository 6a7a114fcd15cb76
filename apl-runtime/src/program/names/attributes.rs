//! `⎕AT` and `⎕ATX`. Nothing records who wrote a function, or when, so those attributes have their defaults.

use super::entry::Entry;
use super::listing::{size, tenths, text_vectors};
use super::lookup::find;
use super::paths::{locate, names_in};
use crate::array::text_of;
use crate::base::memory;
use crate::prim::mixed::{functions, mix};
use crate::{Array, Context, Error, Result};
use apl_language::{Class, Style};

functions! {
    /// `⎕AT`
    Attributes {
        monadic: |cx, w| attributes(cx, None, &w),
        dyadic: |cx, a, w| attributes(cx, Some(a.to_int("the left argument of ⎕AT")?), &w),
    }
    /// `⎕ATX`
    ExtendedAttributes { dyadic: extended }
}

/// The name of each line of `w`, and what it has.
fn entries(cx: &Context, w: &Array) -> Result<Vec<(String, Option<Entry>)>> {
    let sight = cx.take_sight();
    let entry =
        |path: &str| locate(cx, &cx.here(), path, sight).and_then(|(space, name, sight)| find(cx, &space, name, sight));
    Ok(names_in(w, "⎕AT")?
        .iter()
        .map(|path| (path.trim().into(), entry(path.trim()).map(|found| found.entry)))
        .collect())
}

/// The kind of result, the valence, and the number of operands.
fn syntax(entry: Option<&Entry>) -> Result<[i64; 3]> {
    let Some(value) = entry.and_then(|entry| entry.value.as_ref()) else { return Ok([0; 3]) };
    let Some(definition) = value.as_code().map(|code| &code.definition) else { return Ok([1, 0, 0]) };
    let operands = match definition.class {
        Class::MonadicOperator => 1,
        Class::DyadicOperator => 2,
        _ => 0,
    };
    if definition.style != Style::Tradfn {
        return Ok([1, -2, operands]);
    }
    let text = text_of(&definition.text, "a function's text")?;
    let header = text.split([';', '⍝', '\n']).next().unwrap_or_default().trim();
    let (result, call) =
        header.split_once('←').map_or((0, header), |(result, call)| (if result.contains('{') { -1 } else { 1 }, call));
    let (mut depth, mut parts, mut in_name) = (0, 0, false);
    for character in call.chars() {
        let is_name = !character.is_whitespace() && !"(){}".contains(character);
        parts += i64::from(depth == 0 && ("({".contains(character) || (is_name && !in_name)));
        depth += i32::from("({".contains(character)) - i32::from(")}".contains(character));
        in_name = is_name;
    }
    Ok([result, if call.trim_start().starts_with('{') { -2 } else { parts - 1 }, operands])
}

fn attributes(cx: &Context, kind: Option<i64>, w: &Array) -> Result<Array> {
    let row = |(_, entry): &(String, Option<Entry>)| {
        let (syntax, bytes) =
            (syntax(entry.as_ref())?, entry.iter().flat_map(|entry| &entry.value).map(size).sum::<usize>());
        Ok(match kind {
            None => Array::strand([Array::ints(&syntax), Array::ints(&[0; 7]), Array::ints(&[0; 4]), "".into()]),
            Some(1) => Array::ints(&syntax.map(i64::abs)),
            Some(2) => Array::ints(&[0; 7]),
            Some(3) => Array::ints(&[0; 4]),
            Some(4) => Array::ints(&[bytes as i64; 2]),
            Some(_) => return Err(Error::domain("the left argument of ⎕AT must be from 1 to 4")),
        })
    };
    let rows = entries(cx, w)?.iter().map(row).collect::<Result<Vec<_>>>()?;
    mix(&[rows.len()][..usize::from(w.rank() > 1 || !w.kind().is_text())], rows)
}

fn attribute(name: &str, entry: Option<&Entry>, code: &Array) -> Result<Array> {
    let (class, value) = (entry.map_or(0, tenths), entry.and_then(|entry| entry.value.as_ref()));
    Ok(match code.to_int("the left argument of ⎕ATX")? {
        0 => name.into(),
        code @ 10..=12 => syntax(entry.filter(|_| matches!(class / 10, 3 | 4)))?[code as usize - 10].into(),
        20 | 50..=52 => "".into(),
        21 | 54 | 55 => Array::int(0),
        22 | 53 => Array::zilde(),
        23 => Array::int(value.map_or(0, size) as i64),
        30..=32 => Array::int(if matches!(class, 31 | 41) { 1 } else { -1 }),
        40 => Array::int(class / 10),
        41 => Array::int(class % 10),
        42 => Array::float(class as f64 / 10.0),
        60..=62 => {
            let definition =
                value.and_then(Array::as_code).map(|code| &code.definition).filter(|found| found.style != Style::Tacit);
            let text = definition.map_or(Ok(String::new()), |found| text_of(&found.text, "a function's text"))?;
            text_vectors(text.lines())
        }
        code => return Err(Error::domain(format!("⎕ATX has no attribute {code}"))),
    })
}

fn extended(cx: &Context, a: Array, w: Array) -> Result<Array> {
    let of_name = |(name, entry): &(String, Option<Entry>), codes: &Array| match codes.rank() {
        0 => attribute(name, entry.as_ref(), codes),
        _ => memory::try_collect(codes.items().map(|code| attribute(name, entry.as_ref(), &code))).map(Array::strand),
    };
    match &entries(cx, &w)?[..] {
        [only] if w.kind().is_text() => of_name(only, &a),
        [only] if w.rank() == 0 => of_name(only, &a).map(Array::enclose),
        all => {
            let of_code =
                |code: Array| memory::try_collect(all.iter().map(|each| of_name(each, &code))).map(Array::strand);
            if a.rank() == 0 { of_code(a) } else { memory::try_collect(a.items().map(of_code)).map(Array::strand) }
        }
    }
}
