//! Selective assignment through primitives, in time that depends on what they select.
//!
//! Picks lead to the item that changes. Then take, drop, ravel and transpose only move a window over it, and a last
//! index or mask chooses within that. Anything else runs on the position numbers of the window alone.

use super::modify::modify_whole;
use super::selective::{change_selected, picked, positions};
use super::store::{Path, within};
use super::{change_grid, change_indexed};
use crate::array::Shape;
use crate::array::moves::set_indices;
use crate::base::memory;
use crate::prim::mixed::{
    Grid, amount_axes, axis_index, destinations, follow, index_paths, rearranged, squad_axes, strides,
};
use crate::prim::{self, select};
use crate::{Array, Context, Function, Result};
use smallvec::SmallVec;

macro_rules! selectors {
    ($($name:ident)*) => {
        /// Brackets, or a primitive with its axis and its left argument, on the left of an assignment.
        pub enum Selector {
            Brackets(Vec<Option<Array>>),
            $($name(Option<Array>, Option<Array>),)*
        }

        impl Selector {
            fn apply(&self, cx: &Context, w: Array) -> Result<Array> {
                let (f, axis, left): (&dyn Function, _, _) = match self {
                    Self::Brackets(indices) => return select(cx, &w, indices),
                    $(Self::$name(axis, left) => (&prim::$name, axis, left.clone()),)*
                };
                match axis {
                    Some(axis) => f.with_axis(cx, axis, left, w),
                    None => f.call(cx, left, w),
                }
            }
        }
    };
}

selectors!(Catenate Drop Index Pick Replicate ReplicateFirst Rotate Take Transpose);

/// `(selectors target)f←value`. Picks must come first, apart from a last one when there is no `f`.
pub(crate) fn through(
    cx: &Context,
    target: &mut Array,
    selectors: &[Selector],
    f: Option<&dyn Function>,
    value: Array,
) -> Result<()> {
    let mut place = Path::new();
    match (selectors, f) {
        ([], Some(f)) => return modify_whole(cx, target, f, value),
        ([], None) => {
            *target = value;
            return Ok(());
        }
        ([Selector::Pick(_, Some(path)), ..], _) => drop(follow(cx, path, target, |position| place.push(position))?),
        ([Selector::Pick(..), ..], _) if cx.settings().migration < 2 && !target.is_empty() => place.push(0),
        ([Selector::Pick(..), ..], _) => {
            let numbers = positions(target, true)?;
            return by_numbers(cx, target, true, numbers, selectors, f, value);
        }
        ([Selector::Brackets(indices)], _) => return change_indexed(cx, target, indices, f, value),
        _ => return by_window(cx, target, selectors, f, value),
    }
    within(target, &place, &mut |item| memory::with_stack(|| through(cx, item, &selectors[1..], f, value.clone())))
}

pub(super) fn by_numbers(
    cx: &Context,
    target: &mut Array,
    deep: bool,
    numbers: Array,
    selectors: &[Selector],
    f: Option<&dyn Function>,
    value: Array,
) -> Result<()> {
    let selection = |selectors: &[Selector]| selectors.iter().try_fold(numbers, |w, selector| selector.apply(cx, w));
    match selectors {
        [earlier @ .., Selector::Pick(_, path)] => picked(cx, target, deep, selection(earlier)?, path.clone(), value),
        _ => change_selected(cx, target, deep, &selection(selectors)?, 0, f, value),
    }
}

fn by_window(
    cx: &Context,
    target: &mut Array,
    mut selectors: &[Selector],
    f: Option<&dyn Function>,
    value: Array,
) -> Result<()> {
    let mut window = Window { base: 0, shape: Shape::from_slice(target.shape()), strides: strides(target.shape()) };
    while !target.is_empty()
        && let [selector, later @ ..] = selectors
        && window.apply(cx, selector, later).is_some()
    {
        selectors = later;
    }
    if !target.is_empty()
        && let Some(indices) = window.indices(cx, selectors)?
    {
        return change_grid(cx, target, &window.grid(cx, &indices)?, f, value);
    }
    if let [Selector::Pick(_, None)] = selectors {
        window.shape.iter_mut().for_each(|length| *length = (*length).min(1));
    }
    let numbers = if window.shape.contains(&0) {
        Array::empty(&window.shape, Array::int(0))
    } else {
        window.grid(cx, &[])?.numbers()?
    };
    by_numbers(cx, target, false, numbers, selectors, f, value)
}

