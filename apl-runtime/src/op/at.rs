//! At, in its four combinations of function and array operands.

use crate::array::moves::{compressed, repeated_evenly};
use crate::array::{Shape, ambivalent, item_count, shape_text};
use crate::op::assign;
use crate::prim::mixed::select;
use crate::{Array, Context, Error, Function, Result};
use smallvec::SmallVec;

/// `f@g`
#[derive(Clone, Copy, Debug)]
pub struct At<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for At<F, G> {
    ambivalent!(|self, cx, a, w| at_mask(cx, Replacement::Results(&self.0, a), &self.1, w));
}

/// `f@indices`
#[derive(Clone, Debug)]
pub struct AtIndices<F>(pub F, pub Array);

impl<F: Function> Function for AtIndices<F> {
    ambivalent!(|self, cx, a, w| at_indices(cx, Replacement::Results(&self.0, a), self.1.clone(), w));
}

/// `values@g`
#[derive(Clone, Debug)]
pub struct AtValues<G>(pub Array, pub G);

impl<G: Function> Function for AtValues<G> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        at_mask(cx, Replacement::Values(&self.0), &self.1, w)
    }
}

/// `values@indices`
#[derive(Clone, Debug)]
pub struct AtValuesIndices(pub Array, pub Array);

impl Function for AtValuesIndices {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        at_indices(cx, Replacement::Values(&self.0), self.1.clone(), w)
    }
}

/// Where the new items come from.
pub(crate) enum Replacement<'a> {
    Values(&'a Array),
    /// A function of the old items, with its left argument.
    Results(&'a dyn Function, Option<Array>),
}

fn at_mask(cx: &Context, new: Replacement<'_>, g: &dyn Function, mut w: Array) -> Result<Array> {
    let mask = g.monadic(cx, w.clone())?;
    let bits = mask.to_mask("the mask of @")?;
    let Some(cell_shape) = w.shape().strip_prefix(mask.shape()) else {
        return Err(misfit("a mask", mask.shape(), w.shape()));
    };
    let (bits, len) = (bits.bits(), w.len() / mask.len().max(1));
    let shape: Shape = std::iter::once(bits.count_ones()).chain(cell_shape.iter().copied()).collect();
    let values = match new {
        Replacement::Values(values) => values.clone(),
        Replacement::Results(f, a) => f.call(cx, a, compressed(&w, &shape, bits, shape[0], len)?)?,
    };
    assign::write_masked(&mut w, bits, len, fitted(values, &shape)?).map(|()| w)
}

fn at_indices(cx: &Context, new: Replacement<'_>, indices: Array, mut w: Array) -> Result<Array> {
    amend(cx, &mut w, new, indices).map(|()| w)
}

/// Replaces the items or major cells at `indices`, in place. A failure changes nothing.
pub(crate) fn amend(cx: &Context, w: &mut Array, new: Replacement<'_>, indices: Array) -> Result<()> {
    if let (Replacement::Values(item), Some(index)) = (&new, indices.as_int())
        && let Some((_, position)) = w.locate([index], cx.origin())
        && item.is_simple_scalar()
    {
        return assign::replace_item(w, position, (*item).clone());
    }
    let is_one_cell = indices.is_simple_scalar();
    let (mut shape, mut subscripts) = (Shape::from_slice(indices.shape()), SmallVec::<[Option<Array>; 3]>::new());
    if indices.is_simple() {
        let Some(cell_shape) = w.shape().get(1..) else { return Err(Error::rank("@ cannot index a scalar")) };
        subscripts.push(Some(if indices.rank() == 0 { indices.reshaped(&[1])? } else { indices }));
        subscripts.resize(w.rank(), None);
        shape.extend(shape.is_empty().then_some(1).into_iter().chain(cell_shape.iter().copied()));
    } else {
        subscripts.push(Some(indices));
    }
    let values = match new {
        // A bad index is reported before values that do not fit.
        Replacement::Values(values) => {
            fitted(values.clone(), &shape).or_else(|error| select(cx, w, &subscripts).and(Err(error)))?
        }
        Replacement::Results(f, a) => {
            let old = select(cx, w, &subscripts)?;
            fitted(f.call(cx, a, if is_one_cell { old.reshaped(&shape[1..])? } else { old })?, &shape)?
        }
    };
    assign::indexed(cx, w, &subscripts, values)
}

/// Replacement items for a selection of `shape`: one for all, one for each item, or one for each cell.
fn fitted(values: Array, shape: &[usize]) -> Result<Array> {
    let count = item_count(shape)?;
    if values.len() == 1 {
        Ok(values)
    } else if values.has_shape(shape) || shape.strip_prefix(&[1]) == Some(values.shape()) {
        values.reshaped(shape)
    } else if shape.starts_with(values.shape()) {
        repeated_evenly(&values, shape, 1, count / values.len().max(1))
    } else {
        Err(misfit("values", values.shape(), shape))
    }
}

fn misfit(what: &str, given: &[usize], wanted: &[usize]) -> Error {
    let message = format!("@ cannot fit {what} of shape {} to shape {}", shape_text(given), shape_text(wanted));
    if given.len() > wanted.len() { Error::rank(message) } else { Error::length(message) }
}
