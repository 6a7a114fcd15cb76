//! Interval index.

use super::super::cells::Cells;
use super::super::order::order_runs;
use super::codes::{self, BLOCK, has_codes};
use crate::array::{Draft, Integer, Kind, Slice, each_integer};
use crate::base::memory::{self, Scratch, StackBuffer};
use crate::base::simd::vectorised;
use crate::{Array, Context, Error, Result};
use std::hint::select_unpredictable;

/// `a⍸w`
pub(in super::super) fn interval_index(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    memory::unless_abandoned(|| intervals(cx, a, w))
}

fn intervals(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    let ((values, frame), starts) = (Cells::like_major(a, w, "⍸")?, Cells::major(a));
    if !are_in_order(starts) {
        return Err(Error::domain("the left argument of ⍸ must be in ascending order"));
    }
    let (mut draft, before_all) = (Draft::new(Kind::of_indices(starts.count), frame)?, cx.origin() - 1);
    let (mut intervals, kind) = (draft.data(), starts.data.kind().join(values.data.kind()));
    let is_rounded = kind == Kind::Float && (starts.data.has_wide() || values.data.has_wide());
    if starts.size != 1 || !has_codes(kind) || is_rounded || values.count < 8 {
        for value in 0..values.count {
            let (mut passed, mut end) = (0, starts.count);
            while passed < end {
                let middle = passed.midpoint(end);
                let is_passed = order_runs(starts.at(middle), values.at(value), starts.size).is_le();
                (passed, end) = if is_passed { (middle + 1, end) } else { (passed, middle) };
            }
            intervals.set(value, Array::int(passed as i64 + before_all));
        }
        return Ok(draft.finish());
    }
    let comparable = |side: &Array| if kind == Kind::Float { side.clone().stored_as(kind) } else { Ok(side.clone()) };
    let (starts, values) = (codes::all(comparable(a)?.data())?, comparable(w)?);
    let (mut room, are_integers) =
        (StackBuffer::<{ 8 * BLOCK }>::new(), values.kind() > Kind::Bool && values.kind().is_integer());
    if are_integers && let Some(table) = table(&starts, values.len(), before_all)? {
        for at in (0..values.len()).step_by(BLOCK) {
            let found = &mut room.blank()[..BLOCK.min(values.len() - at)];
            each_integer!(Slice, values.data(), |values| look_up(&table, starts[0] - 1, &values[at..], found), _ => {});
            intervals.write(at, Slice::I32(found), 0..found.len());
        }
    } else {
        codes::in_blocks(values.data(), |at, block| {
            let passed = &mut room.blank()[..block.len()];
            // Values that are close together, as they are if they are in order, need only the starts between them.
            let (least, most) = Slice::I64(block).range().unwrap_or_default();
            let [first, end] = [least, most].map(|value| starts.partition_point(|&start| start <= value));
            if end - first <= 2 * block.len() && block.is_sorted() {
                merge(&starts[first..end], block, before_all + first as i64, passed);
            } else {
                count_passed(&starts[first..end], block, before_all + first as i64, passed);
            }
            intervals.write(at, Slice::I64(passed), 0..block.len());
        });
    }
    Ok(draft.finish())
}

fn are_in_order(cells: Cells<'_>) -> bool {
    let by_cells = || (1..cells.count).all(|i| order_runs(cells.at(i - 1), cells.at(i), cells.size).is_le());
    match cells.size {
        0 => true,
        1 => {
            each_integer!(Slice, cells.data, |items| items.is_sorted(), Slice::Float(items) => items.is_sorted(), _ => by_cells())
        }
        _ => by_cells(),
    }
}

fn look_up<T: Integer>(table: &[i32], least: i64, values: &[T], found: &mut [i32]) {
    let Some(last) = table.len().checked_sub(1) else { return };
    let slot = |value: T| {
        let offset = select_unpredictable(value.into() > least, value.into().wrapping_sub(least) as u64, 0);
        table[select_unpredictable(offset < last as u64, offset as usize, last)]
    };
    found.iter_mut().zip(values).for_each(|(found, &value)| *found = slot(value));
}

/// The answer for each value from just below the first start to the last, if those are few beside the `values`.
fn table(starts: &[i64], values: usize, before_all: i64) -> Result<Option<Scratch<i32>>> {
    let (&[first, .., last], true) = (starts, starts.len() < i32::MAX as usize) else { return Ok(None) };
    if first == i64::MIN || last.abs_diff(first) > values as u64 {
        return Ok(None);
    }
    let mut table = memory::reserve((last - first) as usize + 2)?;
    for (passed, start) in (before_all as i32..).zip(starts) {
        table.resize((start - first) as usize + 1, passed);
    }
    table.push(starts.len() as i32 + before_all as i32);
    Ok(Some(Scratch(table)))
}

/// Like `count_passed`, for values in order. Each step takes a start or a value, with no branch.
fn merge(starts: &[i64], values: &[i64], before_all: i64, passed: &mut [i64]) {
    let (mut start, mut value) = (0, 0);
    while start < starts.len() && value < values.len() {
        passed[value] = before_all + start as i64;
        let is_passed = usize::from(starts[start] <= values[value]);
        (start, value) = (start + is_passed, value + 1 - is_passed);
    }
    passed[value..].fill(before_all + starts.len() as i64);
}

/// A few starts are each compared with all the values. For more, the binary searches all take each step together.
fn count_passed(starts: &[i64], values: &[i64], before_all: i64, passed: &mut [i64]) {
    if starts.len() <= 16 {
        passed.fill(before_all);
        for &start in starts {
            vectorised(|| {
                passed.iter_mut().zip(values).for_each(|(passed, &value)| *passed += i64::from(start <= value))
            });
        }
        return;
    }
    passed.fill(0);
    let mut left = starts.len();
    while left > 0 {
        let step = left.div_ceil(2);
        for (passed, &value) in passed.iter_mut().zip(values) {
            *passed += select_unpredictable(starts[*passed as usize + step - 1] <= value, step as i64, 0);
        }
        left -= step;
    }
    passed.iter_mut().for_each(|passed| *passed += before_all);
}