/// Items of the target that lie at fixed steps along each axis.
struct Window {
    base: usize,
    shape: Shape,
    strides: Shape,
}

impl Window {
    /// Becomes what `selector` makes of it, if that is a window too. Errors are left for the primitive to report.
    fn apply(&mut self, cx: &Context, selector: &Selector, later: &[Selector]) -> Option<()> {
        match selector {
            Selector::Take(axis, Some(amounts)) | Selector::Drop(axis, Some(amounts)) if amounts.rank() <= 1 => {
                let axes = amount_axes(cx, axis.as_ref(), amounts.len(), &self.shape).ok()?;
                let (amounts, is_taken) = (amounts.to_ints("").ok()?, matches!(selector, Selector::Take(..)));
                let cuts =
                    || axes.iter().zip(amounts.iter()).map(|(&axis, &n)| (axis, n.unsigned_abs() as usize, n < 0));
                cuts().all(|(axis, count, _)| !is_taken || count <= self.shape[axis]).then_some(())?;
                for (axis, count, is_from_back) in cuts() {
                    let kept = if is_taken { count } else { self.shape[axis].saturating_sub(count) };
                    self.keep(axis, kept, is_taken == is_from_back);
                }
            }
            Selector::Catenate(None, None) if self.strides == strides(&self.shape) => {
                (self.shape, self.strides) = (Shape::from_elem(self.shape.iter().product(), 1), Shape::from_elem(1, 1));
            }
            Selector::Transpose(None, None) => {
                [&mut self.shape, &mut self.strides].into_iter().for_each(|axes| axes.reverse())
            }
            Selector::Transpose(None, Some(axes)) => {
                (self.shape, self.strides) =
                    rearranged(&destinations(cx, axes, &self.shape).ok()?, &self.shape, &self.strides);
            }
            // Only the end of each row can come first.
            Selector::Rotate(None, None) if matches!(later, [Selector::Pick(_, None)]) => {
                let last = self.shape.len().checked_sub(1)?;
                self.keep(last, self.shape[last].min(1), true);
            }
            _ => return None,
        }
        Some(())
    }

    fn keep(&mut self, axis: usize, count: usize, is_at_back: bool) {
        if is_at_back && count > 0 {
            self.base += (self.shape[axis] - count) * self.strides[axis];
        }
        self.shape[axis] = count;
    }

    /// An index or `None` for each axis, if that is all that the last `selectors` come to.
    fn indices(&self, cx: &Context, selectors: &[Selector]) -> Result<Option<SmallVec<[Option<Array>; 3]>>> {
        let (rank, mut indices) = (self.shape.len(), SmallVec::from_elem(None, self.shape.len()));
        match selectors {
            [] => {}
            [Selector::Brackets(given)] if given.len() == rank && index_paths(given).is_none() => {
                indices.clone_from_slice(given)
            }
            [Selector::Index(axis, Some(left))] => {
                let axes = squad_axes(cx, axis.as_ref(), left, &self.shape)?;
                axes.iter().zip(left.items()).for_each(|(&axis, index)| indices[axis] = Some(index));
            }
            [last @ (Selector::Replicate(axis, Some(mask)) | Selector::ReplicateFirst(axis, Some(mask)))]
                if rank > 0 =>
            {
                let default = if matches!(last, Selector::Replicate(..)) { rank - 1 } else { 0 };
                let axis = axis.as_ref().map_or(Ok(default), |axis| axis_index(cx, axis, rank))?;
                let Some(bits) = mask.as_mask()?.filter(|_| mask.has_shape(&[self.shape[axis]])) else {
                    return Ok(None);
                };
                indices[axis] = Some(set_indices(bits.bits(), cx.origin())?);
            }
            _ => return Ok(None),
        }
        Ok(Some(indices))
    }

    fn grid<'a>(&self, cx: &Context, indices: &'a [Option<Array>]) -> Result<Grid<'a>> {
        let mut grid = Grid::from(self.base);
        for (axis, (&length, &stride)) in self.shape.iter().zip(&self.strides).enumerate() {
            match indices.get(axis) {
                Some(Some(index)) => grid.listed(cx.origin(), index, length, stride)?,
                _ => grid.run(length, stride),
            }
        }
        Ok(grid)
    }
}
