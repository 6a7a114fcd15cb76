//! The decimal meanings of primitives on whole arrays.

use super::scalars;
use crate::array::ScalarOp::{self, *};
use crate::array::{Builtin, Slice};
use crate::base::memory;
use crate::prim::mixed::{mix, reshape};
use crate::prim::scalar::{conform, paired};
use crate::{Array, Context, Function, Result, prim};
use apl_language::Primitive;

fn scalar_op(function: &dyn Function) -> Option<ScalarOp> {
    if let Some(Builtin::Scalar(op)) = function.builtin() { Some(op) } else { None }
}

pub(super) fn call(cx: &Context, function: &dyn Function, a: Option<Array>, w: Array) -> Result<Array> {
    if function.primitive() == Some(Primitive::MatrixDivide) {
        return super::solving::matrix_divide(a.as_ref(), &w).unwrap_or_else(|| function.call(cx, a, w));
    }
    // What takes integers to integers is exact already.
    if a.iter().chain([&w]).all(|side| side.kind().is_integer())
        && let Ok(result) = function.call(cx, a.clone(), w.clone())
        && result.kind().is_integer()
    {
        return Ok(result);
    }
    match (scalar_op(function), a) {
        (Some(op), Some(a)) => dyadic(cx, op, &a, &w),
        (Some(op), None) if !op.is_predicate() && !matches!(op, And | Or) => monadic(cx, op, w),
        (None, Some(a)) if !a.is_empty() && !w.is_empty() && a.is_numeric() && w.is_numeric() => {
            match (row_length(&a), w.tally()) {
                _ if function.primitive() == Some(Primitive::Encode) => encode(cx, &a, &w),
                (bases, digits)
                    if function.primitive() == Some(Primitive::Decode)
                        && (bases == digits || bases == 1 || digits == 1) =>
                {
                    decode(cx, &a, &w)
                }
                _ => function.dyadic(cx, a, w),
            }
        }
        (_, a) => function.call(cx, a, w),
    }
}

fn monadic(cx: &Context, op: ScalarOp, w: Array) -> Result<Array> {
    match (w.as_scalar(), w.data()) {
        (Some(item), _)
            if let Some(outcome) = item.to_decimal().and_then(|w| scalars::monadic(op, w, cx.tolerance())) =>
        {
            outcome
        }
        (None, data) if !w.is_empty() && !matches!(data, Slice::Complex(_)) => {
            memory::with_stack(|| Array::from_items(w.shape(), |at| monadic(cx, op, w.item(at))))
        }
        _ => op.monadic(cx, w),
    }
}

fn dyadic(cx: &Context, op: ScalarOp, a: &Array, w: &Array) -> Result<Array> {
    if let (Some(x), Some(y)) = (a.as_scalar(), w.as_scalar()) {
        let outcome = x.to_decimal().zip(y.to_decimal()).and_then(|(x, y)| scalars::dyadic(op, x, y, cx.tolerance()));
        return outcome.unwrap_or_else(|| op.on_any(cx, a, w));
    }
    match conform(op.glyph(), a, w)? {
        shape if shape.contains(&0) => op.on_any(cx, a, w),
        shape => memory::with_stack(|| Array::from_items(&shape, |at| dyadic(cx, op, &paired(a, at), &paired(w, at)))),
    }
}

/// Both arguments of `f[axis]`, with one shape.
pub(super) fn laid_out(cx: &Context, axis: &Array, a: &Array, w: &Array) -> Result<[Array; 2]> {
    let places =
        |side: &Array, step: i64| Array::new(side.shape(), (0..side.len() as i64).map(|at| at * step).collect());
    let laid = |side: &Array, [left, right]: [i64; 2]| {
        let places = prim::Plus.with_axis(cx, axis, Some(places(a, left)), places(w, right))?;
        side.gather(places.shape(), places.to_ints("positions")?.iter().map(|&at| at as usize))
    };
    Ok([laid(a, [1, 0])?, laid(w, [0, 1])?])
}

