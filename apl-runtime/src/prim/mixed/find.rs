//! Find: where one array occurs inside another.

use super::axis::{each_index, offset, strides};
use super::compare::{Likeness, runs_match};
use super::functions;
use super::reshape::raised_shape;
use crate::array::Shape;
use crate::{Array, Context, Result, memory};

functions! {
    /// `⍷`: find.
    Find { dyadic: |cx, a, w| find(cx, &a, &w) }
}

fn find(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    let mut found = memory::collect(w.len(), std::iter::repeat_n(false, w.len()))?;
    if a.rank() > w.rank() || w.is_empty() {
        return Ok(Array::new(w.shape(), found));
    }
    let last = w.rank().saturating_sub(1);
    let (pattern, shape) = (raised_shape(a.shape(), last + 1), raised_shape(w.shape(), last + 1));
    let corners: Shape =
        shape.iter().zip(&pattern).map(|(&room, &size)| (room + 1).saturating_sub(size.max(1))).collect();
    let (strides, width, likeness) = (strides(&shape), pattern[last], Likeness::Within(cx.tolerance()));
    let mut rows = Vec::new();
    if !a.is_empty() && !corners.contains(&0) {
        each_index(&pattern[..last], |row| rows.push(offset(row, &strides)));
    }
    let (pattern, items) = (a.data(), w.data());
    each_index(&corners[..last], |line| {
        for corner in (offset(line, &strides)..).take(corners[last]) {
            let row_matches =
                |(row, start)| runs_match((pattern, row * width), (items, corner + start), width, likeness);
            found[corner] = rows.iter().enumerate().all(row_matches);
        }
    });
    Ok(Array::new(w.shape(), found))
}
