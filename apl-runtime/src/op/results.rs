//! Gathering an operand's results, flat for as long as they are alike.

use super::ravels::Ravels;
use crate::array::{Draft, Flat, Kind, Scalar, Shape, item_count};
use crate::prim::mixed::{mix, mix_items};
use crate::{Array, Result, memory};
use std::ops::Range;

type Call<'a> = &'a mut dyn FnMut(usize) -> Result<Array>;

/// Adds the results of more calls. A call without a result does not stop the others, which are run for their effects.
fn more_results(items: &mut Vec<Array>, next: Option<Result<Array>>, rest: Range<usize>, call: Call<'_>) -> Result<()> {
    let mut missing = None;
    for outcome in next.into_iter().chain(rest.map(call)) {
        match outcome {
            Ok(item) => memory::push(items, item)?,
            Err(error) if error.is_no_result() => missing = Some(error),
            Err(error) => return Err(error),
        }
    }
    missing.map_or(Ok(()), Err)
}

/// The results of `count` calls.
pub(super) fn results(count: usize, mut call: impl FnMut(usize) -> Result<Array>) -> Result<Vec<Array>> {
    let mut items = memory::reserve(count)?;
    more_results(&mut items, None, 0..count, &mut call).map(|()| items)
}

/// An array of `shape`, which is not empty, whose items are the results of `call`.
pub(super) fn as_items(shape: &[usize], call: Call<'_>) -> Result<Array> {
    let first = call(0);
    items_after(shape, first, call)
}

fn items_after(shape: &[usize], first: Result<Array>, call: Call<'_>) -> Result<Array> {
    fn numbers<T: Flat>(
        shape: &[usize],
        mut next: Result<Array>,
        call: Call<'_>,
        read: impl Fn(Scalar) -> Option<T>,
        finish: fn(Array) -> Array,
    ) -> Result<Array> {
        let count = item_count(shape)?;
        let mut numbers = memory::reserve(count)?;
        while let Some(number) = next.as_ref().ok().and_then(Array::as_scalar).and_then(&read) {
            numbers.push(number);
            if numbers.len() == count {
                return Ok(finish(Array::new(shape, numbers)));
            }
            next = call(numbers.len());
        }
        let mut items = memory::collect(count, numbers.iter().map(T::to_array))?;
        more_results(&mut items, Some(next), numbers.len() + 1..count, call)?;
        Ok(Array::new(shape, items))
    }
    match first.as_ref().ok().and_then(Array::as_scalar) {
        Some(Scalar::Float(_)) => numbers(
            shape,
            first,
            call,
            |item| if let Scalar::Float(x) = item { Some(x) } else { None },
            |floats| floats,
        ),
        _ => {
            numbers(shape, first, call, |item| if let Scalar::Int(n) = item { Some(n) } else { None }, Array::narrowed)
        }
    }
}

/// The results of `call` mixed into `frame`, which is not empty.
pub(crate) fn as_cells(frame: &[usize], call: Call<'_>) -> Result<Array> {
    let (count, mut next) = (item_count(frame)?, call(0));
    let model =
        next.as_ref().ok().filter(|first| first.rank() > 0 && !first.is_empty() && first.kind() != Kind::Nested);
    let Some(model) = model.cloned() else { return mix_items(items_after(frame, next, call)?) };
    let shape: Shape = frame.iter().chain(model.shape()).copied().collect();
    let (mut ravels, mut made) = (Ravels::new(&shape), 0);
    while let Some(cell) = next
        .as_ref()
        .ok()
        .filter(|cell| cell.has_shape(model.shape()) && cell.kind().join(model.kind()) != Kind::Nested)
    {
        ravels.push(cell)?;
        made += 1;
        if made == count {
            return Ok(ravels.finish());
        }
        next = call(made);
    }
    let (items, size) = (ravels.written().0, model.len());
    let mut cells = memory::reserve(count)?;
    for start in (0..made).map(|index| index * size) {
        let mut cell = Draft::new(items.kind(), model.shape())?;
        cell.data().write(0, items, start..start + size);
        cells.push(cell.finish());
    }
    more_results(&mut cells, Some(next), made + 1..count, call)?;
    mix(frame, cells)
}
