//! Rust's variables as the targets of APL's assignments.

use super::function::FromArray;
use super::{Lend, converted};
use crate::array::shape_text;
use crate::base::memory::with_headroom;
use crate::typed::Argument;
use crate::{Array, Error, Result};
use std::ops::Range;

/// So many items of several vectors stay in the cache.
const PIECE: usize = 4096;

/// A variable that takes a new value in two steps, so that a failure for one leaves every other as it was.
#[diagnostic::on_unimplemented(
    message = "APL cannot assign to a `{Self}`",
    note = "give a number, `String` or `apl::Array`, or a slice, array or `Vec` of them"
)]
pub trait Target: Lend {
    type New;

    /// As a method, this reborrows a `&mut` that is not itself in a `mut` variable.
    fn as_apl_target(&mut self) -> &mut Self {
        self
    }

    fn prepare(&self, value: Array) -> Result<Self::New>;

    fn commit(&mut self, new: Self::New);
}

impl<T: Lend + FromArray> Target for T {
    type New = T;

    fn prepare(&self, value: Array) -> Result<T> {
        converted(value)
    }

    fn commit(&mut self, new: T) {
        *self = new;
    }
}

impl<T: Lend> Target for [T]
where
    Vec<T>: FromArray,
{
    type New = Vec<T>;

    fn prepare(&self, value: Array) -> Result<Vec<T>> {
        if value.rank() == 0 || value.tally() != self.len() {
            let (len, shape) = (self.len(), shape_text(value.shape()));
            return Err(Error::length(format!("a slice of {len} items cannot take an array of shape {shape}")));
        }
        converted(value)
    }

    fn commit(&mut self, new: Vec<T>) {
        self.iter_mut().zip(new).for_each(|(slot, item)| *slot = item);
    }
}

/// A program's value, and then those of the variables that it assigns.
pub fn outputs<const N: usize>(outcome: Result<Array>) -> Result<[Array; N]> {
    // Taking the items out leaves each with one owner, so that its storage can move.
    outcome?.into_items()?.try_into().map_err(|_| Error::no_result())
}

/// Items that can be read and written a piece at a time.
pub trait Run {
    fn count(&self) -> usize;

    fn piece(&self, range: Range<usize>) -> Argument<'_>;

    /// Checks that `value` can replace a piece, and does so if it `writes`.
    fn replace(&mut self, range: Range<usize>, value: Array, writes: bool) -> Result<()>;
}

impl<T: Lend> Run for &mut [T]
where
    Vec<T>: FromArray,
{
    fn count(&self) -> usize {
        self.len()
    }

    fn piece(&self, range: Range<usize>) -> Argument<'_> {
        T::lend_slice(&self[range])
    }

    fn replace(&mut self, range: Range<usize>, value: Array, writes: bool) -> Result<()> {
        let new = Target::prepare(&self[range.clone()], value)?;
        if writes {
            self[range].commit(new);
        }
        Ok(())
    }
}

/// The outcome of a program, from the old value of its one target and its other arguments.
type Program<'a, const N: usize> = &'a dyn Fn(Argument<'_>, [Argument<'_>; N]) -> Result<Array>;

/// Works out the new items in `range`, and puts them in place if it `writes`.
fn piece<const N: usize>(
    run: &mut dyn Run,
    range: Range<usize>,
    others: &[Argument<'_>; N],
    program: Program<'_, N>,
    writes: bool,
) -> Option<()> {
    let parts =
        Vec::from_iter(others.iter().filter_map(|other| other.part(range.clone(), run.count()))).try_into().ok()?;
    let [_, value] = outputs(program(run.piece(range.clone()), parts)).ok()?;
    run.replace(range, value, writes).ok()
}

/// Writes a piece that is known to fail only for want of memory, in smaller ones if it must.
fn finish<const N: usize>(
    run: &mut dyn Run,
    range: Range<usize>,
    others: &[Argument<'_>; N],
    program: Program<'_, N>,
) -> Result<()> {
    match piece(run, range.clone(), others, program, true) {
        Some(()) => Ok(()),
        None if range.len() == 1 => Err(Error::ws_full("no room for one number")),
        None => {
            let middle = range.start.midpoint(range.end);
            [range.start..middle, middle..range.end].into_iter().try_for_each(|half| finish(run, half, others, program))
        }
    }
}

/// Runs a program of scalar functions alone, which assigns `target`. A long one is changed in place, after a first pass
/// has shown that no piece fails.
pub fn update<T: Target + ?Sized, const N: usize>(
    target: &mut T,
    others: [Argument<'_>; N],
    program: impl Fn(Argument<'_>, [Argument<'_>; N]) -> Result<Array>,
) -> Result<()> {
    if let Some(mut run) = target.as_run().filter(|run| run.count() > PIECE) {
        let len = run.count();
        let pieces = || (0..len).step_by(PIECE).map(|start| start..len.min(start + PIECE));
        if pieces().all(|range| piece(&mut *run, range, &others, &program, false).is_some()) {
            return with_headroom(|| pieces().try_for_each(|range| finish(&mut *run, range, &others, &program)));
        }
    }
    let [_, value] = outputs(program(target.lend(), others))?;
    target.prepare(value).map(|new| target.commit(new))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    #[test]
    fn memory_that_runs_short_half_way_leaves_no_item_unwritten() {
        let (mut items, calls) = (vec![1_i64; 3 * PIECE], Cell::new(0));
        let outcome = update(&mut items[..], [], |old, []| {
            let len = old.lent()?.len();
            if calls.replace(calls.get() + 1) > 3 && len > 100 {
                return Err(Error::ws_full("no room"));
            }
            Ok(Array::strand([Array::int(0), vec![2_i64; len].into()]))
        });
        assert_eq!((outcome, items), (Ok(()), vec![2; 3 * PIECE]));
    }
}
