//! What scalar functions give, or are sure to refuse.

use super::array::{Element, Facts, Finding, Shape, lengths_differ, require};
use super::requirements::{Assumed, require_booleans};
use apl_language::{ErrorKind, Method, Primitive, Yields};
use std::fmt::Display;

/// The shape that a scalar function or `¨` gives.
pub(super) fn conform(glyph: impl Display, a: &Facts, w: &Facts) -> Finding<Option<Shape>> {
    let (Some(left), Some(right)) = (&a.shape, &w.shape) else { return Ok(None) };
    if a.is_plural() && w.is_plural() {
        let misfit = || format!("`{glyph}` cannot pair shapes {} and {}", a.shown(), w.shown());
        require(left.len() == right.len(), ErrorKind::Rank, misfit)?;
        require(!lengths_differ(left, right), ErrorKind::Length, misfit)?;
    }
    Ok(match (a.count() == Some(1), w.count() == Some(1)) {
        _ if left.is_empty() || right.is_empty() => Some([&left[..], right].concat()),
        _ if a.is_plural() || w.is_plural() => Some(if a.is_plural() { left } else { right }.clone()),
        (true, true) => Some(if left.len() > right.len() { left } else { right }.clone()),
        _ => (left.len() == right.len()).then(|| vec![None; left.len()]),
    })
}

fn element(yields: Yields, widest: Element) -> Element {
    match yields {
        Yields::Boolean => Element::Boolean,
        Yields::Power | Yields::Any => Element::Number,
        _ if widest >= Element::Number => Element::Number,
        Yields::Whole => Element::Whole,
        Yields::Logic | Yields::Argument => widest,
        Yields::Same => widest.max(Element::Whole),
        Yields::Quotient => widest.max(Element::Real),
        Yields::Fraction => Element::Fraction,
    }
}

/// The items that a scalar function gives, where the result has `shape`.
pub(super) fn items(function: Primitive, yields: Yields, arguments: &[Facts], shape: Option<Shape>) -> Finding<Facts> {
    let widest = arguments.iter().map(|argument| argument.element).reduce(|a, w| Some(a?.max(w?))).flatten();
    let result = Facts::new(shape, widest.map(|widest| element(yields, widest)));
    // Beside a nested array, characters may meet only empty items.
    let takes_text = matches!(function, Primitive::Equal | Primitive::NotEqual);
    let is_refused = widest == Some(Element::Character) && result.has_items() && !takes_text;
    require(!is_refused, ErrorKind::Domain, || format!("`{function}` needs numbers, but is given characters"))
        .map(|()| result)
}

/// A call of a scalar function, whose `method` is more exact than the function where an argument is constant.
pub(super) fn call(
    function: Primitive,
    yields: Yields,
    method: Option<Method>,
    arguments: &[Facts],
    assumed: Assumed,
) -> Finding<Facts> {
    let (a, w) = (&arguments[0], &arguments[arguments.len() - 1]);
    let mut result = items(function, method.map_or(yields, Method::yields), arguments, conform(function, a, w)?)?;
    result.most_rank = a.rank_bound().zip(w.rank_bound()).map(|(a, w)| a.max(w)).filter(|_| result.shape.is_none());
    result.range = a.range.zip(w.range).zip(method).and_then(|((a, w), method)| range(method, a, w)).or(result.range);
    let (Some(left), Some(right), Some(count)) = (&a.values, &w.values, result.count()) else { return Ok(result) };
    let pairs = left.iter().cycle().zip(right.iter().cycle()).take(count).map(|(&x, &y)| (x, y));
    match method {
        Some(Method::Not) => require_booleans(w, "the argument of `~`")?,
        Some(Method::Div | Method::Recip) if assumed.refuses_zero_divisor => {
            // A dividend below `⎕CT`, which is at most `2*¯32`, counts as zero.
            let is_nonzero = |x: f64| method == Some(Method::Recip) || x.abs() >= 2_f64.powi(-32);
            let fails = pairs.clone().any(|(x, y)| y == 0.0 && is_nonzero(x));
            require(!fails, ErrorKind::Domain, || "`÷` would divide by zero".into())?;
        }
        Some(Method::Ln) => require(!right.contains(&0.0), ErrorKind::Domain, || "`⍟` is not defined for 0".into())?,
        _ => {}
    }
    Ok(result.with_values(pairs.map(|(x, y)| match method? {
        Method::Neg => Some(-y),
        Method::Add => Some(x + y),
        Method::Sub => Some(x - y),
        Method::Mul => Some(x * y),
        Method::Div if y != 0.0 => Some(x / y),
        _ => None,
    })))
}

fn range(method: Method, a: (i64, i64), w: (i64, i64)) -> Option<(i64, i64)> {
    Some(match method {
        Method::Add => (a.0.checked_add(w.0)?, a.1.checked_add(w.1)?),
        Method::Sub => (a.0.checked_sub(w.1)?, a.1.checked_sub(w.0)?),
        Method::Neg => (w.1.checked_neg()?, w.0.checked_neg()?),
        Method::Min => (a.0.min(w.0), a.1.min(w.1)),
        Method::Max => (a.0.max(w.0), a.1.max(w.1)),
        Method::Residue if a.0 > 0 => (0, a.1 - 1),
        Method::Mul => {
            let corners = [a.0.checked_mul(w.0)?, a.0.checked_mul(w.1)?, a.1.checked_mul(w.0)?, a.1.checked_mul(w.1)?];
            (corners.into_iter().min()?, corners.into_iter().max()?)
        }
        _ => return None,
    })
}
