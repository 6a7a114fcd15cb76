//! N-wise reductions of flat arrays along any axis, in time that grows only with the logarithm of the window.
//!
//! The window that starts at an item of the ravel has the rest of its items a stride apart, so every pass is over
//! contiguous items. A long window is put together from windows whose sizes are powers of two.

use super::fibres::Fibres;
use super::fold::{Gate, greatest, kind_of_sums, least};
use crate::array::ScalarOp::{self, *};
use crate::array::integer::{add_exactly, are_small_terms};
use crate::array::{Draft, Flat, Kind, Slice, SliceMut, each_integer};
use crate::base::memory::Scratch;
use crate::base::parallel::{self, GRAIN, Start};
use crate::base::simd::running::{SUM, combine};
use crate::base::simd::{all_finite, vectorised};
use crate::prim::arithmetic::plus;
use crate::{Array, Context, Result};

/// Up to this size, a window is taken a position at a time, and so right to left.
const SHORT_WINDOW: usize = 8;
const PIECE_BYTES: usize = 8 << 10;
/// Blocks with fewer items are not worth taking one by one. Windows are totalled across their ends, and then dropped.
const LONG_BLOCK: usize = 256;

/// Every run of `size` neighbours in each fibre. A plain reduction has one run, the whole fibre.
#[derive(Clone, Copy)]
pub(super) struct Windows {
    pub fibres: Fibres,
    pub size: usize,
    pub reversed: bool,
}

impl Windows {
    pub fn count(self) -> usize {
        self.fibres.length + 1 - self.size
    }

    pub fn offset(self, position: usize) -> usize {
        if self.reversed { self.size - 1 - position } else { position }
    }

    /// How far in the ravel a window's last item is from its first.
    fn reach(self) -> usize {
        (self.size - 1) * self.fibres.stride
    }

    /// The reductions, as an array of `shape`, if a loop covers them. The size is at least 2.
    pub fn reduce_flat(self, cx: &Context, op: ScalarOp, w: &Array, shape: &[usize]) -> Result<Option<Array>> {
        let (own, gate) = (w.kind(), Gate::of(op).filter(|_| w.kind() == Kind::Bool));
        let kind = match op {
            _ if gate.is_some() || own > Kind::Float => None,
            Plus if own.is_integer() => kind_of_sums(w.data(), self.size),
            Plus | Min | Max => Some(own),
            _ => None,
        };
        if let Some(kind) = kind
            && let Some(totals) = self.in_loops(op, w, kind, shape)?
        {
            return Ok(Some(totals));
        }
        let is_associative = gate.map_or(matches!(op, Plus | Times | And | Or), |gate| gate.monoid().is_some());
        let totals = match gate {
            _ if is_associative && own.is_numeric() && self.size > SHORT_WINDOW => self.by_doubling(cx, op, w),
            Some(_) => self.by_positions(cx, op, w),
            None => return Ok(None),
        };
        // A failure may be in a window that crosses the end of a block.
        totals.ok().map(|totals| self.trimmed(totals, w, shape)).transpose()
    }

    /// Drops the windows that cross the end of a block from `totals`, which may lack those of the last.
    fn trimmed(self, totals: Array, w: &Array, shape: &[usize]) -> Result<Array> {
        if w.len() == self.fibres.length * self.fibres.stride {
            return totals.part(0, shape);
        }
        let mut padded = Draft::new(totals.kind(), w.shape())?;
        padded.data().write(0, totals.data(), 0..totals.len());
        padded.data().fill(totals.len()..w.len(), &totals.item(0));
        self.fibres.slice(&padded.finish(), shape, 0, self.count())
    }

    fn by_positions(self, cx: &Context, op: ScalarOp, w: &Array) -> Result<Array> {
        let (count, start) = (w.len() - self.reach(), |position| self.offset(position) * self.fibres.stride);
        let last = on_runs(cx, op, [(w, start(self.size - 2)), (w, start(self.size - 1))], count)?;
        (0..self.size - 2).try_rfold(last, |totals, at| on_runs(cx, op, [(w, start(at)), (&totals, 0)], count))
    }

    fn by_doubling(self, cx: &Context, op: ScalarOp, w: &Array) -> Result<Array> {
        let (mut totals, mut size, stride) = (w.clone(), 1, self.fibres.stride);
        for bit in (0..self.size.ilog2()).rev() {
            totals = on_runs(cx, op, [(&totals, 0), (&totals, size * stride)], totals.len() - size * stride)?;
            size *= 2;
            if self.size >> bit & 1 == 1 {
                totals = on_runs(cx, op, [(w, 0), (&totals, stride)], totals.len() - stride)?;
                size += 1;
            }
        }
        Ok(totals)
    }

