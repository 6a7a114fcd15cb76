//! Trading axes for depth and back: mix, enclose with axes, and enlist.

use super::argument::at_least_vector;
use super::axis::{axis_list, fractional_axis, last_axis};
use super::join::{concatenate, joined_kind, write_all};
use super::reshape::{raise_rank, ravel, reshape};
use super::take::take_along;
use super::transpose::{reorder_axes, transpose};
use crate::array::moves::{Mover, Step};
use crate::array::{Draft, Kind, Shape, Slice, item_count};
use crate::base::memory;
use crate::{Array, Context, Error, Result};

/// Lays `cells` out in `frame`, padding each with its own fill. For an empty frame, one cell may be given as a model.
pub(crate) fn mix(frame: &[usize], cells: Vec<Array>) -> Result<Array> {
    mix_cells(frame, &cells)
}

fn mix_cells(frame: &[usize], cells: &[Array]) -> Result<Array> {
    let mut common = Shape::from_slice(cells.first().map_or(&[], Array::shape));
    let mut are_alike = true;
    for cell in cells {
        if let ([most], &[length]) = (&mut common[..], cell.shape()) {
            (are_alike, *most) = (are_alike & (length == *most), length.max(*most));
        } else if !cell.has_shape(&common) {
            are_alike = false;
            (common.len()..cell.rank()).for_each(|_| common.insert(0, 1));
            let lengths = cell.shape().iter().rev().chain(std::iter::repeat(&1));
            common.iter_mut().rev().zip(lengths).for_each(|(most, &length)| *most = length.max(*most));
        }
    }
    let shape: Shape = frame.iter().chain(&common).copied().collect();
    if item_count(&shape)? == 0 {
        return Ok(Array::empty(&shape, cells.first().map_or(Ok(Array::int(0)), Array::fill)?));
    }
    if are_alike {
        return concatenate(&shape, cells);
    }
    // Flat cells of one type all have the same fill.
    let kind = joined_kind(cells.iter());
    if kind != Kind::Nested && common.len() <= 2 {
        let (mut draft, size, row) = (Draft::new(kind, &shape)?, item_count(&common)?, common[common.len() - 1]);
        draft.data().fill(0..size * cells.len(), &cells[0].prototype());
        for (cell, at) in cells.iter().zip((0..).step_by(size)).filter(|(cell, _)| !cell.is_empty()) {
            if let &[rows, len] = cell.shape() {
                Mover::new(draft.data(), cell.clone().stored_as(kind)?.data()).rows(
                    at,
                    0,
                    len,
                    Step::new(rows, len, row),
                );
            } else {
                draft.data().write(at, cell.data(), 0..cell.len());
            }
        }
        return Ok(draft.finish());
    }
    let axes: Shape = (0..common.len()).collect();
    let lengths: Vec<i64> = common.iter().map(|&length| length as i64).collect();
    let padded = |cell: &Array| take_along(&axes, &lengths, raise_rank(cell.clone(), common.len())?);
    concatenate(&shape, &memory::try_collect(cells.iter().map(padded))?)
}

/// The array notation `[a ⋄ b]`: each value is a major cell, and a scalar counts as a one-item vector.
pub fn block(cells: Vec<Array>) -> Result<Array> {
    mix(&[cells.len()], cells.into_iter().map(at_least_vector).collect::<Result<_>>()?)
}

/// `↑w`
pub(crate) fn mix_items(w: Array) -> Result<Array> {
    match w.data() {
        Slice::Nested([only]) if w.rank() == 0 => Ok(only.clone()),
        Slice::Nested([]) => mix_cells(w.shape(), &[w.prototype()]),
        Slice::Nested(items) => mix_cells(w.shape(), items),
        _ => Ok(w),
    }
}

/// `↑[axis]w`: the axis says where the items' axes go.
pub(super) fn mix_at(cx: &Context, axis: &Array, w: Array) -> Result<Array> {
    let outer = w.rank();
    let mixed = mix_items(w)?;
    let inner = mixed.rank() - outer;
    let placed: Shape = match fractional_axis(cx, axis, outer)? {
        Some(start) => (start..start + inner).collect(),
        None if axis.len() == 1 => {
            let start = axis.to_int("the axis")?.saturating_sub(cx.origin());
            if !(0..=outer as i64).contains(&start) {
                return Err(Error::index(
                    format!("axis {} is outside the result of mix", axis.to_int("the axis")?).replace('-', "¯"),
                ));
            }
            (start as usize..).take(inner).collect()
        }
        None => axis_list(cx, axis, mixed.rank())?,
    };
    if placed.len() != inner {
        return Err(Error::length(format!("there are {} axes for items of rank {inner}", placed.len())));
    }
    transpose(&others_then(&placed, mixed.rank()), mixed)
}

/// The axes below `rank` that are not in `axes`, followed by `axes`.
fn others_then(axes: &[usize], rank: usize) -> Shape {
    (0..rank).filter(|axis| !axes.contains(axis)).chain(axes.iter().copied()).collect()
}

