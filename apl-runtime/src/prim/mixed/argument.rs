//! Checks on arguments that several primitives share, and their errors.

use crate::array::{Converted, MAX_RANK, Shape, Slice, each_integer, shape_text};
use crate::base::simd::vectorised;
use crate::{Array, Error, Result};
use std::borrow::Cow;

/// RANK ERROR unless `array` is a scalar or a vector.
#[inline]
pub(crate) fn require_vector(array: &Array, role: &str) -> Result<()> {
    #[cold]
    fn refusal(array: &Array, role: &str) -> Error {
        Error::rank(format!("{role} must be a vector, but has shape {}", shape_text(array.shape())))
    }
    if array.rank() > 1 { Err(refusal(array, role)) } else { Ok(()) }
}

/// LIMIT ERROR if no array can have so many axes.
#[inline]
pub(super) fn require_rank(rank: usize) -> Result<()> {
    if rank > MAX_RANK { Err(Error::limit(format!("rank {rank} is above the limit of {MAX_RANK}"))) } else { Ok(()) }
}

/// RANK ERROR if `array` is a scalar.
pub(super) fn require_axis(array: &Array, role: &str) -> Result<()> {
    if array.rank() == 0 { Err(Error::rank(format!("{role} must not be a scalar"))) } else { Ok(()) }
}

/// The items of a scalar or vector of integers.
#[inline]
pub(super) fn int_vector<'a>(array: &'a Array, role: &str) -> Result<Converted<'a, i64>> {
    require_vector(array, role)?;
    array.to_ints(role)
}

#[cold]
fn negative(role: &str, value: i64) -> Error {
    Error::domain(format!("{role} must not be negative, but holds ¯{}", value.unsigned_abs()))
}

/// An array of non-negative integers in integer storage, which is bits if they are Booleans.
pub(super) fn naturals<'a>(array: &'a Array, role: &str) -> Result<Cow<'a, Array>> {
    let array = array.to_integers(role)?;
    if let Slice::Bool(_) = array.data() {
        return Ok(array);
    }
    match array.data().range() {
        Some((..0, _)) => {
            Err(negative(role, array.items().filter_map(|item| item.integer()).find(|&n| n < 0).unwrap_or(0)))
        }
        Some((_, 2..)) => Ok(array),
        _ => array.into_owned().stored_as(crate::array::Kind::Bool).map(Cow::Owned),
    }
}

/// A scalar or vector of non-negative integers, as a shape.
#[inline]
pub(super) fn shape_from(array: &Array, role: &str) -> Result<Shape> {
    let (values, mut shape) = (int_vector(array, role)?, Shape::new());
    if let Some(&value) = values.iter().find(|&&value| value < 0) {
        return Err(negative(role, value));
    }
    require_rank(values.len())?;
    values.iter().for_each(|&value| shape.push(value as usize));
    Ok(shape)
}

/// The sum of the magnitudes of integers, as the length of an axis.
pub(super) fn total_count(counts: Slice<'_>) -> Result<usize> {
    match counts {
        Slice::Bool(bits) => Ok(bits.count_ones()),
        Slice::I64(counts) => total_length(counts.iter().map(|count| count.unsigned_abs() as usize)),
        _ => each_integer!(Slice, counts, |counts| total_length(counts.chunks(1 << 20).map(|piece| {
            vectorised(#[inline(always)] || piece.iter().map(|count| count.unsigned_abs() as usize).sum())
        })), _ => Ok(0)),
    }
}

/// The sum of `lengths`, as the length of an axis.
pub(super) fn total_length(lengths: impl Iterator<Item = usize>) -> Result<usize> {
    checked_length(lengths.fold(0, usize::saturating_add))
}

/// `length`, if an axis can be that long.
#[inline]
pub(super) fn checked_length(length: usize) -> Result<usize> {
    if i64::try_from(length).is_ok() { Ok(length) } else { Err(Error::ws_full("an axis of the result is too long")) }
}

/// A scalar as a one-item vector, and any other array as it is.
#[inline]
pub(super) fn at_least_vector(array: Array) -> Result<Array> {
    match array.rank() {
        0 => array.ravelled_short().map_or_else(|| Array::filled(&[1], &array.item(0)), Ok),
        _ => Ok(array),
    }
}

/// The RANK or LENGTH ERROR for two shapes that do not fit together in `operation`.
pub(crate) fn mismatch(operation: &str, left: &[usize], right: &[usize]) -> Error {
    let message = misfit(operation, left, right);
    if left.len() == right.len() { Error::length(message) } else { Error::rank(message) }
}

/// The message for two shapes that do not fit together in `operation`.
pub(super) fn misfit(operation: &str, left: &[usize], right: &[usize]) -> String {
    format!("shapes {} and {} do not fit together in {operation}", shape_text(left), shape_text(right))
}

/// The left argument of a function that has no monadic form with an axis.
pub(super) fn needed(a: Option<Array>, glyph: &str) -> Result<Array> {
    a.ok_or_else(|| Error::syntax(format!("{glyph} with an axis needs a left argument")))
}

/// The error for a use of `glyph` that cannot be undone.
pub(super) fn no_inverse(glyph: &str) -> Error {
    Error::domain(format!("{glyph} has no inverse for these arguments"))
}
