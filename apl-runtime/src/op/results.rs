//! Gathering an operand's results, flat for as long as they are alike.

use crate::array::{Draft, Flat, Kind, Ravels, Scalar, Shape, Slice, SliceMut, item_count};
use crate::base::memory;
use crate::prim::mixed::{mix, mix_items};
use crate::{Array, Error, Result};
use std::ops::Range;

type Call<'a> = &'a mut dyn FnMut(usize) -> Result<Array>;

/// Adds the result of one call, and of the `rest`.
fn more_results(items: &mut Vec<Array>, mut next: Result<Array>, mut rest: Range<usize>, call: Call<'_>) -> Result<()> {
    loop {
        memory::push(items, next.map_err(|error| after_failure(error, rest.clone(), call))?)?;
        let Some(index) = rest.next() else { return Ok(()) };
        next = call(index);
    }
}

/// The results of `count` calls.
pub(super) fn results(count: usize, mut call: impl FnMut(usize) -> Result<Array>) -> Result<Vec<Array>> {
    let mut items = memory::reserve(count)?;
    if count > 0 {
        more_results(&mut items, call(0), 1..count, &mut call)?;
    }
    Ok(items)
}

/// An array of `shape`, which is not empty, whose items are the results of `call`.
pub(super) fn as_items(shape: &[usize], call: Call<'_>) -> Result<Array> {
    let first = call(0);
    items_after(shape, first, call)
}

/// So many results are gathered before their storage is chosen.
pub(super) const FEW: usize = 8;

/// Like `as_items`, for a vector of a few.
#[inline(always)]
pub(super) fn few_items(shape: &[usize], call: &mut impl FnMut(usize) -> Result<Array>) -> Result<Array> {
    let mut items = [Array::NULL; FEW];
    let items = &mut items[..shape[0]];
    for (index, slot) in items.iter_mut().enumerate() {
        match call(index) {
            Ok(item) => std::mem::forget(std::mem::replace(slot, item)),
            Err(error) => return Err(after_failure(error, index + 1..shape[0], call)),
        }
    }
    memory::require_room()?;
    Ok(Array::of_few(shape, items))
}

/// Like `as_items`, given the first result. The call is inlined into the loops.
#[inline]
pub(super) fn items_after(
    shape: &[usize],
    first: Result<Array>,
    mut call: impl FnMut(usize) -> Result<Array>,
) -> Result<Array> {
    /// Writes results until one is not what `read` takes, and gives how many it wrote, and that one.
    #[inline(always)]
    fn scalars<T: Flat>(
        slots: &mut [T],
        mut next: Result<Array>,
        call: &mut impl FnMut(usize) -> Result<Array>,
        read: impl Fn(Scalar) -> Option<T>,
    ) -> (usize, Option<Result<Array>>) {
        let mut made = 0;
        while let Some(value) = next.as_ref().ok().and_then(Array::as_scalar).and_then(&read) {
            // A number or a character needs no dropping.
            std::mem::forget(next);
            slots[made] = value;
            made += 1;
            if made == slots.len() {
                return (made, None);
            }
            next = call(made);
        }
        (made, Some(next))
    }
    let (mut next, mut made, mut draft) = (first, 0, Draft::default());
    while let Some(kind) = flat_kind(&draft, made, &next) {
        draft = widened(&draft, made, kind, shape)?;
        let (call, rest) = (&mut |index| call(made + index), made..);
        let (more, other) = match draft.data() {
            SliceMut::I64(slots) => {
                scalars(&mut slots[rest], next, call, |item| if let Scalar::Int(n) = item { Some(n) } else { None })
            }
            SliceMut::Float(slots) => scalars(&mut slots[rest], next, call, |item| match item {
                Scalar::Float(x) => Some(x),
                Scalar::Int(n) if !item.is_wide() => Some(n as f64),
                _ => None,
            }),
            slots => {
                scalars(
                    &mut slots.raw()[rest],
                    next,
                    call,
                    |item| {
                        if let Scalar::Char(c) = item { Some(c) } else { None }
                    },
                )
            }
        };
        let Some(other) = other else {
            return Ok(if kind == Kind::Float { draft.finish() } else { draft.finish().narrowed() });
        };
        (next, made) = (other, made + more);
    }
    let mut draft = widened(&draft, made, Kind::Nested, shape)?;
    if let SliceMut::Nested(slots) = draft.data() {
        loop {
            let item = match next {
                Ok(item) => item,
                Err(error) => return Err(after_failure(error, made + 1..slots.len(), &mut call)),
            };
            let is_roomy =
                item.short_key().is_none() && item.rank() == 1 && item.kind() == Kind::I64 && item.len() <= 14;
            // The slot holds a zero, which needs no dropping.
            std::mem::forget(std::mem::replace(&mut slots[made], if is_roomy { item.narrowed() } else { item }));
            made += 1;
            if made == slots.len() {
                break;
            } else if made.is_multiple_of(16) {
                memory::allocated(16 * memory::SMALL_VALUE)?;
            }
            next = call(made);
        }
    }
    Ok(draft.finish())
}

/// The flat storage for the results that have been `made` and the `next`, which their own did not take.
fn flat_kind(draft: &Draft, made: usize, next: &Result<Array>) -> Option<Kind> {
    match (next.as_ref().ok()?.as_scalar()?, draft.written()) {
        (Scalar::Int(_), _) if made == 0 => Some(Kind::I64),
        (Scalar::Char(_), _) if made == 0 => Some(Kind::Char32),
        (Scalar::Float(_), _) if made == 0 => Some(Kind::Float),
        (Scalar::Float(_), Slice::I64(items)) if !Slice::I64(&items[..made]).has_wide() => Some(Kind::Float),
        _ => None,
    }
}

#[inline(never)]
fn widened(draft: &Draft, made: usize, kind: Kind, shape: &[usize]) -> Result<Draft> {
    let mut wider = Draft::new(kind, shape)?;
    if made > 0 {
        wider.data().write(0, draft.written(), 0..made);
    }
    Ok(wider)
}

/// The error to report. A call without a result does not stop the `rest`, which are run for their effects.
#[cold]
fn after_failure(mut error: Error, mut rest: Range<usize>, call: Call<'_>) -> Error {
    while error.is_no_result()
        && let Some(index) = rest.next()
    {
        error = call(index).err().unwrap_or(error);
    }
    error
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
    more_results(&mut cells, next, made + 1..count, call)?;
    mix(frame, cells)
}
