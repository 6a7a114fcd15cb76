//! Checks on arguments that several primitives share, and their errors.

use crate::array::{Converted, shape_text};
use crate::{Array, Error, Result, memory};

/// RANK ERROR unless `array` is a scalar or a vector.
pub(crate) fn require_vector(array: &Array, role: &str) -> Result<()> {
    if array.rank() > 1 {
        return Err(Error::rank(format!("{role} must be a vector, but has shape {}", shape_text(array.shape()))));
    }
    Ok(())
}

/// RANK ERROR if `array` is a scalar.
pub(super) fn require_axis(array: &Array, role: &str) -> Result<()> {
    if array.rank() == 0 { Err(Error::rank(format!("{role} must not be a scalar"))) } else { Ok(()) }
}

/// The items of a scalar or vector of integers.
pub(super) fn int_vector<'a>(array: &'a Array, role: &str) -> Result<Converted<'a, i64>> {
    require_vector(array, role)?;
    array.to_ints(role)
}

/// The items of an array of non-negative integers.
pub(super) fn naturals(array: &Array, role: &str) -> Result<Vec<usize>> {
    let values = array.to_ints(role)?;
    if let Some(negative) = values.iter().find(|&&value| value < 0) {
        return Err(Error::domain(format!("{role} must not be negative, but holds ¯{}", negative.unsigned_abs())));
    }
    memory::collect(values.len(), values.iter().map(|&value| value as usize))
}

/// The items of a scalar or vector of non-negative integers.
pub(super) fn natural_vector(array: &Array, role: &str) -> Result<Vec<usize>> {
    require_vector(array, role)?;
    naturals(array, role)
}

/// The sum of `lengths`, as the length of an axis.
pub(super) fn total_length(lengths: impl Iterator<Item = usize>) -> Result<usize> {
    checked_length(lengths.fold(0, usize::saturating_add))
}

/// `length`, if an axis can be that long.
pub(super) fn checked_length(length: usize) -> Result<usize> {
    if i64::try_from(length).is_ok() { Ok(length) } else { Err(Error::ws_full("an axis of the result is too long")) }
}

/// A scalar as a one-item vector, and any other array as it is.
pub(super) fn at_least_vector(array: Array) -> Result<Array> {
    if array.rank() == 0 { array.reshaped(&[1]) } else { Ok(array) }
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
