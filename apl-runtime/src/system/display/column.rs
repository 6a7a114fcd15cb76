//! The numbers of one column, aligned on their decimal points.

use super::decimal::Decimal;
use crate::array::Scalar;
use crate::base::memory;
use crate::{Array, Result};

/// The precision for the simple items of `w`. Dyalog ignores `⎕PP` for what it stores as integers, which have 32 bits.
pub(super) fn precision_for(w: &Array, precision: usize) -> usize {
    const INTEGER_DIGITS: usize = 10;
    let is_integer = |item: Array| {
        item.as_decimal().is_none()
            && item
                .as_scalar()
                .and_then(Scalar::to_complex)
                .is_none_or(|z| z.im == 0.0 && f64::from(z.re as i32) == z.re)
    };
    if precision < INTEGER_DIGITS && w.items().all(is_integer) { INTEGER_DIGITS } else { precision }
}

/// The text of each of `numbers`, padded on the right so that right-justifying them aligns them.
pub(super) fn aligned(numbers: &[Scalar], precision: usize) -> Result<Vec<String>> {
    let imaginary = |number: &Scalar| number.to_complex().map(|z| z.im).filter(|&part| part != 0.0);
    let reals =
        memory::collect(numbers.len(), numbers.iter().map(|&number| Decimal::new(number).at_precision(precision)))?;
    let is_complex = numbers.iter().any(|number| imaginary(number).is_some());
    // One scaled number makes a real column scaled throughout, with mantissas of one length.
    let all_scaled = !is_complex && reals.iter().any(|(_, is_scaled)| *is_scaled);
    let mantissa_places = reals.iter().map(|(real, _)| real.places(true)).max().unwrap_or(0);
    let alone = |(part, is_scaled): &(Decimal, bool)| part.text(*is_scaled, part.places(*is_scaled), usize::MAX);
    let texts = numbers.iter().zip(&reals).map(|(number, real)| match imaginary(number) {
        Some(part) => alone(real) + "J" + &alone(&Decimal::from_float(part).at_precision(precision)),
        None if all_scaled => real.0.text(true, mantissa_places, usize::MAX),
        None => alone(real),
    });
    let mut texts = memory::collect(numbers.len(), texts)?;
    let marks: &[char] = if is_complex { &['J'] } else { &['.', 'E'] };
    let tail = |text: &String| text.chars().skip_while(|char| !marks.contains(char)).count();
    let longest = texts.iter().map(tail).max().unwrap_or(0);
    for text in &mut texts {
        memory::push_chars(text, std::iter::repeat_n(' ', longest - tail(text)))?;
    }
    Ok(texts)
}