fn row_length(w: &Array) -> usize {
    w.shape().last().copied().unwrap_or(1)
}

fn decode(cx: &Context, bases: &Array, w: &Array) -> Result<Array> {
    let (length, columns) = (row_length(bases), w.len() / w.tally());
    let shape = [&bases.shape()[..bases.rank().saturating_sub(1)], &w.shape()[w.rank().min(1)..]].concat();
    Array::from_items(&shape, |index| {
        (0..length.max(w.tally())).try_fold(Array::int(0), |sum, at| {
            let base = bases.item(index / columns * length + at.min(length - 1));
            let digit = w.item(at.min(w.tally() - 1) * columns + index % columns);
            dyadic(cx, Plus, &dyadic(cx, Times, &sum, &base)?, &digit)
        })
    })
}

/// The lowest digits of `w`, which is left with the rest.
fn take_digits(cx: &Context, base: &Array, w: &mut Array) -> Result<Array> {
    let exact = Context::new();
    exact.settings.set(crate::array::Settings { tolerance: 0.0, zero_division_is_zero: true, ..cx.settings() });
    let digits = dyadic(&exact, Residue, base, w)?;
    *w = dyadic(&exact, Divide, &dyadic(&exact, Minus, w, &digits)?, base)?;
    Ok(digits)
}

fn encode(cx: &Context, bases: &Array, w: &Array) -> Result<Array> {
    let columns = bases.len() / bases.tally();
    let (mut rests, mut digits) = (memory::filled(columns, w.clone())?, memory::reserve(bases.len())?);
    for (at, base) in bases.items().enumerate().rev() {
        digits.push(take_digits(cx, &base, &mut rests[at % columns])?);
    }
    digits.reverse();
    mix(bases.shape(), digits)
}

pub(super) fn inverse(cx: &Context, function: &dyn Function, a: Option<Array>, w: Array) -> Result<Array> {
    match (scalar_op(function), a) {
        (Some(Minus | Divide), a) => call(cx, function, a, w),
        (Some(Plus), Some(a)) => dyadic(cx, Minus, &w, &a),
        (Some(Times), Some(a)) => dyadic(cx, Divide, &w, &a),
        (Some(Power), a) => call(cx, &prim::Log, a, w),
        (Some(Log), a) => call(cx, &prim::Power, a, w),
        (Some(Circle), None) => dyadic(cx, Divide, &w, &monadic(cx, Circle, Array::int(1))?),
        (Some(Circle), Some(a)) => dyadic(cx, Circle, &monadic(cx, Minus, a)?, &w),
        (None, Some(base))
            if function.primitive() == Some(Primitive::Decode)
                && base.as_int() > Some(1)
                && matches!(w.data(), Slice::Nested([_, ..])) =>
        {
            let largest =
                monadic(cx, Residue, w.clone())?.items().try_fold(Array::int(0), |x, y| dyadic(cx, Max, &x, &y))?;
            let (mut rest, mut count) = (monadic(cx, Min, largest)?, 0);
            while rest.as_int() != Some(0) {
                take_digits(cx, &base, &mut rest).map(|_| count += 1)?;
            }
            encode(cx, &reshape(&[count.max(1)], base)?, &w)
        }
        (_, a) => function.inverse(cx, a, w),
    }
}

pub(super) fn left_inverse(cx: &Context, function: &dyn Function, right: Array, w: Array) -> Result<Array> {
    match scalar_op(function) {
        Some(Plus) => dyadic(cx, Minus, &w, &right),
        Some(Minus) => dyadic(cx, Plus, &w, &right),
        Some(Times) => dyadic(cx, Divide, &w, &right),
        Some(Divide) => dyadic(cx, Times, &w, &right),
        Some(Power) => dyadic(cx, Root, &right, &w),
        _ => function.left_inverse(cx, right, w),
    }
}
