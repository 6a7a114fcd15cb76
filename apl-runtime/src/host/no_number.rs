//! What stands for a NaN or an infinity in an array that Rust makes without a way to fail. APL is never given one.

use crate::array::{Kind, Slice};
use crate::program::names::{self, Space};
use crate::typed::argument::finite;
use crate::{Array, Result};
use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

const VALUES: [f64; 3] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];

/// One reference for each of those. Their counts tell whether any array holds one, so that most are never searched.
static MARKS: OnceLock<[Arc<Space>; 3]> = OnceLock::new();

/// `value`, or the mark for it.
pub(super) fn marked(value: f64) -> Array {
    if value.is_finite() {
        return Array::float(value);
    }
    let marks = MARKS.get_or_init(|| VALUES.map(|value| names::shown_as(&value.to_string())));
    Array::reference(marks[VALUES.iter().position(|&known| known == value).unwrap_or(0)].clone())
}

/// Gives DOMAIN ERROR if `array` holds a mark at any depth.
#[inline]
pub(super) fn refuse_marks(array: &Array) -> Result<()> {
    match MARKS.get() {
        Some(marks) if array.kind() == Kind::Nested => search(array, marks),
        _ => Ok(()),
    }
}

#[cold]
fn search(array: &Array, marks: &[Arc<Space>; 3]) -> Result<()> {
    let (mut pending, mut seen) = (vec![array], HashSet::new());
    while let Some(array) = pending.pop().filter(|_| marks.iter().any(|mark| Arc::strong_count(mark) > 1)) {
        if let Some(space) = array.referent::<Space>() {
            let mark = marks.iter().position(|mark| std::ptr::eq(&**mark, space));
            mark.map(|at| finite(VALUES[at])).transpose()?;
        } else if let Slice::Nested(items) = array.data()
            && seen.insert((items.as_ptr(), items.len()))
        {
            pending.extend(items.iter().filter(|item| item.kind() == Kind::Nested));
        }
    }
    Ok(())
}
