//! Comparing whole arrays: match, depth and tally.

use super::functions;
use crate::array::{Builtin, Kind, Scalar, Slice, SliceMut};
use crate::base::bits::low_bits;
use crate::base::memory::{StackBuffer, unless_abandoned, with_stack_or};
use crate::prim::arithmetic::{complex, real::tolerantly_equal};
use crate::{Array, Context, Result};

functions! {
    /// `≡`: depth and match.
    Match {
        monadic: |cx, w| {
            let (depth, uniform) = unless_abandoned(|| Ok(depth(&w)))?;
            Ok(Array::int(if uniform || cx.settings().migration >= 2 { depth } else { -depth }))
        },
        dyadic: |cx, a, w| Ok(matches(cx, &a, &w)?.into()),
    }
    /// `≢`: tally and not match.
    Tally {
        monadic: |_, w| Ok(Array::int(w.tally() as i64)),
        dyadic: |cx, a, w| Ok((!matches(cx, &a, &w)?).into()),
        builtin: Builtin::Tally,
    }
}

/// The greatest depth, and whether all items are equally deep at every level.
#[inline(always)]
fn depth(w: &Array) -> (i64, bool) {
    fn of_nested(w: &Array, items: &[Array]) -> (i64, bool) {
        let first = items.first().map_or_else(|| depth(&w.prototype()), depth);
        let (most, uniform) = items
            .iter()
            .skip(1)
            .map(depth)
            .fold(first, |so_far, next| (so_far.0.max(next.0), so_far.1 && next.1 && so_far.0 == next.0));
        (most + 1, uniform)
    }
    match w.data() {
        _ if w.is_simple_scalar() => (0, true),
        Slice::Nested(items) => with_stack_or((0, true), || of_nested(w, items)),
        _ => (1, true),
    }
}

/// Exact equality of shapes and values, whatever the storage. It panics if they are too deep for the memory left.
impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        unless_abandoned(|| Ok(arrays_match(self, other, Likeness::Within(0.0)))).expect("`==` cannot give WS FULL")
    }
}

/// `a≡w`
pub(crate) fn matches(cx: &Context, a: &Array, w: &Array) -> Result<bool> {
    unless_abandoned(|| Ok(arrays_match(a, w, Likeness::Within(cx.tolerance()))))
}

/// How alike two numbers must be.
#[derive(Clone, Copy)]
pub(super) enum Likeness {
    /// Equal within this tolerance, unless both are integers.
    Within(f64),
    /// So alike that whatever matches one matches the other, which a wide integer and a float are not.
    Interchangeable,
}

#[inline]
pub(super) fn arrays_match(a: &Array, w: &Array, likeness: Likeness) -> bool {
    match (a.short_key(), w.short_key()) {
        (Some(left), Some(right)) if left == right => true,
        (Some(_), Some(_)) if a.kind() == w.kind() && !matches!(a.kind(), Kind::Float | Kind::Complex) => false,
        _ => values_match(a, w, likeness),
    }
}

fn values_match(a: &Array, w: &Array, likeness: Likeness) -> bool {
    match (a.as_scalar(), w.as_scalar()) {
        (Some(a), Some(w)) => scalars_match(a, w, likeness),
        (None, None) if !a.has_shape(w.shape()) => false,
        (None, None) if a.is_empty() => {
            with_stack_or(false, || arrays_match(&a.prototype(), &w.prototype(), Likeness::Within(0.0)))
        }
        (None, None) => runs_match((a.data(), 0), (w.data(), 0), a.len(), likeness),
        _ => false,
    }
}

fn scalars_match(a: Scalar, w: Scalar, likeness: Likeness) -> bool {
    let tolerance = match likeness {
        Likeness::Within(tolerance) => tolerance,
        Likeness::Interchangeable if a.is_wide() != w.is_wide() => return false,
        Likeness::Interchangeable => 0.0,
    };
    match (a, w) {
        (Scalar::Float(a), Scalar::Float(w)) => tolerantly_equal(a, w, tolerance),
        _ if let Some(order) = a.decimal_order(w, tolerance) => order.is_eq(),
        _ if let (Some(a), Some(w)) = (a.integer(), w.integer()) => a == w,
        _ => match (a.to_complex(), w.to_complex()) {
            (Some(a), Some(w)) => a == w || complex::equal(a, w, tolerance),
            _ => a == w,
        },
    }
}

/// Whether `count` items match, in two stores and from a start in each.
#[inline]
pub(super) fn runs_match(
    (a, i): (Slice<'_>, usize),
    (w, j): (Slice<'_>, usize),
    count: usize,
    likeness: Likeness,
) -> bool {
    match (a, w) {
        (Slice::Bool(a), Slice::Bool(w)) => {
            (0..count).step_by(64).all(|k| (a.word_at(i + k) ^ w.word_at(j + k)) & low_bits(count - k) == 0)
        }
        _ if a.kind() == w.kind() && (a.kind().is_integer() || a.kind().is_text()) => {
            let bytes = |count| a.kind().bytes(count);
            a.raw::<u8>()[bytes(i)..bytes(i + count)] == w.raw::<u8>()[bytes(j)..bytes(j + count)]
        }
        (Slice::Nested(a), Slice::Nested(w)) => {
            with_stack_or(false, || a[i..][..count].iter().zip(&w[j..]).all(|(a, w)| arrays_match(a, w, likeness)))
        }
        (Slice::Float(a), Slice::Float(w)) => {
            let tolerance = if let Likeness::Within(tolerance) = likeness { tolerance } else { 0.0 };
            let (a, w) = (&a[i..][..count], &w[j..][..count]);
            let are_identical = |a: &[f64], w: &[f64]| {
                a.len() > 8 && bytemuck::cast_slice::<_, u8>(a) == bytemuck::cast_slice::<_, u8>(w)
            };
            let mut pieces = a.chunks(512).zip(w.chunks(512));
            pieces
                .all(|(a, w)| are_identical(a, w) || a.iter().zip(w).all(|(&x, &y)| tolerantly_equal(x, y, tolerance)))
        }
        _ => unlike_runs_match((a, i), (w, j), count, likeness),
    }
}

/// The narrower store is converted a piece at a time, where that loses nothing.
fn unlike_runs_match(a: (Slice<'_>, usize), w: (Slice<'_>, usize), count: usize, likeness: Likeness) -> bool {
    const PIECE: usize = 512;
    let ((narrow, i), (wide, j)) = if a.0.kind() < w.0.kind() { (a, w) } else { (w, a) };
    let kind = narrow.kind().join(wide.kind());
    if matches!(kind, Kind::Complex | Kind::Nested) || narrow.kind() == Kind::I64 {
        return (0..count).all(|k| arrays_match(&narrow.item(i + k), &wide.item(j + k), likeness));
    }
    let mut room = StackBuffer::<{ 8 * PIECE }>::new();
    (0..count).step_by(PIECE).all(|k| {
        let length = PIECE.min(count - k);
        let mut piece = SliceMut::in_bytes(kind, room.blank(), length);
        piece.write(0, narrow, i + k..i + k + length);
        runs_match((piece.as_slice(), 0), (wide, j + k), length, likeness)
    })
}
