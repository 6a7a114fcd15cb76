//! Decode and encode. Integers have loops of their own; other numbers, and overflow, go through the scalar functions.

use super::argument::{at_least_vector, misfit, no_inverse};
use super::axis::span;
use super::functions;
use super::join::concatenate;
use super::reshape::reshape;
use crate::array::{Kind, item_count};
use crate::prim::{Divide, Minus, Plus, Residue, Times};
use crate::{Array, Context, Error, Function, Result, Settings, memory};

functions! {
    /// `⊥`: decode.
    Decode {
        dyadic: |cx, a, w| decode(cx, at_least_vector(a)?, at_least_vector(w)?),
        inverse: |cx, a, w| {
            let radix = a.ok_or_else(|| no_inverse("⊥"))?;
            encode(cx, &if radix.rank() == 0 { enough_digits(radix, &w)? } else { radix }, &w)
        },
    }
    /// `⊤`: encode.
    Encode {
        dyadic: |cx, a, w| encode(cx, &a, &w),
        identity: |_, _| Ok(Array::int(0)),
        inverse: |cx, a, w| Decode.dyadic(cx, a.ok_or_else(|| no_inverse("⊤"))?, w),
    }
}

fn require_numbers(glyph: &str, a: &Array, w: &Array) -> Result<()> {
    if [a, w].iter().all(|side| side.is_numeric() || side.is_empty()) {
        return Ok(());
    }
    Err(Error::domain(format!("the arguments of {glyph} must be simple numeric arrays")))
}

/// `radix`, repeated for each digit that the largest item of `w` needs.
fn enough_digits(radix: Array, w: &Array) -> Result<Array> {
    let base = radix.to_floats("the radix")?[0];
    let values = w.to_floats("the argument of the inverse of ⊥")?;
    if base <= 1.0 || values.iter().any(|&value| value < 0.0) {
        return Err(no_inverse("⊥"));
    }
    if let (Some(base), true) = (radix.integer(), w.data().are_integers()) {
        let largest = w.items().filter_map(|item| item.integer()).fold(1, i64::max);
        return reshape(&[largest.ilog(base) as usize + 1], radix);
    }
    let largest = values.iter().copied().fold(1.0, f64::max);
    let estimate = largest.log(base).round();
    reshape(&[estimate as usize + usize::from(base.powf(estimate) <= largest)], radix)
}

fn decode(cx: &Context, a: Array, w: Array) -> Result<Array> {
    require_numbers("⊥", &a, &w)?;
    let (frame, cell) = (&a.shape()[..a.rank() - 1], &w.shape()[1..]);
    let (radices, digits) = (a.shape()[a.rank() - 1], w.tally());
    if radices != digits && radices != 1 && digits != 1 {
        return Err(Error::length(misfit("⊥", a.shape(), w.shape())));
    }
    let places = if radices == 1 { digits } else { radices };
    let shape = [frame, cell].concat();
    if item_count(&shape)? == 0 || places == 0 {
        return reshape(&shape, Array::int(0));
    }
    let radix_at = |row: usize, place: usize| row * radices + place.min(radices - 1);
    let size = span(cell);
    if a.kind().max(w.kind()) <= Kind::I64 {
        let (a, w) = (a.to_ints("a radix")?, w.to_ints("a digit")?);
        let mut totals = memory::collect(span(&shape), std::iter::repeat_n(0_i64, span(&shape)))?;
        let exact = totals.chunks_exact_mut(size).enumerate().try_for_each(|(row, totals)| {
            (0..places).try_for_each(|place| {
                let radix = a[radix_at(row, place)];
                totals.iter_mut().zip(&w[place.min(digits - 1) * size..]).try_for_each(|(total, &digit)| {
                    *total = total.checked_mul(radix)?.checked_add(digit)?;
                    Some(())
                })
            })
        });
        if exact.is_some() {
            return Ok(Array::new(&shape, totals));
        }
    }
    let mut rows = memory::reserve(span(frame))?;
    for row in 0..span(frame) {
        rows.push((1..places).try_fold(w.cell(cell, 0)?, |total, place| {
            let scaled = Times.dyadic(cx, a.item(radix_at(row, place)), total)?;
            Plus.dyadic(cx, scaled, w.cell(cell, place.min(digits - 1))?)
        })?);
    }
    concatenate(&shape, &rows)
}

fn encode(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    require_numbers("⊤", a, w)?;
    let shape = [a.shape(), w.shape()].concat();
    if item_count(&shape)? == 0 {
        return reshape(&shape, Array::int(0));
    }
    if w.kind() == Kind::Nested {
        // Each wide integer must take the loop for integers, where no step can overflow.
        let mut encoded = memory::reserve(w.len())?;
        w.items().try_for_each(|value| encode(cx, a, &value).map(|digits| encoded.push(digits)))?;
        let digits = (0..a.len()).flat_map(|place| encoded.iter().map(move |digits| digits.item(place)));
        return Ok(Array::new(&shape, memory::collect(span(&shape), digits)?));
    }
    let columns = a.len() / a.tally();
    if a.data().are_integers()
        && w.data().are_integers()
        && let Some(digits) = encode_ints(&a.to_ints("a radix")?, columns, &w.to_ints("a value")?, span(&shape))?
    {
        return Ok(Array::new(&shape, digits));
    }
    // Encode is exact, though residue is tolerant.
    let exact = Context::new();
    exact.settings.set(Settings { tolerance: 0.0, ..cx.settings() });
    let mut digits = memory::collect(a.len(), a.items())?;
    for column in 0..columns {
        let mut rest = w.clone();
        for (place, slot) in digits[column..].iter_mut().step_by(columns).enumerate().rev() {
            let radix = slot.clone();
            *slot = Residue.dyadic(&exact, radix.clone(), rest.clone())?;
            if place > 0 {
                rest = Minus.dyadic(&exact, rest, slot.clone())?;
                if radix != Array::int(0) {
                    rest = Divide.dyadic(&exact, rest, radix)?;
                }
            }
        }
    }
    concatenate(&shape, &digits)
}

/// The `count` digits of `values`, unless a radix is negative.
fn encode_ints(radices: &[i64], columns: usize, values: &[i64], count: usize) -> Result<Option<Vec<i64>>> {
    if radices.iter().any(|&radix| radix < 0) {
        return Ok(None);
    }
    let mut digits = memory::collect(count, std::iter::repeat_n(0, count))?;
    for column in 0..columns {
        let mut rest = memory::collect(values.len(), values.iter().copied())?;
        for (row, &radix) in digits.chunks_exact_mut(values.len()).zip(radices).skip(column).step_by(columns).rev() {
            for (digit, rest) in row.iter_mut().zip(&mut rest) {
                (*digit, *rest) = match radix {
                    0 => (*rest, 0),
                    _ if radix & (radix - 1) == 0 => (*rest & (radix - 1), *rest >> radix.trailing_zeros()),
                    _ => (rest.rem_euclid(radix), rest.div_euclid(radix)),
                };
            }
        }
    }
    Ok(Some(digits))
}
