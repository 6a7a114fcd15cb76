//! Finding one item, with no table.

use super::super::compare::{Likeness, arrays_match};
use crate::Array;

use crate::array::{Element, Flat, Kind, Slice, each_flat};
use crate::base::simd::position;
use crate::prim::arithmetic::real::tolerantly_equal;

/// The position of the first of `items` that matches `needle`, or their count.
#[inline]
pub(super) fn first_match(items: Slice<'_>, needle: &Array, tolerance: f64) -> usize {
    fn exactly<T: Flat>(items: &[T], needle: &Array) -> Option<usize> {
        let needle = T::from_item(needle);
        position(items, move |item| item == needle)
    }
    let (kind, own) = (items.kind(), needle.integer().map_or_else(|| Kind::of_item(needle), Kind::of_integer));
    let found = match (items, needle.as_scalar()) {
        (Slice::Nested(items), _) if let Some(key) = needle.short_key().filter(|_| needle.kind() != Kind::Float) => {
            among_short(items, needle, key, tolerance)
        }
        (Slice::Nested(items), _) => {
            items.iter().position(|item| arrays_match(item, needle, Likeness::Within(tolerance)))
        }
        (Slice::Float(items), Some(needle)) if let Some(value) = needle.exact_float() => near(items, value, tolerance),
        _ if kind.join(own) == Kind::Nested && needle.as_decimal().is_none() => None,
        _ if !kind.is_text() && !kind.join(own).is_integer() => {
            (0..items.len()).find(|&index| arrays_match(&items.item(index), needle, Likeness::Within(tolerance)))
        }
        _ if own > kind => None,
        _ => each_flat!(Slice, items, |items| exactly(items, needle),
            Slice::Bool(bits) => bits.find(i8::from_item(needle) == 1, 0),
            Slice::Nested(_) => None,
        ),
    };
    found.unwrap_or(items.len())
}

/// Short vectors that are stored as the needle is match only if their keys do, which end in the same tag.
fn among_short(items: &[Array], needle: &Array, key: u128, tolerance: f64) -> Option<usize> {
    items.iter().position(|item| match item.short_key() {
        Some(own) if (own ^ key) >> 120 == 0 => own == key,
        _ => arrays_match(item, needle, Likeness::Within(tolerance)),
    })
}

/// A cheap test of the distance finds the candidates.
fn near(items: &[f64], needle: f64, tolerance: f64) -> Option<usize> {
    let (reach, mut start) = (2.0 * tolerance * needle.abs(), 0);
    loop {
        start += position(&items[start..], move |item| (item - needle).abs() <= reach)?;
        if tolerantly_equal(items[start], needle, tolerance) {
            return Some(start);
        }
        start += 1;
    }
}
