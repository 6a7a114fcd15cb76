//! Modified assignment. A place that is selected twice is modified twice, and a failure leaves the old value.

use super::store::{Path, item_at, replace_at, replace_item, within, write_grid};
use super::{appended, appended_along, item_for};
use crate::array::{Builtin, ScalarOp};
use crate::array::{Draft, Flat, Integer, Kind, Scalar, each_integer, integer::is_small, item_count};
use crate::base::memory;
use crate::prim::arithmetic::{on_floats, on_ints};
use crate::prim::mixed::Grid;
use crate::{Array, Context, Function, Result};

/// `target f←operand`
pub(super) fn modify_whole(cx: &Context, target: &mut Array, f: &dyn Function, operand: Array) -> Result<()> {
    match f.builtin() {
        Some(Builtin::Catenate) => appended(cx, target, operand),
        Some(Builtin::CatenateFirst) => appended_along(cx, target, None, operand),
        _ => f.dyadic(cx, target.clone(), operand).map(|new| *target = new),
    }
}

/// The same for the item at `position` of the ravel.
pub(super) fn modify_item(
    cx: &Context,
    target: &mut Array,
    position: usize,
    f: &dyn Function,
    operand: Array,
) -> Result<()> {
    if target.kind() == Kind::Nested {
        return within(target, &[position], &mut |item| modify_whole(cx, item, f, operand.clone()));
    }
    let item = f.dyadic(cx, target.item(position), operand)?;
    replace_item(target, position, item)
}

/// The same for each of several items, with its item of `value`.
pub(super) fn modify_grid(
    cx: &Context,
    target: &mut Array,
    grid: &Grid<'_>,
    f: &dyn Function,
    value: Array,
) -> Result<()> {
    let count = item_count(&grid.shape)?;
    if let Some(Builtin::Scalar(op)) = f.builtin() {
        // Where much of the target changes, a copy of it costs no more than the change.
        let must_repeat = count > target.len();
        if op == ScalarOp::Plus && added_in_place(target, grid, &value)? {
            return Ok(());
        }
        if !must_repeat && grid.is_distinct()? {
            let operand = if value.len() == 1 { value.reshaped(&[])? } else { value.reshaped(&grid.shape)? };
            let new = f.dyadic(cx, grid.read(target)?, operand)?;
            return write_grid(target, grid, new);
        }
        if target.len() / 16 <= count
            && let Some(new) = accumulated(op, target, grid, &value)?
        {
            *target = new;
            return Ok(());
        }
    }
    let (old, numbers) = (grid.read(target)?, grid.numbers()?);
    let outcome = numbers
        .data()
        .to::<i64>()?
        .iter()
        .enumerate()
        .try_for_each(|(index, &number)| modify_item(cx, target, number as usize - 1, f, item_for(&value, index)));
    outcome.or_else(|error| write_grid(target, grid, old).and(Err(error)))
}

/// Adds integers to single items, in storage that nothing shares, if that holds every sum on the way.
fn added_in_place(target: &mut Array, grid: &Grid<'_>, value: &Array) -> Result<bool> {
    /// Calls `step` with the first so `many` totals and operands until it fails, and gives how often it did not.
    #[inline(always)]
    fn apply<T>(
        totals: &mut [T],
        grid: &Grid<'_>,
        operands: &[i64],
        mut many: usize,
        step: impl Fn(&T, i64) -> Option<T>,
    ) -> usize {
        let mut done = 0;
        grid.each_cells(&mut |_, cells| {
            cells.each_start(&mut |_, starts| {
                let (totals, mut at) = (&mut *totals, done);
                for &start in starts.iter().take(many - done) {
                    let total = &mut totals[start as usize];
                    let Some(new) = step(total, operands[at.min(operands.len() - 1)]) else {
                        many = at;
                        break;
                    };
                    (*total, at) = (new, at + 1);
                }
                done = at;
            })
        });
        done
    }
    fn add<T: Integer>(totals: &mut [T], grid: &Grid<'_>, operands: &[i64], count: usize) -> bool {
        let sum =
            |total: &T, operand| (*total).into().checked_add(operand).filter(|&sum| T::wrapping(sum).into() == sum);
        let added = apply(totals, grid, operands, count, |total, operand| sum(total, operand).map(T::wrapping));
        if added < count {
            apply(totals, grid, operands, added, |total, operand| {
                Some(T::wrapping((*total).into().wrapping_sub(operand)))
            });
        }
        added == count
    }
    let (count, suits) = (item_count(&grid.shape)?, value.kind() < Kind::I64 && target.rank() == 1);
    if !suits || grid.cell_len() != 1 || !(Kind::I8..=Kind::I64).contains(&target.kind()) || count > target.len() {
        return Ok(false);
    }
    let (operands, Some(totals)) = (value.data().to::<i64>()?, target.data_mut()) else { return Ok(false) };
    Ok(each_integer!(SliceMut, totals, |totals| add(totals, grid, &operands, count), _ => false))
}