    fn in_loops(self, op: ScalarOp, w: &Array, kind: Kind, shape: &[usize]) -> Result<Option<Array>> {
        let block = self.fibres.length * self.fibres.stride;
        let is_trimmed = block < LONG_BLOCK && block < w.len();
        let mut draft = Draft::new(kind, if is_trimmed { w.shape() } else { shape })?;
        let job = Job { windows: self, data: w.data(), block: if is_trimmed { w.len() } else { block } };
        let is_done = each_integer!(SliceMut, draft.data(), |out| match op {
                Plus => job.run(out, &passes(combine::<_, SUM>), &|_, _| true),
                Min => job.run(out, &passes(Ord::min), &|_, _| true),
                _ => job.run(out, &passes(Ord::max), &|_, _| true),
            },
            SliceMut::Float(out) => match op {
                Plus => {
                    let are_right = |items: &[f64], sums: &[f64]| {
                        are_small_terms(items, self.size) || (add_exactly(items, self.size) && all_finite(sums))
                    };
                    job.run(out, &passes(plus::unchecked), &are_right)
                }
                Min => job.run(out, &passes(least), &|_, _| true),
                _ => job.run(out, &passes(greatest), &|_, _| true),
            },
            _ => false,
        );
        if !is_done || !is_trimmed {
            return Ok(is_done.then(|| draft.finish()));
        }
        draft.data().fill(w.len() - self.reach()..w.len(), &Array::int(0));
        self.fibres.slice(&draft.finish(), shape, 0, self.count()).map(Some)
    }
}

/// `op` of `count` items of each array, from its start on.
fn on_runs(cx: &Context, op: ScalarOp, [(a, left), (w, right)]: [(&Array, usize); 2], count: usize) -> Result<Array> {
    let (Slice::Bool(x), Slice::Bool(y), Some(gate)) = (a.data(), w.data(), Gate::of(op)) else {
        return op.dyadic(cx, a.shared_part(left, &[count])?, w.shared_part(right, &[count])?);
    };
    let mut draft = Draft::new(Kind::Bool, &[count])?;
    gate.apply_to_runs([(x, left), (y, right)], draft.items());
    Ok(draft.finish())
}

/// Fills its last argument with the results for the other two, or for the first and itself.
type Pass<'a, T> = &'a (dyn Fn(&[T], Option<&[T]>, &mut [T]) + Sync);
type Check<'a, T> = &'a (dyn Fn(&[T], &[T]) -> bool + Sync);

fn passes<T: Copy>(f: impl Fn(T, T) -> T + Copy + Sync) -> impl Fn(&[T], Option<&[T]>, &mut [T]) + Sync {
    move |a, w, out| {
        vectorised(
            #[inline(always)]
            move || match w {
                Some(w) => {
                    for (slot, (&x, &y)) in out.iter_mut().zip(a.iter().zip(w)) {
                        *slot = f(x, y);
                    }
                }
                None => {
                    for (slot, &x) in out.iter_mut().zip(a) {
                        *slot = f(x, *slot);
                    }
                }
            },
        )
    }
}

#[derive(Clone, Copy)]
struct Job<'a> {
    windows: Windows,
    data: Slice<'a>,
    /// No window starts in the last few of each so many items.
    block: usize,
}

impl Job<'_> {
    /// Gives `false` unless each piece of the items and the totals made from it `are_right`.
    fn run<T: Flat>(self, out: &mut [T], pass: Pass<'_, T>, are_right: Check<'_, T>) -> bool {
        let (reach, is_short) = (self.windows.reach(), self.windows.size <= SHORT_WINDOW);
        let (kept, own) = (self.block - reach, T::slice(self.data));
        let needs_room = !is_short || own.is_none();
        let piece =
            (PIECE_BYTES / size_of::<T>()).max(if needs_room || reach <= GRAIN / 8 { 4 * reach } else { 0 }).min(kept);
        let work = |(mut out, mut done): (&mut [T], usize)| {
            let mut room = if needs_room { Scratch::blank(3 * (piece + reach)).ok()? } else { Scratch(Vec::new()) };
            let (converted, spare) = room.split_at_mut(if needs_room { piece + reach } else { 0 });
            while !out.is_empty() {
                let totals = out.split_off_mut(..piece.min(kept - done % kept).min(out.len()))?;
                let (start, covered) = (done / kept * self.block + done % kept, totals.len() + reach);
                let items = own.map(|items| &items[start..][..covered]).unwrap_or_else(|| {
                    self.data.read(start, &mut converted[..covered]);
                    &converted[..covered]
                });
                self.slide(items, totals, spare, pass);
                are_right(items, totals).then_some(())?;
                done += totals.len();
            }
            Some(())
        };
        let (out, part) = (&mut out[..self.data.len() / self.block * kept], (4 * GRAIN).next_multiple_of(piece));
        if out.len() <= part {
            return work((out, 0)).is_some();
        }
        parallel::for_each(Start::IfSlow, &mut out.chunks_mut(part).zip((0..).step_by(part)), &work).is_some()
    }

    fn slide<T: Copy>(self, items: &[T], totals: &mut [T], spare: &mut [T], pass: Pass<'_, T>) {
        let (size, stride) = (self.windows.size, self.windows.fibres.stride);
        if size <= SHORT_WINDOW {
            let from = |position: usize| &items[self.windows.offset(position) * stride..];
            pass(from(size - 2), Some(from(size - 1)), totals);
            return (0..size - 2).rev().for_each(|position| pass(from(position), None, totals));
        }
        let (mut old, mut new) = spare.split_at_mut(spare.len() / 2);
        let (mut covered, mut len) = (0, items.len());
        for width in (0..=size.ilog2()).map(|bit| 1 << bit) {
            let sums = if width == 1 { items } else { &old[..len] };
            if size & width != 0 {
                match covered {
                    0 => totals.copy_from_slice(&sums[..totals.len()]),
                    _ => pass(&sums[covered * stride..], None, totals),
                }
                covered += width;
            }
            if covered < size {
                len -= width * stride;
                pass(sums, Some(&sums[width * stride..]), &mut new[..len]);
                std::mem::swap(&mut old, &mut new);
            }
        }
    }
}
