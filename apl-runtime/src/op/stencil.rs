//! Stencil.

use super::{filled, mix_none, results};
use crate::array::{Element, Shape, each_type, item_count, shape_text};
use crate::prim::mixed::mix;
use crate::{Array, Context, Error, Function, Result, memory};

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
}

impl Travel {
    fn stops(&self) -> usize {
        self.length.saturating_sub(1 - self.size % 2).div_ceil(self.step)
    }

    /// Where the window begins at `stop`, which is before the array if negative.
    fn start(&self, stop: usize) -> i64 {
        (stop * self.step) as i64 - (self.size as i64 - 1) / 2
    }

    /// The fill items that lead the window, or minus the number that trail it.
    fn padding(&self, start: i64) -> i64 {
        if start < 0 { -start } else { (self.length as i64 - start - self.size as i64).min(0) }
    }
}

fn travels(operand: &Array, w: &Array) -> Result<Vec<Travel>> {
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
    Ok((0..axes)
        .map(|axis| Travel { length: w.shape()[axis], size: number(axis), step: number(axes + axis) })
        .collect())
}

fn stencil(cx: &Context, f: &dyn Function, operand: &Array, w: Array) -> Result<Array> {
    let travels = travels(operand, &w)?;
    let frame: Shape = travels.iter().map(Travel::stops).collect();
    let shape: Shape =
        travels.iter().map(|travel| travel.size).chain(w.shape()[travels.len()..].iter().copied()).collect();
    let (count, size, prototype) = (item_count(&frame)?, item_count(&shape)?, w.prototype());
    if count == 0 {
        return mix_none(&frame, f.dyadic(cx, Array::vector(vec![false; travels.len()]), filled(&shape, prototype)?));
    }
    let mut starts = vec![0; travels.len()];
    let cells = results(count, |mut position| {
        for (start, travel) in starts.iter_mut().zip(&travels).rev() {
            *start = travel.start(position % travel.stops());
            position /= travel.stops();
        }
        let padding = travels.iter().zip(&starts).map(|(travel, &start)| travel.padding(start)).collect();
        let window = each_type!(Slice, w.data(), |items| {
            let mut window = memory::reserve(size)?;
            copy_window(&mut window, items, &travels, &starts, size, &Element::fill(&prototype));
            w.derive(&shape, window)
        });
        f.dyadic(cx, Array::vector(padding), window)
    })?;
    mix(&frame, cells)
}

/// Appends the `size` items of the window at `starts`.
fn copy_window<T: Clone>(window: &mut Vec<T>, items: &[T], travels: &[Travel], starts: &[i64], size: usize, fill: &T) {
    let Some((travel, inner)) = travels.split_first().filter(|_| size > 0) else {
        return window.extend_from_slice(items);
    };
    let (stride, size) = (items.len() / travel.length, size / travel.size);
    for position in (starts[0]..).take(travel.size) {
        match usize::try_from(position) {
            Ok(row) if row < travel.length => {
                copy_window(window, &items[row * stride..][..stride], inner, &starts[1..], size, fill);
            }
            _ => window.resize(window.len() + size, fill.clone()),
        }
    }
}
