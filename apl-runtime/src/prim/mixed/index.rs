//! Indexing: brackets (simple, choose and reach), squad, pick and select.

use super::argument::{no_inverse, require_axis, require_vector};
use super::axis::{axis_list, span};
use super::functions;
use super::grid::{Grid, cells_along, index_count_text, position};
use super::nest::{mix_at, mix_items, split};
use crate::array::moves::picked;
use crate::array::{Builtin, Draft, Integer, Kind, Scalar, Shape, Slice, each_integer, with_width};
use crate::base::memory::{Scratch, StackBuffer};
use crate::base::simd::chunks::{self, Lanes};
use crate::{Array, Context, Error, Result};

functions! {
    /// `⌷`: materialise and index.
    Index {
        monadic: |_, w| Ok(w),
        dyadic: |cx, a, w| squad(cx, None, &a, &w),
        with_axis: |cx, axis, a, w| match a {
            Some(a) => squad(cx, Some(axis), &a, &w),
            None => Ok(w),
        },
        identity: |_, _| Ok(Array::zilde()),
    }
    /// `⊃`: first (mix when `⎕ML≥2`) and pick.
    Pick {
        monadic: |cx, w| if cx.settings().migration >= 2 { mix_items(w) } else { Ok(w.first()) },
        dyadic: |cx, a, w| pick(cx, &a, &w),
        with_axis: |cx, axis, a, w| match a {
            None if cx.settings().migration >= 2 => mix_at(cx, axis, w),
            _ => Err(Error::syntax("⊃ takes an axis only when it is mix")),
        },
        identity: |_, _| Ok(Array::zilde()),
        inverse: |cx, a, w| match a {
            None if cx.settings().migration >= 2 => split(w),
            None => w.try_enclose(),
            Some(_) => Err(no_inverse("⊃")),
        },
        builtin: Builtin::Pick,
    }
    /// `⊇`: last, and select, which takes major cells by simple indices and items by nested ones.
    Select {
        monadic: |_, w| w.items().next_back().map_or_else(|| w.fill(), Ok),
        dyadic: |cx, a, w| {
            if !a.is_simple() {
                return select(cx, &w, &[Some(a)]);
            }
            require_axis(&w, "the right argument of ⊇")?;
            major_cells(cx, &a, &w)
        },
    }
}

/// `a⊃w`
pub(crate) fn pick(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    follow(cx, a, w, |_| ())
}

/// `a⌷[axis]w`
pub(crate) fn squad(cx: &Context, axis: Option<&Array>, a: &Array, w: &Array) -> Result<Array> {
    match a.data() {
        _ if axis.is_some() || w.rank() == 0 => {}
        _ if let Some(position) = position_of(cx.origin(), a, w.shape()) => return Ok(w.item(position).enclose()),
        Slice::I64(_) if a.rank() == 0 => return major_cells(cx, a, w),
        Slice::Nested([only]) if a.rank() <= 1 => return major_cells(cx, only, w),
        _ => {}
    }
    let axes = squad_axes(cx, axis, a, w.shape())?;
    let mut grid = Grid::over(w.shape());
    for axis in 0..w.rank() {
        match (axes.iter().position(|&indexed| indexed == axis), a.data()) {
            (None, _) => grid.whole(),
            (Some(at), Slice::Nested(indices)) => grid.index(cx.origin(), &indices[at])?,
            (Some(at), indices) => grid.single(cx.origin(), &indices.item(at))?,
        }
    }
    grid.read(w)
}

/// The axis that each item of `a` indexes in `a⌷[axis]w`, where `w` has `shape`.
pub(crate) fn squad_axes(cx: &Context, axis: Option<&Array>, a: &Array, shape: &[usize]) -> Result<Shape> {
    let axes = match axis {
        Some(axis) => axis_list(cx, axis, shape.len())?,
        None if a.len() > shape.len() && a.rank() <= 1 => return Err(Error::length(index_count_text(a.len(), shape))),
        None => (0..a.len().min(shape.len())).collect(),
    };
    require_vector(a, "the left argument of ⌷")?;
    if a.len() != axes.len() {
        return Err(Error::length(format!("⌷ has {} indices for {} axes", a.len(), axes.len())));
    }
    Ok(axes)
}

/// `w[indices;…]`, where `w` has an axis.
#[inline]
fn major_cells(cx: &Context, indices: &Array, w: &Array) -> Result<Array> {
    match indices.as_scalar() {
        Some(Scalar::Int(index)) if !w.is_empty() => {
            let cell = &w.shape()[1..];
            w.part(position(cx.origin(), index, w.tally())? * span(cell), cell)
        }
        None if let Some(few) = few_items(cx.origin(), indices, w)? => Ok(few),
        _ if indices.kind().is_integer() && indices.data().are_indices(cx.origin(), w.tally()) => {
            cells_along(w, 0, indices.data(), cx.origin(), indices.shape())
        }
        _ => {
            let mut grid = Grid::over(w.shape());
            grid.index(cx.origin(), indices)?;
            (1..w.rank()).for_each(|_| grid.whole());
            grid.read(w)
        }
    }
}

