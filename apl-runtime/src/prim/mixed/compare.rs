//! Comparing whole arrays: match, depth and tally.

use super::functions;
use crate::array::{Scalar, Slice, deeper};
use crate::prim::Builtin;
use crate::prim::scalar::real::tolerantly_equal;
use crate::{Array, Context};

functions! {
    /// `≡`: depth and match.
    Match {
        monadic: |cx, w| {
            let (depth, uniform) = depth(&w);
            Ok(Array::int(if uniform || cx.settings().migration >= 2 { depth } else { -depth }))
        },
        dyadic: |cx, a, w| Ok(matches(cx, &a, &w).into()),
    }
    /// `≢`: tally and not match.
    Tally {
        monadic: |_, w| Ok(Array::int(w.tally() as i64)),
        dyadic: |cx, a, w| Ok((!matches(cx, &a, &w)).into()),
        builtin: Builtin::Tally,
    }
}

/// The greatest depth, and whether all items are equally deep at every level.
fn depth(w: &Array) -> (i64, bool) {
    match w.data() {
        _ if w.as_scalar().is_some() => (0, true),
        Slice::Nested(items) => deeper(|| {
            let (most, uniform) = items.iter().skip(1).map(depth).fold(depth(&w.first()), |so_far, next| {
                (so_far.0.max(next.0), so_far.1 && next.1 && so_far.0 == next.0)
            });
            (most + 1, uniform)
        }),
        _ => (1, true),
    }
}

/// Exact equality of shapes and values, whatever the storage.
impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        arrays_match(self, other, Likeness::Within(0.0))
    }
}

/// `a≡w`
pub(crate) fn matches(cx: &Context, a: &Array, w: &Array) -> bool {
    arrays_match(a, w, Likeness::Within(cx.tolerance()))
}

/// How alike two numbers must be.
#[derive(Clone, Copy)]
pub(super) enum Likeness {
    /// Equal within this tolerance, unless both are integers.
    Within(f64),
    /// So alike that whatever matches one matches the other, which a wide integer and a float are not.
    Interchangeable,
}

fn arrays_match(a: &Array, w: &Array, likeness: Likeness) -> bool {
    match (a.as_scalar(), w.as_scalar()) {
        (Some(a), Some(w)) => scalars_match(a, w, likeness),
        (None, None) if a.shape() != w.shape() => false,
        (None, None) if a.is_empty() => deeper(|| a.prototype() == w.prototype()),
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
        _ if let (Some(a), Some(w)) = (a.integer(), w.integer()) => a == w,
        _ => match (a.to_complex(), w.to_complex()) {
            (Some(a), Some(w)) => a == w || (a - w).norm() <= (a * tolerance).norm().max((w * tolerance).norm()),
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
        (Slice::Bool(a), Slice::Bool(w)) => (0..count)
            .step_by(64)
            .all(|k| (a.word_at(i + k) ^ w.word_at(j + k)) & crate::bits::low_bits(count - k) == 0),
        _ if a.kind() == w.kind() && (a.kind().is_integer() || a.kind().is_text()) => {
            let bytes = |count| a.kind().bytes(count);
            a.raw::<u8>()[bytes(i)..bytes(i + count)] == w.raw::<u8>()[bytes(j)..bytes(j + count)]
        }
        (Slice::Nested(a), Slice::Nested(w)) => {
            deeper(|| a[i..][..count].iter().zip(&w[j..]).all(|(a, w)| arrays_match(a, w, likeness)))
        }
        _ => (0..count).all(|k| arrays_match(&a.item(i + k), &w.item(j + k), likeness)),
    }
}
