//! Gathering an operand's results, flat for as long as they are alike.

use crate::array::{Data, Element, Kind, Scalar, Shape, each_type, item_count};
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
    fn numbers<T: Element>(
        shape: &[usize],
        mut next: Result<Array>,
        call: Call<'_>,
        read: impl Fn(Scalar) -> Option<T>,
        finish: fn(Vec<T>) -> Data,
    ) -> Result<Array> {
        let count = item_count(shape)?;
        let mut numbers = memory::reserve(count)?;
        while let Some(number) = next.as_ref().ok().and_then(Array::as_scalar).and_then(&read) {
            numbers.push(number);
            if numbers.len() == count {
                return Ok(Array::from_data(shape, finish(numbers)));
            }
            next = call(numbers.len());
        }
        let mut items = memory::collect(count, numbers.iter().map(T::to_array))?;
        more_results(&mut items, Some(next), numbers.len() + 1..count, call)?;
        Ok(Array::new(shape, items))
    }
    match first.as_ref().ok().and_then(Array::as_scalar) {
        Some(Scalar::Float(_)) => {
            numbers(shape, first, call, |item| if let Scalar::Float(x) = item { Some(x) } else { None }, Data::Float)
        }
        _ => numbers(shape, first, call, |item| if let Scalar::Int(n) = item { Some(n) } else { None }, Data::narrowed),
    }
}

/// The results of `call` mixed into `frame`, which is not empty.
pub(crate) fn as_cells(frame: &[usize], call: Call<'_>) -> Result<Array> {
    let (count, mut next) = (item_count(frame)?, call(0));
    let model =
        next.as_ref().ok().filter(|first| first.rank() > 0 && !first.is_empty() && first.kind() != Kind::Nested);
    let Some(model) = model.cloned() else { return mix_items(items_after(frame, next, call)?) };
    let shape: Shape = frame.iter().chain(model.shape()).copied().collect();
    each_type!(Slice, model.data(), |like| {
        fn alike<'a, T: Element>(cell: &'a Result<Array>, shape: &[usize], _like: &[T]) -> Option<&'a [T]> {
            T::slice(cell.as_ref().ok().filter(|cell| cell.shape().iter().eq(shape))?.data())
        }
        let (mut items, mut made) = (memory::reserve(item_count(&shape)?)?, 0);
        while let Some(cell) = alike(&next, model.shape(), like) {
            items.extend_from_slice(cell);
            made += 1;
            if made == count {
                return Ok(Array::new(&shape, items));
            }
            next = call(made);
        }
        let earlier = items.chunks_exact(like.len()).map(|cell| Array::new(model.shape(), cell.to_vec()));
        let mut cells = memory::collect(count, earlier)?;
        more_results(&mut cells, Some(next), made + 1..count, call)?;
        mix(frame, cells)
    })
}

/// Cells of one shape and type, made one after another in the same storage whenever the operand has let go of it.
#[derive(Default)]
pub(super) struct Reused(Option<Array>);

impl Reused {
    /// A cell of `shape`, whose items `write` appends.
    #[inline]
    pub fn cell<T: Element>(
        &mut self,
        source: &Array,
        shape: &[usize],
        write: impl FnOnce(&mut Vec<T>),
    ) -> Result<Array> {
        // Nested items may turn out to be simple, and must then be stored flat.
        let storage = self.0.as_mut().filter(|_| source.kind() != Kind::Nested).and_then(Array::data_mut);
        if let Some(items) = storage.and_then(T::vector_mut) {
            items.clear();
            write(items);
        } else {
            let mut items = memory::reserve(item_count(shape)?)?;
            write(&mut items);
            self.0 = Some(source.derive(shape, items));
        }
        Ok(self.0.clone().unwrap_or(Array::NULL))
    }
}
