//! Indexing: brackets (simple, choose and reach), squad, pick and select.

use super::argument::{no_inverse, require_axis, require_vector};
use super::axis::{axis_list, each_index, span, strides};
use super::functions;
use super::nest::{mix_at, mix_items};
use super::take::split;
use crate::array::{Flat, Shape, each_flat, each_width, item_count, shape_text};
use crate::{Array, Context, Error, Result, memory, parallel};

functions! {
    /// `⌷`: materialise and index.
    Index {
        monadic: |_, w| Ok(w),
        dyadic: |cx, a, w| {
            if a.len() > w.rank() && a.rank() <= 1 {
                return Err(Error::length(index_count_text(a.len(), w.shape())));
            }
            squad(cx, &(0..a.len().min(w.rank())).collect::<Shape>(), &a, &w)
        },
        with_axis: |cx, axis, a, w| match a {
            Some(a) => squad(cx, &axis_list(cx, axis, w.rank())?, &a, &w),
            None => Ok(w),
        },
        identity: |_, _| Ok(Array::zilde()),
    }
    /// `⊃`: first (mix when `⎕ML≥2`) and pick.
    Pick {
        monadic: |cx, w| if cx.settings().migration >= 2 { mix_items(w) } else { Ok(w.first()) },
        dyadic: |cx, a, w| follow(cx, &a, w, |_| ()),
        with_axis: |cx, axis, a, w| match a {
            None if cx.settings().migration >= 2 => mix_at(cx, axis, w),
            _ => Err(Error::syntax("⊃ takes an axis only when it is mix")),
        },
        identity: |_, _| Ok(Array::zilde()),
        inverse: |cx, a, w| match a {
            None if cx.settings().migration >= 2 => split(w),
            None => Ok(w.enclose()),
            Some(_) => Err(no_inverse("⊃")),
        },
    }
    /// `⊇`: last, and select, which takes major cells by simple indices and items by nested ones.
    Select {
        monadic: |_, w| Ok(w.items().next_back().unwrap_or_else(|| w.prototype())),
        dyadic: |cx, a, w| {
            if !a.is_simple() {
                return select(cx, &w, &[Some(a)]);
            }
            require_axis(&w, "the right argument of ⊇")?;
            squad(cx, &[0], &a.enclose(), &w)
        },
    }
}

fn index_count_text(count: usize, shape: &[usize]) -> String {
    format!("{count} indices do not fit shape {}", shape_text(shape))
}

fn squad(cx: &Context, axes: &[usize], a: &Array, w: &Array) -> Result<Array> {
    require_vector(a, "the left argument of ⌷")?;
    if a.len() != axes.len() {
        return Err(Error::length(format!("⌷ has {} indices for {} axes", a.len(), axes.len())));
    }
    let mut indices = vec![None; w.rank()];
    axes.iter().zip(a.items()).for_each(|(&axis, index)| indices[axis] = Some(index));
    Grid::new(cx, w.shape(), &indices)?.gather(w)
}

/// `index`, counted from 0, if it lies within `length`.
#[inline]
fn position(origin: i64, index: i64, length: usize) -> Result<usize> {
    let position = index.wrapping_sub(origin) as usize;
    if position < length { Ok(position) } else { Err(outside(index, length)) }
}

#[cold]
fn outside(index: i64, length: usize) -> Error {
    Error::index(format!("index {} is outside an axis of length {length}", index.to_string().replace('-', "¯")))
}

/// The position in the ravel of the item whose coordinates are `index`.
pub(super) fn ravel_position(cx: &Context, index: &Array, shape: &[usize]) -> Result<usize> {
    if index.rank() > 1 || index.len() != shape.len() {
        return Err(Error::rank(index_count_text(index.len(), shape)));
    }
    let coordinates = index.to_ints("an index")?;
    coordinates.iter().zip(shape).try_fold(0_usize, |before, (&coordinate, &length)| {
        Ok(before.wrapping_mul(length).wrapping_add(position(cx.origin(), coordinate, length)?))
    })
}

/// `path⊃w`, which reports the position in the ravel taken at each level to `step`.
pub(crate) fn follow(cx: &Context, path: &Array, mut w: Array, mut step: impl FnMut(usize)) -> Result<Array> {
    require_vector(path, "a path")?;
    for index in path.items() {
        let position = ravel_position(cx, &index, w.shape())?;
        step(position);
        w = w.item(position);
    }
    Ok(w)
}

/// The position in the ravel that `indices` name, if each is a simple scalar. Loops index this way, so it allocates
/// nothing.
#[inline]
pub(crate) fn single_position(cx: &Context, shape: &[usize], indices: &[Option<Array>]) -> Option<usize> {
    if indices.len() != shape.len() {
        return None;
    }
    indices.iter().zip(shape).try_fold(0_usize, |before, (index, &length)| {
        let index = index.as_ref()?.as_scalar()?.to_int()?;
        Some(before.wrapping_mul(length).wrapping_add(position(cx.origin(), index, length).ok()?))
    })
}

/// The paths of choose or reach indexing, if that is what `indices` is.
pub(crate) fn index_paths(indices: &[Option<Array>]) -> Option<&Array> {
    if let [Some(paths)] = indices { Some(paths).filter(|paths| !paths.is_simple()) } else { None }
}

