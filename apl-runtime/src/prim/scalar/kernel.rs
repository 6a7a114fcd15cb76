//! Chooses the loop for flat arguments, by their types: Boolean, each width of integer, float, complex.

use crate::array::ScalarOp::{self, *};

use super::pairing::{Extended, Pairing};
use super::{floats, integers, wide};

use crate::array::Kind;

use crate::prim::{mixed, select};
use crate::{Array, Context, Result};

/// One item is read in the narrowest type that holds it.
#[inline]
fn kind_of(side: &Array) -> Kind {
    if side.len() != 1 {
        return side.kind();
    }
    let item = side.item(0);
    item.integer().map_or_else(|| Kind::of_item(&item), Kind::of_integer)
}

/// `⍺ f ⍵`, if a loop covers it.
#[inline]
pub(super) fn dyadic(cx: &Context, op: ScalarOp, pairing: &Pairing<'_>) -> Result<Option<Array>> {
    let Some(a) = pairing.a else { return Ok(None) };
    let (left, right) = (kind_of(a.array), kind_of(pairing.w.array));
    let result = match left.join(right) {
        Kind::Float if left != Kind::I64 && right != Kind::I64 && matches!(op, Plus | Minus | Times | Divide) => {
            floats::dyadic(cx, op, pairing)
        }
        kind => of_kinds(cx, op, pairing, a, kind),
    };
    if let Ok(None) = result { wide::dyadic(op, pairing, a, cx.tolerance()) } else { result }
}

fn of_kinds(cx: &Context, op: ScalarOp, pairing: &Pairing<'_>, a: Extended<'_>, kind: Kind) -> Result<Option<Array>> {
    let w = pairing.w;
    if !kind.is_numeric() {
        return match op {
            Equal | NotEqual if kind.is_text() => integers::compare(op, pairing, kind),
            Equal | NotEqual if a.array.kind().max(w.array.kind()) != Kind::Nested => {
                Array::filled(pairing.shape, &(op == NotEqual).into()).map(Some)
            }
            _ => Ok(None),
        };
    }
    let are_booleans = |side: Extended<'_>| side.array.data().narrowest_kind() == Kind::Bool;
    if (kind == Kind::Bool || (matches!(op, And | Or | Nand | Nor) && are_booleans(a) && are_booleans(w)))
        && let Some(result) = integers::logic(op, pairing)?
    {
        return Ok(Some(result));
    }
    if op == Power && integers::constant(Some(w)) == Some(2) && kind <= Kind::Float {
        return dyadic(cx, Times, &Pairing { w: a, ..*pairing });
    }
    if matches!(op, Power | Log | Binomial | Circle | Root | And | Or) {
        let result = match (a.array.as_scalar(), w.array.as_scalar()) {
            (Some(_), _) => tabulated(cx, w.array, pairing, &|values| op.dyadic(cx, a.array.clone(), values))?,
            (_, Some(_)) => tabulated(cx, a.array, pairing, &|values| op.dyadic(cx, values, w.array.clone()))?,
            _ => None,
        };
        if result.is_some() {
            return Ok(result);
        }
    }
    if kind.is_integer()
        && let Some(result) = integers::dyadic(op, pairing, kind)?
    {
        return Ok(Some(result));
    }
    match (kind, a.array.data().has_wide() || w.array.data().has_wide()) {
        (Kind::Complex, false) => floats::complex(op, pairing),
        (_, true) => Ok(None),
        (_, false) => floats::dyadic(cx, op, pairing),
    }
}

/// A costly function of many integers in a small range, by a table of its results.
fn tabulated(
    cx: &Context,
    values: &Array,
    pairing: &Pairing<'_>,
    f: &dyn Fn(Array) -> Result<Array>,
) -> Result<Option<Array>> {
    const FEWEST: usize = 256;
    let suits = values.len() >= FEWEST && values.kind() <= Kind::I32 && values.has_shape(pairing.shape);
    let Some((least, most)) = suits.then(|| values.data().range()).flatten() else { return Ok(None) };
    if most.abs_diff(least) as usize > values.len() / 8 {
        return Ok(None);
    }
    // A failure may be for a value that is absent.
    let Ok(table) = f(mixed::consecutive(least, (most - least + 1) as usize)?) else { return Ok(None) };
    let indices = Plus.dyadic(cx, Array::int(cx.origin() - least), values.clone())?;
    select(cx, &table, &[Some(indices)]).map(Some)
}

/// `f ⍵`, if a loop covers it.
pub(super) fn monadic(cx: &Context, op: ScalarOp, w: &Array) -> Result<Option<Array>> {
    let kind = w.kind();
    if w.rank() == 0 || !kind.is_numeric() || w.is_empty() {
        return Ok(None);
    }
    let pairing = &Pairing { shape: w.shape(), count: w.len(), a: None, w: Extended::of(w) };
    match op {
        _ if kind == Kind::Complex => floats::monadic_complex(op, pairing),
        Min | Max if kind.is_integer() => Ok(Some(w.clone())),
        Times | Residue if kind == Kind::Bool => Ok(Some(w.clone())),
        Times | Residue if kind.is_integer() => integers::monadic(op, pairing, kind),
        Power | Log | Binomial if let Some(result) = tabulated(cx, w, pairing, &|values| op.monadic(cx, values))? => {
            Ok(Some(result))
        }
        _ => floats::monadic(op, pairing, cx.tolerance()),
    }
}
