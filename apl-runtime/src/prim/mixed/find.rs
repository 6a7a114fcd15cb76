//! Find: where one array occurs inside another.

use super::argument::at_least_vector;
use crate::base::simd::{self, vectorised};

use super::axis::{each_index, offset, strides};
use super::compare::{Likeness, runs_match};
use super::functions;
use super::reshape::raised_shape;
use crate::array::{Draft, Kind, Shape, with_width};
use crate::base::memory;
use crate::{Array, Context, Result};

functions! {
    /// `⍷`: find.
    Find { dyadic: |cx, a, w| memory::unless_abandoned(|| find(cx, &a, &w)) }
}

fn find(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    let mut found = Draft::new(Kind::Bool, w.shape())?;
    found.items::<u64>().fill(0);
    if a.rank() > w.rank() || w.is_empty() {
        return Ok(found.finish());
    }
    let last = w.rank().saturating_sub(1);
    let (pattern, shape) = (raised_shape(a.shape(), last + 1), raised_shape(w.shape(), last + 1));
    let corners: Shape =
        shape.iter().zip(&pattern).map(|(&room, &size)| (room + 1).saturating_sub(size.max(1))).collect();
    if corners.contains(&0) {
        return Ok(found.finish());
    }
    let (strides, width, likeness) = (strides(&shape), pattern[last], Likeness::Within(cx.tolerance()));
    let mut rows = memory::reserve(a.len() / width.max(1))?;
    if !a.is_empty() {
        each_index(&pattern[..last], |row| rows.push(offset(row, &strides)));
    }
    let exact = exact_matches(a, w, &rows, width)?;
    let mut items = found.data();
    each_index(&corners[..last], |line| {
        let start = offset(line, &strides);
        if let Some(exact) = &exact {
            return items.write(start, exact.data(), start..start + corners[last]);
        }
        for corner in start..start + corners[last] {
            let row_matches =
                |(row, start)| runs_match((a.data(), row * width), (w.data(), corner + start), width, likeness);
            items.set(corner, rows.iter().enumerate().all(row_matches).into());
        }
    });
    Ok(found.finish())
}

/// For integers or characters, where in the ravel the pattern's `rows` lie at their offsets, with no regard to edges.
fn exact_matches(a: &Array, w: &Array, rows: &[usize], width: usize) -> Result<Option<Array>> {
    let kind = a.data().narrowest_kind().join(w.storage_kind()).max(Kind::I8);
    let Some(reach) = rows.last().map(|row| row + width - 1).filter(|_| kind.is_integer() || kind.is_text()) else {
        return Ok(None);
    };
    let (mut pattern, items) = (Draft::copy_of(a, kind)?, at_least_vector(w.clone())?.stored_as(kind)?);
    let mut matches = Draft::new(Kind::Bool, &[w.len() - reach])?;
    with_width!(kind, |Width| scan::<Width>(pattern.items(), items.data().raw(), rows, width, matches.items()));
    Ok(Some(matches.finish()))
}

/// Compares 64 places at a time, with the pattern's first and last items and then, while any place is left, the rest.
fn scan<T: Copy + PartialEq>(pattern: &[T], items: &[T], rows: &[usize], width: usize, words: &mut [u64]) {
    let (first, last, reach) = (pattern[0], pattern[pattern.len() - 1], rows[rows.len() - 1] + width - 1);
    let rest = |mut word: u64, start: usize| {
        for (row, wanted) in rows.iter().zip(pattern.chunks_exact(width)) {
            for (at, &wanted) in (start + row..).zip(wanted) {
                word &= match items[at..].first_chunk::<64>() {
                    Some(items) => simd::pack(
                        #[inline(always)]
                        |lane| items[lane] == wanted,
                    ),
                    None => items[at..].iter().rev().fold(0, |word, &item| word << 1 | u64::from(item == wanted)),
                };
                if word == 0 {
                    return 0;
                }
            }
        }
        word
    };
    let (fronts, backs) = (items.as_chunks::<64>().0, items[reach..].as_chunks::<64>());
    let (whole, tail) = words.split_at_mut(backs.0.len());
    vectorised(
        #[inline(always)]
        || {
            for (at, (word, (front, back))) in whole.iter_mut().zip(fronts.iter().zip(backs.0)).enumerate() {
                *word = simd::pack(
                    #[inline(always)]
                    |lane| (front[lane] == first) & (back[lane] == last),
                );
                if pattern.len() > 2 && *word != 0 {
                    *word = rest(*word, 64 * at);
                }
            }
        },
    );
    tail.iter_mut().for_each(|word| *word = rest(u64::MAX, 64 * whole.len()));
}