/// The same for a few indices into a vector, unless one is out of range.
#[inline]
fn few_items(origin: i64, indices: &Array, w: &Array) -> Result<Option<Array>> {
    if let (Some((Kind::I8, list @ Lanes(_, count @ 4..=64))), Some((kind @ (Kind::I8 | Kind::Char8), table))) =
        (indices.lanes(), w.lanes())
        && let Some(items) =
            Array::from_chunks(kind, &[count], count, |out| chunks::bytes_at(table, list, origin as i8, out))
    {
        return Ok(Some(items));
    }
    one_by_one(origin, indices, w)
}

#[inline(never)]
fn one_by_one(origin: i64, indices: &Array, w: &Array) -> Result<Option<Array>> {
    #[inline(always)]
    fn gather<I: Integer, T: Copy>(indices: &[I], origin: i64, items: &[T], slots: &mut [T]) -> Option<()> {
        let item = |index: I| items.get(index.into().wrapping_sub(origin) as usize);
        slots.iter_mut().zip(indices).try_for_each(|(slot, &index)| item(index).map(|&item| *slot = item))
    }
    let (1, 1..64, true) = (w.rank(), indices.len(), indices.kind().is_integer()) else { return Ok(None) };
    let (list, items) = (indices.indexer(), w.indexer());
    if indices.rank() == 0 {
        return Ok(None);
    }
    if matches!(w.kind(), Kind::Bool | Kind::I64 | Kind::Nested) || indices.kind() == Kind::Bool {
        let mut room = StackBuffer::<{ 8 * 64 }>::new();
        let positions = &mut room.blank::<usize>()[..list.len()];
        for (at, position) in positions.iter_mut().enumerate() {
            *position = list.int(at).unwrap_or(0).wrapping_sub(origin) as usize;
        }
        return Ok(match w.data() {
            _ if positions.iter().any(|&position| position >= items.len()) => None,
            // These results are likely to be short once they are narrow.
            Slice::I64(items) => {
                for position in positions.iter_mut() {
                    *position = items[*position] as usize;
                }
                bytemuck::try_cast_slice(positions).ok().and_then(|found| Array::of_few_ints(indices.shape(), found))
            }
            _ => picked(w, indices.shape(), positions),
        });
    }
    let mut draft = Draft::new(w.kind(), indices.shape())?;
    let outcome = with_width!(w.kind(), |Width| {
        let (items, slots) = (w.data().raw::<Width>(), draft.items::<Width>());
        each_integer!(Slice, indices.data(), |list| gather(list, origin, items, slots), _ => None)
    });
    Ok(outcome.map(|()| draft.finish()))
}

/// The major cells of `w` at `indices`, which are integers that count from 0 and are in range, laid out in `frame`.
#[inline]
pub(crate) fn select_cells(w: &Array, indices: Slice<'_>, frame: &[usize]) -> Result<Array> {
    if w.rank() == 0 { super::reshape(frame, w.clone()) } else { cells_along(w, 0, indices, 0, frame) }
}

/// The position in the ravel that a vector of integers names, if it has one for each axis and they are in range.
#[inline]
fn position_of(origin: i64, coordinates: &Array, shape: &[usize]) -> Option<usize> {
    let ([count], coordinates) = coordinates.of_rank()?;
    (count == shape.len()).then_some(())?;
    shape.iter().enumerate().try_fold(0_usize, |before, (axis, &length)| {
        let position = coordinates.int(axis)?.wrapping_sub(origin) as usize;
        (position < length).then(|| before.wrapping_mul(length).wrapping_add(position))
    })
}

/// The position in the ravel of the item whose coordinates are `index`.
#[inline]
pub(super) fn ravel_position(cx: &Context, index: &Array, shape: &[usize]) -> Result<usize> {
    if let (Some(Scalar::Int(index)), &[length]) = (index.as_scalar(), shape) {
        return position(cx.origin(), index, length);
    }
    if let Some(position) = position_of(cx.origin(), index, shape) {
        return Ok(position);
    }
    if index.rank() > 1 || index.len() != shape.len() {
        return Err(Error::rank(index_count_text(index.len(), shape)));
    }
    let coordinates = index.to_ints("an index")?;
    coordinates.iter().zip(shape).try_fold(0_usize, |before, (&coordinate, &length)| {
        Ok(before.wrapping_mul(length).wrapping_add(position(cx.origin(), coordinate, length)?))
    })
}

