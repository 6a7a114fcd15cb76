//! N-wise sums, minima and maxima along the last axis of flat numbers, in time that does not grow with the window.

use super::fold::sums_fit;
use super::lanes::Lanes;
use crate::array::integer::add_exactly;
use crate::array::{Flat, Slice};
use crate::parallel::{self, GRAIN, Slots};
use crate::prim::ScalarOp::{self, Max, Min, Plus};
use crate::prim::scalar::Total;
use crate::prim::scalar::real::{larger, smaller};
use crate::simd::{all_finite, vectorised};
use crate::{Array, Result, memory};

/// Up to this size, one vector pass for each position is quicker than two scans.
const SHORT_WINDOW: usize = 12;
const PIECE: usize = 512;

/// The items of `size op/data`, if a loop covers them. `size` is at least 2 and fits the lanes.
pub(super) fn windows(op: ScalarOp, data: Slice<'_>, lanes: Lanes, size: usize) -> Result<Option<Array>> {
    let sizes = (lanes.length, size);
    Ok(match (op, data) {
        _ if lanes.stride != 1 || lanes.length < 2 * SHORT_WINDOW => None,
        (Plus, Slice::Float(items)) => {
            let are_right = |items: &[f64], totals: &[f64]| all_finite(totals) && add_exactly(items, size as f64);
            match reduced_if(items, sizes, |a, w| a + w, are_right)? {
                Some(totals) => Some(Array::vector(totals)),
                None => exact_sums(data, sizes)?,
            }
        }
        _ if data.kind() < crate::array::Kind::I64 => {
            windows(op, Slice::I64(&data.to()?), lanes, size)?.map(Array::narrowed)
        }
        (Min, Slice::Float(items)) => reduced(items, sizes, smaller)?,
        (Max, Slice::Float(items)) => reduced(items, sizes, larger)?,
        (Plus, Slice::I64(items)) if sums_fit(items, size) => reduced(items, sizes, |a, w| a + w)?,
        (Plus, Slice::I64(_) | Slice::Nested(_)) => exact_sums(data, sizes)?,
        (Min, Slice::I64(items)) => reduced(items, sizes, i64::min)?,
        (Max, Slice::I64(items)) => reduced(items, sizes, i64::max)?,
        _ => None,
    })
}

fn exact_sums(data: Slice<'_>, sizes: (usize, usize)) -> Result<Option<Array>> {
    let Some(items) = Total::each(data)? else { return Ok(None) };
    reduced_if(&items, sizes, |a, w| a + w, |_, _| true)?
        .map_or(Ok(None), |totals| Total::stored(&[totals.len()], &totals))
}

fn reduced<T: Flat>(items: &[T], sizes: (usize, usize), f: impl Fn(T, T) -> T + Copy + Sync) -> Result<Option<Array>> {
    Ok(reduced_if(items, sizes, f, |_, _| true)?.map(Array::vector))
}

/// The totals, if each piece of the items and the totals made from it `are_right`.
fn reduced_if<T: Copy + Send + Sync + 'static>(
    items: &[T],
    (length, size): (usize, usize),
    f: impl Fn(T, T) -> T + Copy + Sync,
    are_right: impl Fn(&[T], &[T]) -> bool + Sync,
) -> Result<Option<Vec<T>>> {
    let (count, piece) = (length + 1 - size, PIECE.next_multiple_of(size));
    let work = |mut range: std::ops::Range<usize>, slots: &mut Slots<'_, T>| {
        let mut buffer = memory::filled(piece.min(count), items[0]).ok()?;
        while !range.is_empty() {
            let (lane, start) = (range.start / count, range.start % count);
            let totals = &mut buffer[..piece.min(count - start).min(range.len())];
            let covered = &items[lane * length + start..][..totals.len() + size - 1];
            if size <= SHORT_WINDOW {
                by_positions(covered, totals, f)
            } else {
                by_scans(covered, size, totals, f)
            }
            are_right(covered, totals).then(|| slots.copy(totals))?;
            range.start += totals.len();
        }
        Some(())
    };
    parallel::fill(items.len() / length * count, GRAIN.next_multiple_of(piece), &work)
}

/// Right to left, as APL does.
fn by_positions<T: Copy>(items: &[T], totals: &mut [T], f: impl Fn(T, T) -> T) {
    let last = items.len() - totals.len();
    totals.copy_from_slice(&items[last..]);
    for position in (0..last).rev() {
        vectorised(|| totals.iter_mut().zip(&items[position..]).for_each(|(total, &item)| *total = f(item, *total)));
    }
}

/// Cut into blocks of `size`, each window is the end of one block and the start of the next. Nothing is subtracted, so
/// a large item leaves no error behind it.
fn by_scans<T: Copy>(items: &[T], size: usize, totals: &mut [T], f: impl Fn(T, T) -> T) {
    for (totals, start) in totals.chunks_mut(size).zip((0..).step_by(size)) {
        let (block, next) = items[start..].split_at(size);
        let last = totals.len() - 1;
        let mut suffix = block[last..size - 1].iter().rev().fold(block[size - 1], |total, &item| f(item, total));
        totals[last] = suffix;
        for (total, &item) in totals[..last].iter_mut().zip(&block[..last]).rev() {
            suffix = f(item, suffix);
            *total = suffix;
        }
        let mut prefix = None;
        for (total, &item) in totals[1..].iter_mut().zip(next) {
            *total = f(*total, *prefix.insert(prefix.map_or(item, |prefix| f(prefix, item))));
        }
    }
}