/// The item that one item of a choose or reach index names; `step` is as for [`follow`].
pub(crate) fn reach(cx: &Context, path: Array, w: &Array, step: impl FnMut(usize)) -> Result<Array> {
    let chooses = path.is_simple() && (w.rank() != 1 || path.len() == 1);
    follow(cx, &if chooses { path.enclose() } else { path }, w.clone(), step)
}

/// `w[i;j;…]`, where `None` is an omitted index.
#[inline]
pub fn select(cx: &Context, w: &Array, indices: &[Option<Array>]) -> Result<Array> {
    match single_position(cx, w.shape(), indices) {
        Some(position) => Ok(w.item(position).enclose()),
        None => select_many(cx, w, indices),
    }
}

fn select_many(cx: &Context, w: &Array, indices: &[Option<Array>]) -> Result<Array> {
    if let [None] = indices {
        return Ok(w.clone());
    }
    if let ([Some(index)], 1) = (indices, w.rank())
        && index.kind().is_integer()
        && !index.is_empty()
        && let Some(items) =
            each_flat!(Slice, w.data(), |items| gathered(items, &index.data().to()?, cx.origin())?, _ => None)
    {
        return items.reshaped(index.shape());
    }
    let Some(paths) = index_paths(indices) else {
        return Grid::new(cx, w.shape(), indices)?.gather(w);
    };
    let mut items = memory::reserve(paths.len())?;
    for path in paths.items() {
        items.push(reach(cx, path, w, |_| ())?);
    }
    Ok(w.derive(paths.shape(), items))
}

/// A vector's items at `indices` in one pass, unless one is out of range.
fn gathered<T: Flat>(items: &[T], indices: &[i64], origin: i64) -> Result<Option<Array>> {
    let Some(&first) = items.first() else { return Ok(None) };
    let item =
        |index: &i64| items.get(index.wrapping_sub(origin) as usize).map_or((first, true), |&item| (item, false));
    let work = |range: std::ops::Range<usize>, slots: &mut parallel::Slots<'_, T>| {
        slots.extend_checked(indices[range].iter().map(item))
    };
    Ok(parallel::fill(indices.len(), parallel::GRAIN, &work)?.map(Array::vector))
}

/// The items that simple indexing selects: every combination of one offset from each axis.
pub(crate) struct Grid {
    pub shape: Shape,
    /// Offsets in the ravel for each axis up to the last that has an index.
    offsets: Vec<Vec<usize>>,
    /// How many consecutive items each combination selects, because the trailing axes are taken whole.
    pub run: usize,
}

impl Grid {
    pub fn new(cx: &Context, source: &[usize], indices: &[Option<Array>]) -> Result<Self> {
        if indices.len() != source.len() && !matches!(indices, [None]) {
            return Err(Error::rank(index_count_text(indices.len(), source)));
        }
        let indexed = indices.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let (mut shape, mut offsets) = (Shape::new(), Vec::new());
        let origin = cx.origin();
        for ((index, &length), stride) in indices[..indexed].iter().zip(source).zip(strides(source)) {
            let Some(index) = index else {
                shape.push(length);
                offsets.push(memory::collect(length, (0..length).map(|position| position.wrapping_mul(stride)))?);
                continue;
            };
            let values = index.to_ints("an index")?;
            values.iter().try_for_each(|&value| position(origin, value, length).map(drop))?;
            let scaled = values.iter().map(|value| ((value - origin) as usize).wrapping_mul(stride));
            shape.extend_from_slice(index.shape());
            offsets.push(memory::collect(values.len(), scaled)?);
        }
        shape.extend_from_slice(&source[indexed..]);
        item_count(&shape)?;
        Ok(Self { shape, offsets, run: span(&source[indexed..]) })
    }

    /// Calls `visit` with a base and the offsets from it at which runs begin, in the order of the result.
    pub fn each_row(&self, mut visit: impl FnMut(usize, &[usize])) {
        if self.shape.contains(&0) {
            return;
        }
        let Some((last, leading)) = self.offsets.split_last() else { return visit(0, &[0]) };
        each_index(&leading.iter().map(Vec::len).collect::<Shape>(), |index| {
            visit(leading.iter().zip(index).map(|(offsets, &position)| offsets[position]).sum(), last);
        });
    }

    fn gather(&self, w: &Array) -> Result<Array> {
        each_width!(w, |items| Ok(w.derive(&self.shape, self.copy(items)?)))
    }

    fn copy<T: Clone>(&self, items: &[T]) -> Result<Vec<T>> {
        let mut result = memory::reserve(item_count(&self.shape)?)?;
        self.each_row(|base, starts| match self.run {
            1 => result.extend(starts.iter().map(|start| items[base + start].clone())),
            run => starts.iter().for_each(|start| result.extend_from_slice(&items[base + start..][..run])),
        });
        Ok(result)
    }
}

/// The major cells of `w` at `indices`, which count from 0 and are in range, laid out in `frame`.
#[allow(dead_code)]
pub(crate) fn select_cells(w: &Array, indices: crate::array::Slice<'_>, frame: &[usize]) -> Result<Array> {
    let (cell, indices) = (w.shape().get(1..).unwrap_or_default(), indices.to::<i64>()?);
    let size = span(cell);
    w.gather(&[frame, cell].concat(), indices.iter().flat_map(|&index| (index as usize * size..).take(size)))
}