/// `path⊃w`, which reports the position in the ravel taken at each level to `step`.
#[inline]
pub(crate) fn follow(cx: &Context, path: &Array, mut w: &Array, mut step: impl FnMut(usize)) -> Result<Array> {
    require_vector(path, "a path")?;
    // Below a flat array there is only its item, into which every further step leads again.
    let mut scalar = None;
    for index in path.items() {
        let position = ravel_position(cx, &index, if scalar.is_some() { &[] } else { w.shape() })?;
        step(position);
        match w.data() {
            Slice::Nested(items) => w = &items[position],
            items => scalar = scalar.or_else(|| Some(items.item(position))),
        }
    }
    Ok(scalar.unwrap_or_else(|| w.clone()))
}

/// The position in the ravel that `indices` name, if each is a simple scalar or they are one item's coordinates. Loops
/// index this way, so it allocates nothing.
#[inline]
pub(crate) fn single_position(cx: &Context, shape: &[usize], indices: &[Option<Array>]) -> Option<usize> {
    if let [Some(path)] = indices
        && let (0, Some(coordinates)) = (path.rank(), path.indexer().stored::<Array>(0))
    {
        return position_of(cx.origin(), coordinates, shape);
    }
    if indices.len() != shape.len() {
        return None;
    }
    indices.iter().zip(shape).try_fold(0_usize, |before, (index, &length)| {
        let position = index.as_ref()?.as_scalar()?.to_int()?.wrapping_sub(cx.origin()) as usize;
        (position < length).then(|| before.wrapping_mul(length).wrapping_add(position))
    })
}

/// The paths of choose or reach indexing, if that is what `indices` is.
#[inline]
pub(crate) fn index_paths(indices: &[Option<Array>]) -> Option<&Array> {
    if let [Some(paths)] = indices { Some(paths).filter(|paths| !paths.is_simple()) } else { None }
}

/// The item that one item of a choose or reach index names; `step` is as for [`follow`].
pub(crate) fn reach(cx: &Context, path: Array, w: &Array, step: impl FnMut(usize)) -> Result<Array> {
    let chooses = path.is_simple() && (w.rank() != 1 || path.len() == 1);
    follow(cx, &if chooses { path.enclose() } else { path }, w, step)
}

/// `w[i;j;…]`, where `None` is an omitted index.
pub fn select(cx: &Context, w: &Array, indices: &[Option<Array>]) -> Result<Array> {
    if let [Some(list)] = indices
        && !list.is_simple_scalar()
        && let Some(few) = few_items(cx.origin(), list, w)?
    {
        return Ok(few);
    }
    match single_position(cx, w.shape(), indices) {
        Some(position) => Ok(w.item(position).enclose()),
        None => select_many(cx, w, indices),
    }
}

fn select_many(cx: &Context, w: &Array, indices: &[Option<Array>]) -> Result<Array> {
    if let Some(paths) = index_paths(indices) {
        return match chosen_positions(cx, paths, w.shape())? {
            Some(positions) => Grid::of_positions(&positions, 0, w.len()).read(w),
            None if paths.is_empty() => w.without_items(paths.shape()),
            None => Array::from_items(paths.shape(), |at| reach(cx, paths.item(at), w, |_| ())),
        };
    }
    match indices {
        [None] => Ok(w.clone()),
        [Some(first), rest @ ..] if indices.len() == w.rank() && rest.iter().all(Option::is_none) => {
            major_cells(cx, first, w)
        }
        _ => Grid::new(cx, w.shape(), indices)?.read(w),
    }
}

/// The positions in the ravel that choose indexing names, unless one of `paths` is not plain coordinates in `shape`.
pub(crate) fn chosen_positions(cx: &Context, paths: &Array, shape: &[usize]) -> Result<Option<Array>> {
    #[inline(always)]
    fn place(coordinates: impl ExactSizeIterator<Item = i64>, origin: i64, shape: &[usize]) -> Option<usize> {
        let start = (coordinates.len() == shape.len()).then_some(0_usize)?;
        coordinates.zip(shape).try_fold(start, |before, (coordinate, &length)| {
            let position = coordinate.wrapping_sub(origin) as usize;
            (position < length).then(|| before.wrapping_mul(length).wrapping_add(position))
        })
    }
    let (Slice::Nested(items @ [_, ..]), origin) = (paths.data(), cx.origin()) else { return Ok(None) };
    let mut positions = Scratch::<i64>::blank(items.len())?;
    for (slot, path) in positions.iter_mut().zip(items) {
        let position = each_integer!(Slice, path.data(), |path| place(path.iter().map(|&at| at as _), origin, shape),
            Slice::Nested(_) => None,
            _ => ravel_position(cx, path, shape).ok(),
        );
        let Some(position) = position.filter(|_| path.rank() <= 1) else { return Ok(None) };
        *slot = position as i64;
    }
    Ok(Some(Array::new(paths.shape(), std::mem::take(&mut positions.0))))
}