/// `↓w`
pub(super) fn split(w: Array) -> Result<Array> {
    match *w.shape() {
        [] => Ok(w),
        [rows @ 1..16, columns] => w.pieces(&[rows], true, |row| (row * columns, columns)),
        _ => enclose_axes(&[last_axis(&w)], w),
    }
}

/// `⊂[axes]w`
pub(crate) fn enclose_axes(axes: &[usize], w: Array) -> Result<Array> {
    let are_last = axes.iter().copied().eq(w.rank() - axes.len()..w.rank());
    let w = if are_last { w } else { reorder_axes(&others_then(axes, w.rank()), w)? };
    let (frame, cell_shape) = w.shape().split_at(w.rank() - axes.len());
    match item_count(frame)? {
        0 => Ok(Array::empty(frame, reshape(cell_shape, w.clone())?)),
        _ if axes.is_empty() && w.kind() != Kind::Nested => Ok(w),
        count => {
            let (source, size) = (narrowed_for(count, &w), item_count(cell_shape)?);
            match cell_shape {
                [_] => source.pieces(frame, true, |index| (index * size, size)),
                _ => Array::from_items(frame, |index| source.shared_part(index * size, cell_shape)),
            }
        }
    }
}

/// `w`, in narrower storage if that may let many of its `pieces` live inside their `Array`.
pub(super) fn narrowed_for(pieces: usize, w: &Array) -> Array {
    let may_pay = pieces >= 16 && w.kind().bits() > 8 && w.len() / pieces <= 14 && w.kind() != Kind::Nested;
    if may_pay { w.clone().narrowed() } else { w.clone() }
}

/// `∊w`
pub(crate) fn enlist(w: Array) -> Result<Array> {
    let Slice::Nested(items) = w.data() else { return ravel(w) };
    if w.is_simple() {
        return ravel(w);
    }
    if let Some((kind, count)) = of_one_kind(items) {
        let mut draft = Draft::new(kind, &[count])?;
        write_all(&mut draft, 0, items);
        return Ok(draft.finish());
    }
    let (mut count, mut kind) = (0_usize, None);
    each_leaves(items, &mut |leaves| {
        for leaf in leaves.iter().filter(|leaf| !leaf.is_empty()) {
            let own = leaf.storage_kind();
            (count, kind) = (count.saturating_add(leaf.len()), Some(kind.map_or(own, |kind: Kind| kind.join(own))));
        }
        memory::require_addressable(count)
    })?;
    let Some(mut kind) = kind else {
        let mut prototype = w.fill()?;
        while prototype.as_scalar().is_none() {
            prototype = prototype.first();
        }
        return Ok(Array::empty(&[0], prototype));
    };
    if matches!(kind, Kind::Float | Kind::Complex) {
        // Finishing the draft finds whatever flat storage can hold wide integers beside the rest.
        each_leaves(items, &mut |leaves| {
            kind = if leaves.iter().any(|leaf| leaf.data().has_wide()) { Kind::Nested } else { kind };
            Ok(())
        })?;
    }
    let (mut draft, mut at) = (Draft::new(kind, &[count])?, 0);
    each_leaves(items, &mut |leaves| {
        at = write_all(&mut draft, at, leaves);
        Ok(())
    })?;
    Ok(draft.finish())
}

/// The storage and the count of all their items, if there are some and they are all integers or all characters.
#[inline]
fn of_one_kind(parts: &[Array]) -> Option<(Kind, usize)> {
    let (mut kinds, mut count) = (0_u32, 0_usize);
    for part in parts {
        let items = part.indexer();
        (kinds, count) = (kinds | u32::from(items.len() > 0) << items.kind() as u32, count.saturating_add(items.len()));
        kinds |= u32::from(items.kind() == Kind::Nested || part.is_simple_scalar()) << 31;
    }
    let from = |first: Kind, last: Kind| (2 << last as u32) - (1 << first as u32);
    let is_uniform = kinds & !from(Kind::Bool, Kind::I64) == 0 || kinds & !from(Kind::Char8, Kind::Char32) == 0;
    let all = [Kind::Bool, Kind::I8, Kind::I16, Kind::I32, Kind::I64, Kind::Char8, Kind::Char16, Kind::Char32];
    all.into_iter().rfind(|&kind| is_uniform && kinds >> kind as u32 & 1 == 1).zip(Some(count))
}

/// Calls `visit` with the flat arrays and simple scalars within `items`, in order and some at a time.
fn each_leaves(items: &[Array], visit: &mut dyn FnMut(&[Array]) -> Result<()>) -> Result<()> {
    // A run is short enough to be still in the cache when it is visited.
    for mut items in items.chunks(256) {
        while let Some(at) = items.iter().position(|item| item.kind() == Kind::Nested && item.as_scalar().is_none()) {
            visit(&items[..at])?;
            if let Slice::Nested(inner) = items[at].data() {
                memory::with_stack(|| each_leaves(inner, visit))?;
            }
            items = &items[at + 1..];
        }
        visit(items)?;
    }
    Ok(())
}
