//! At, in its four combinations of function and array operands.

use super::{Constant, ambivalent};
use crate::array::{item_count, shape_text};
use crate::prim::mixed::select;
use crate::{Array, Context, Error, Function, Result, assign, memory};

/// `f@g`
#[derive(Clone, Copy, Debug)]
pub struct At<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for At<F, G> {
    ambivalent!(|self, cx, a, w| at_mask(cx, &self.0, &self.1, a, w));
}

/// `f@indices`
#[derive(Clone, Debug)]
pub struct AtIndices<F>(pub F, pub Array);

impl<F: Function> Function for AtIndices<F> {
    ambivalent!(|self, cx, a, w| at_indices(cx, &self.0, self.1.clone(), a, w));
}

/// `values@g`
#[derive(Clone, Debug)]
pub struct AtValues<G>(pub Array, pub G);

impl<G: Function> Function for AtValues<G> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        at_mask(cx, &Constant(self.0.clone()), &self.1, None, w)
    }
}

/// `values@indices`
#[derive(Clone, Debug)]
pub struct AtValuesIndices(pub Array, pub Array);

impl Function for AtValuesIndices {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        at_indices(cx, &Constant(self.0.clone()), self.1.clone(), None, w)
    }
}

fn at_mask(cx: &Context, f: &dyn Function, g: &dyn Function, a: Option<Array>, w: Array) -> Result<Array> {
    let mask = g.monadic(cx, w.clone())?;
    let bits = mask.to_mask("the mask of @")?;
    let Some(cell_shape) = w.shape().strip_prefix(mask.shape()) else {
        return Err(misfit("a mask", mask.shape(), w.shape()));
    };
    let origin = cx.origin();
    let chosen = bits.bits().ones().map(|position| position as i64 + origin);
    let indices = Array::vector(memory::collect(chosen.clone().count(), chosen)?);
    let (shape, listed) = (w.shape().to_vec(), [&[mask.len()], cell_shape].concat());
    item_count(&listed)?;
    at_indices(cx, f, indices, a, w.reshaped(&listed)?)?.reshaped(&shape)
}

fn at_indices(cx: &Context, f: &dyn Function, indices: Array, a: Option<Array>, mut w: Array) -> Result<Array> {
    let subscripts = if indices.is_simple() {
        if w.rank() == 0 {
            return Err(Error::rank("@ cannot index a scalar"));
        }
        let mut subscripts = vec![None; w.rank()];
        subscripts[0] = Some(if indices.rank() == 0 { indices.reshaped(&[1])? } else { indices });
        subscripts
    } else {
        vec![Some(indices)]
    };
    let selected = select(cx, &w, &subscripts)?;
    let shape = selected.shape().to_vec();
    let values = fitted(f.call(cx, a, selected)?, &shape)?;
    assign::indexed(cx, &mut w, &subscripts, values)?;
    Ok(w)
}

/// New items for a selection of `shape`: one for all, one for each item, or one for each cell.
fn fitted(values: Array, shape: &[usize]) -> Result<Array> {
    let count = item_count(shape)?;
    if values.len() == 1 {
        values.reshaped(&[])
    } else if values.shape() == shape || shape.strip_prefix(&[1]) == Some(values.shape()) {
        values.reshaped(shape)
    } else if shape.starts_with(values.shape()) {
        values.gather(shape, (0..count).map(|index| index / (count / values.len())))
    } else {
        Err(misfit("values", values.shape(), shape))
    }
}

fn misfit(what: &str, given: &[usize], wanted: &[usize]) -> Error {
    let message = format!("@ cannot fit {what} of shape {} to shape {}", shape_text(given), shape_text(wanted));
    if given.len() > wanted.len() { Error::rank(message) } else { Error::length(message) }
}
