//! What the rules may assume, and what several of them demand of an argument.

use super::array::{Facts, Finding, number_text, require};
use apl_language::ErrorKind;

#[derive(Clone, Copy, Debug, Default)]
pub struct Assumed {
    pub origin_is_one: bool,
    /// Whether `⎕DIV` is 0.
    pub refuses_zero_divisor: bool,
    /// Whether `⎕ML` makes monadic `∊` enlist.
    pub enlists: bool,
}

pub(super) fn require_list(array: &Facts, role: &str) -> Finding<()> {
    require(array.rank().is_none_or(|rank| rank <= 1), ErrorKind::Rank, || {
        format!("{role} must be a vector, but has shape {}", array.shown())
    })
}

pub(super) fn require_none(array: &Facts, role: &str, wanted: &str, is_bad: impl Fn(f64) -> bool) -> Finding<()> {
    require(!(array.is_text() && array.has_items()), ErrorKind::Domain, || {
        format!("{role} must be {wanted}, not characters")
    })?;
    array
        .any_value(is_bad)
        .map_or(Ok(()), |bad| Err((ErrorKind::Domain, format!("{role} must be {wanted}, not {}", number_text(bad)))))
}

pub(super) fn is_fraction(value: f64) -> bool {
    (value - value.round()).abs() > 1e-4
}

pub(super) fn require_whole(array: &Facts, role: &str) -> Finding<()> {
    require_none(array, role, "whole numbers", is_fraction)
}

pub(super) fn require_booleans(array: &Facts, role: &str) -> Finding<()> {
    require_none(array, role, "0 or 1", |value| is_fraction(value) || !(0.0..=1.0).contains(&value.round()))
}
