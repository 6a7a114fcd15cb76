//! Stencil.

use super::{as_cells, filled, mix_none};
use crate::array::{Shape, each_width, item_count, shape_text};

use crate::{Array, Context, Error, Function, Result};

/// `f⌺g`
#[derive(Clone, Debug)]
pub struct Stencil<F>(pub F, pub Array);

impl<F: Function> Function for Stencil<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        stencil(cx, &self.0, &self.1, w)
    }
}

/// How the window moves along one axis.
struct Travel {
    length: usize,
    size: usize,
    step: usize,
    /// The items in one step along the axis, in the array and in the window.
    stride: usize,
    window_stride: usize,
}

impl Travel {
    fn stops(&self) -> usize {
        self.length.saturating_sub(1 - self.size % 2).div_ceil(self.step)
    }

    /// Where the first window begins, which is before the array if negative.
    fn first_start(&self) -> i64 {
        (1 - self.size as i64) / 2
    }

    /// The fill items that lead the window, or minus the number that trail it.
    fn padding(&self, start: i64) -> i64 {
        if start < 0 { -start } else { (self.length as i64 - start - self.size as i64).min(0) }
    }
}

/// The movement along each axis that has one, and the shape of the window.
fn travels(operand: &Array, w: &Array) -> Result<(Vec<Travel>, Shape)> {
    let axes = operand.shape().last().copied().unwrap_or(1);
    let misfit = || {
        format!("⌺ cannot use an operand of shape {} on shape {}", shape_text(operand.shape()), shape_text(w.shape()))
    };
    if operand.rank() > 2 {
        return Err(Error::rank(misfit()));
    }
    if axes > w.rank() || (operand.rank() == 2 && !matches!(operand.tally(), 1 | 2)) {
        return Err(Error::length(misfit()));
    }
    let numbers = operand.to_ints("the right operand of ⌺")?;
    if numbers.iter().any(|&number| number < 1) {
        return Err(Error::domain("the sizes and movements of ⌺ must be positive"));
    }
    let number = |index: usize| numbers.get(index).map_or(1, |&number| number as usize);
    let window: Shape = (0..axes).map(number).chain(w.shape()[axes..].iter().copied()).collect();
    let travel = |axis: usize| {
        let (stride, window_stride) = (item_count(&w.shape()[axis + 1..])?, item_count(&window[axis + 1..])?);
        Ok(Travel { length: w.shape()[axis], size: window[axis], step: number(axes + axis), stride, window_stride })
    };
    Ok(((0..axes).map(travel).collect::<Result<_>>()?, window))
}

fn stencil(cx: &Context, f: &dyn Function, operand: &Array, w: Array) -> Result<Array> {
    let (travels, shape) = travels(operand, &w)?;
    let frame: Shape = travels.iter().map(Travel::stops).collect();
    let (count, prototype) = (item_count(&frame)?, w.prototype());
    let unpadded = Array::vector(vec![false; travels.len()]);
    if count == 0 {
        return mix_none(&frame, f.dyadic(cx, unpadded, filled(&shape, prototype)?));
    }
    let mut starts: Vec<i64> = travels.iter().map(Travel::first_start).collect();

    as_cells(&frame, &mut |_| {
        let paddings = travels.iter().zip(&starts).map(|(travel, &start)| travel.padding(start));
        let padding = if paddings.clone().all(|padding| padding == 0) {
            unpadded.clone()
        } else {
            Array::vector(paddings.collect())
        };
        let window = each_width!(w, |items| {
            let mut window = crate::memory::reserve(item_count(&shape)?)?;
            copy_window(&mut window, items, &travels, &starts, &w.fill_unit());
            w.derive(&shape, window)
        });
        advance(&mut starts, &travels);
        f.dyadic(cx, padding, window)
    })
}

/// Moves to the next window in row-major order.
fn advance(starts: &mut [i64], travels: &[Travel]) {
    for (start, travel) in starts.iter_mut().zip(travels).rev() {
        *start = start.saturating_add(travel.step as i64);
        if start.saturating_add(travel.size as i64 / 2) < travel.length as i64 {
            return;
        }
        *start = travel.first_start();
    }
}

/// Appends the window at `starts`.
fn copy_window<T: Clone>(window: &mut Vec<T>, items: &[T], travels: &[Travel], starts: &[i64], fill: &T) {
    let Some((travel, inner)) = travels.split_first() else { return window.extend_from_slice(items) };
    let end = window.len() + travel.size * travel.window_stride;
    let rows = starts[0].max(0) as usize..travel.length.min((starts[0] + travel.size as i64) as usize);
    window.resize(end - (travel.size - starts[0].min(0).unsigned_abs() as usize) * travel.window_stride, fill.clone());
    if inner.is_empty() {
        window.extend_from_slice(&items[rows.start * travel.stride..rows.end * travel.stride]);
    } else {
        rows.for_each(|row| copy_window(window, &items[row * travel.stride..], inner, &starts[1..], fill));
    }
    window.resize(end, fill.clone());
}