/// The new value, unless it needs more than machine arithmetic in one type.
fn accumulated(op: ScalarOp, target: &Array, grid: &Grid<'_>, value: &Array) -> Result<Option<Array>> {
    use ScalarOp::{Divide, Max, Min, Minus, Plus, Times};
    let small = |op, total, operand| match on_floats(op, total, operand, 0.0) {
        Some(Scalar::Float(total)) if is_small(total) => Some(total),
        _ => None,
    };
    let is_real = |array: &Array| array.kind() <= Kind::Float && !array.data().has_wide();
    if target.kind().is_integer() && value.kind().is_integer() {
        let narrow = |op, total: i32, operand: i32| on_ints(op, total.into(), operand.into())?.try_into().ok();
        let totals = match op {
            _ if target.kind().max(value.storage_kind()) == Kind::I64 => None,
            Plus => accumulate(target, grid, value, |total, operand| narrow(Plus, total, operand))?,
            Max => accumulate(target, grid, value, |total, operand| narrow(Max, total, operand))?,
            Min => accumulate(target, grid, value, |total, operand| narrow(Min, total, operand))?,
            _ => None,
        };
        let totals = match op {
            _ if totals.is_some() => totals,
            Plus => accumulate(target, grid, value, |total, operand| on_ints(Plus, total, operand))?,
            _ => accumulate(target, grid, value, |total, operand| on_ints(op, total, operand))?,
        };
        return Ok(totals.map(Array::narrowed));
    }
    match op {
        _ if !is_real(target) || !is_real(value) => Ok(None),
        Plus => accumulate(target, grid, value, |total, operand| small(Plus, total, operand)),
        Minus | Times | Divide | Min | Max => {
            accumulate(target, grid, value, |total, operand| small(op, total, operand))
        }
        _ => Ok(None),
    }
}

fn accumulate<T: Flat>(
    target: &Array,
    grid: &Grid<'_>,
    value: &Array,
    step: impl Fn(T, T) -> Option<T>,
) -> Result<Option<Array>> {
    let (mut draft, operands) = (Draft::copy_of(target, T::KIND)?, value.data().to::<T>()?);
    let (totals, mut outcome) = (draft.items::<T>(), Some(()));
    grid.each_cells(&mut |before, cells| {
        cells.each_start(&mut |done, starts| {
            let (totals, Some(())) = (&mut *totals, outcome) else { return };
            let mut apply =
                |position: usize, operand| step(totals[position], operand).map(|new| totals[position] = new);
            let first = (before + done) * cells.len;
            outcome = match (&*operands, cells.len) {
                (&[only], 1) => starts.iter().try_for_each(|&start| apply(start as usize, only)),
                (all, 1) => {
                    starts.iter().zip(&all[first..]).try_for_each(|(&start, &operand)| apply(start as usize, operand))
                }
                (all, len) => {
                    let positions = starts.iter().flat_map(|&start| start as usize..start as usize + len);
                    positions
                        .enumerate()
                        .try_for_each(|(at, position)| apply(position, all[(first + at).min(all.len() - 1)]))
                }
            };
        });
    });
    Ok(outcome.map(|()| draft.finish()))
}

/// The same for the item at each path, in order. Nothing is written until every call has succeeded.
pub(super) fn modify_paths(
    cx: &Context,
    target: &mut Array,
    f: &dyn Function,
    updates: Vec<(Path, Array)>,
) -> Result<()> {
    let mut latest = foldhash::HashMap::<Path, Array>::default();
    latest.try_reserve(updates.len()).map_err(|_| memory::no_room(updates.len()))?;
    for (path, operand) in updates {
        if let Some(old) = latest.remove(&path).or_else(|| item_at(target, &path)) {
            latest.insert(path, f.dyadic(cx, old, operand)?);
        }
    }
    replace_at(target, memory::collect(latest.len(), latest.into_iter())?)
}
