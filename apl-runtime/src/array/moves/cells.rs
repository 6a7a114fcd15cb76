//! Reading and writing the cells that indices name.

use super::{Mover, copy_short, moved, with_size_class, with_unit};
use crate::array::{Element, Integer, Kind, Slice, each_integer};
use crate::base::bits::BitsMut;
use crate::base::memory::StackBuffer;
use crate::base::parallel::{self, GRAIN, Start};
use crate::base::simd::{self, vectorised};
use crate::{Array, Result};
use std::ops::Range;

/// How many indices are converted or gathered at a time.
const BLOCK: usize = 448;

/// Cells of `len` items, each at `base + (index - origin) * stride`. The indices are integers, and in range.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    pub indices: Slice<'a>,
    pub origin: i64,
    /// How many cells there are to choose from, or `usize::MAX` if that is not known.
    pub length: usize,
    pub base: usize,
    pub stride: usize,
    pub len: usize,
}

impl<'a> Cells<'a> {
    /// From `length` cells that are side by side.
    #[inline]
    pub fn of(indices: Slice<'a>, origin: i64, length: usize, len: usize) -> Self {
        Self { indices, origin, length, base: 0, stride: len, len }
    }

    /// Cells that start at these positions.
    #[inline]
    pub fn at(starts: &'a [i64], len: usize) -> Self {
        Self { stride: 1, ..Self::of(Slice::I64(starts), 0, usize::MAX, len) }
    }

    /// Calls `visit` with the positions at which some cells start, and how many cells came before those.
    #[inline(never)]
    pub fn each_start(self, visit: &mut dyn FnMut(usize, &[i64])) {
        let (stride, count) = (self.stride as i64, self.indices.len());
        let shift = self.base as i64 - self.origin * stride;
        if let (Slice::I64(starts), 1, 0) = (self.indices, stride, shift) {
            return visit(0, starts);
        }
        each_block(self.indices, 0..count, &mut |done, block: &mut [i64]| {
            match (stride, shift) {
                (1, 0) => {}
                (1, _) => {
                    for index in block.iter_mut() {
                        *index += shift;
                    }
                }
                _ => {
                    for index in block.iter_mut() {
                        *index = *index * stride + shift;
                    }
                }
            }
            visit(done, block);
        });
    }
}

/// Calls `visit` with `range` of `items` as `T`, a block at a time, and how many of the range came before each.
#[inline(never)]
pub(crate) fn each_block<T: Integer>(items: Slice<'_>, range: Range<usize>, visit: &mut dyn FnMut(usize, &mut [T])) {
    let mut room = StackBuffer::<{ 8 * BLOCK }>::new();
    let (room, mut start) = (room.blank::<T>(), range.start);
    while start < range.end {
        let count = room.len().min(range.end - start);
        items.read(start, &mut room[..count]);
        visit(start - range.start, &mut room[..count]);
        start += count;
    }
}

impl Mover<'_> {
    /// Copies `cells` of the source to `to` and after.
    pub fn gather(&mut self, to: usize, cells: Cells<'_>) {
        let Cells { len, .. } = cells;
        match self {
            &mut Self::Bytes(ref mut out, source, width) => {
                let (size, count) = (len * width, cells.indices.len());
                let out = &mut out[to * width..][..count * size];
                if cells.stride == len {
                    let source = &source[cells.base * width..];
                    with_unit!(
                        size,
                        |N| return gather_units::<N>(out.as_chunks_mut().0, source.as_chunks().0, cells),
                        {}
                    );
                }
                cells.each_start(&mut |done, starts| {
                    with_size_class!(size, |N| gather_short::<N>(&mut out[done * size..], source, starts, width, size))
                });
            }
            Self::Bits(out, source) => cells.each_start(&mut |done, starts| {
                let places = starts.iter().zip((to + done * len..).step_by(len));
                match len {
                    1 => gather_bits(out, to + done, source.words(), starts),
                    ..=64 => places.for_each(|(&start, to)| out.set_field(to, len, source.word_at(start as usize))),
                    _ => places.for_each(|(&start, to)| out.copy(to, *source, start as usize..start as usize + len)),
                }
            }),
            Self::Nested(out, source) => cells.each_start(&mut |done, starts| {
                let out = &mut out[to + done * len..];
                if len == 1 {
                    return out
                        .iter_mut()
                        .zip(starts)
                        .for_each(|(slot, &start)| *slot = source[start as usize].clone());
                }
                for (cell, &start) in out.chunks_exact_mut(len).zip(starts) {
                    cell.clone_from_slice(&source[start as usize..][..len]);
                }
            }),
        }
    }

    /// Fills the target with the same `cells` of each of `rows` rows, which are `step` apart, a multiple of the stride.
    #[inline(never)]
    pub fn columns(&mut self, rows: usize, step: usize, cells: Cells<'_>) {
        const MOST_TILED: usize = 64;
        let count = cells.indices.len();
        if rows < 8 || count > MOST_TILED {
            let row = |row| Cells { base: cells.base + row * step, ..cells };
            return (0..rows).for_each(|index| self.gather(index * count * cells.len, row(index)));
        }
        let mut tiled = [0; BLOCK];
        cells.indices.read(0, &mut tiled[..count]);
        for index in tiled[..count].iter_mut() {
            *index -= cells.origin;
        }
        if let &mut Self::Bytes(ref mut out, source, width) = self
            && rows >= simd::FEWEST_SHUFFLED_ROWS
            && let (size, stride) = (cells.len * width, cells.stride * width)
            && count * size <= simd::MOST_SHUFFLED_BYTES
            && tiled[..count].iter().all(|&index| index as usize * stride + size <= 16)
        {
            let map: smallvec::SmallVec<[u8; simd::MOST_SHUFFLED_BYTES]> =
                tiled[..count].iter().flat_map(|&index| ((index as usize * stride) as u8..).take(size)).collect();
            if simd::shuffle_rows(out, &map, (&source[cells.base * width..], step * width), None) {
                return;
            }
        }
        let (group, distance) = (rows.min(BLOCK / count), (step / cells.stride) as i64);
        (count..group * count).for_each(|at| tiled[at] = tiled[at - count] + distance);
        for first in (0..rows).step_by(group) {
            let indices = Slice::I64(&tiled[..group.min(rows - first) * count]);
            let cells = Cells { indices, origin: 0, length: usize::MAX, base: cells.base + first * step, ..cells };
            self.gather(first * count * cells.len, cells);
        }
    }

    /// Copies to `cells` of the target, in order, cells of the source that start at `from` and are `step` apart.
    pub fn scatter(&mut self, from: usize, step: usize, cells: Cells<'_>) {
        let Cells { len, .. } = cells;
        cells.each_start(&mut |done, starts| {
            let from = from + done * step;
            let places = starts.iter().enumerate().map(|(cell, &start)| (start as usize, from + cell * step));
            match self {
                &mut Self::Bytes(ref mut out, source, width) if len == 1 => {
                    with_unit!(width, |N| scatter_units::<N>(out, &source[from * N..], starts, step == 0), {})
                }
                &mut Self::Bytes(ref mut out, source, width) => {
                    let (source, size) = (&source[from * width..], len * width);
                    with_size_class!(size, |N| scatter_short::<N>(out, source, step * width, starts, width, size))
                }
                Self::Bits(out, source) if len == 1 => places.for_each(|(to, from)| out.set(to, source.get(from))),
                Self::Nested(out, source) if len == 1 => places.for_each(|(to, from)| out[to] = source[from].clone()),
                _ => places.for_each(|(to, from)| self.run(to, from, len)),
            }
        });
    }
}

#[inline]
fn gather_units<const N: usize>(out: &mut [[u8; N]], source: &[[u8; N]], cells: Cells<'_>) {
    #[inline(never)]
    fn in_parts<const N: usize>(out: &mut [[u8; N]], source: &[[u8; N]], cells: Cells<'_>) {
        let mut parts = out.chunks_mut(4 * GRAIN).zip((0..).step_by(4 * GRAIN));
        parallel::for_each(Start::IfSlow, &mut parts, &|(out, first)| {
            gather_part(out, source, cells, first);
            Some(())
        });
    }
    if out.len() > 4 * GRAIN { in_parts(out, source, cells) } else { gather_part(out, source, cells, 0) }
}

/// For the indices from `first` on.
fn gather_part<const N: usize>(out: &mut [[u8; N]], source: &[[u8; N]], cells: Cells<'_>, first: usize) {
    #[inline(always)]
    fn plainly<T: Copy, I: Integer>(out: &mut [T], source: &[T], indices: &[I], origin: i64) {
        let item = |&index: &I| source[(index.into() - origin) as usize];
        let (fours, rest) = out.as_chunks_mut::<4>();
        for (out, indices) in fours.iter_mut().zip(indices.as_chunks::<4>().0) {
            for (slot, index) in out.iter_mut().zip(indices) {
                *slot = item(index);
            }
        }
        for (slot, index) in rest.iter_mut().zip(&indices[4 * fours.len()..]) {
            *slot = item(index);
        }
    }
    let (Cells { indices, origin, length, .. }, count) = (cells, out.len());
    let has_table = count >= 64 && simd::can_look_up(N, length);
    if !has_table {
        each_integer!(Slice, indices, |indices| return plainly(out, source, &indices[first..], origin), _ => {});
    }
    let mut look_up = |done: usize, indices: &[i8]| {
        let out = &mut out[done..][..indices.len()];
        let table = if has_table { source[..length].as_flattened() } else { &[] };
        let done = if has_table { simd::look_up(out.as_flattened_mut(), table, N, indices, origin as i8) } else { 0 };
        plainly(&mut out[done..], source, &indices[done..], origin);
    };
    match i8::slice(indices) {
        Some(indices) => look_up(0, &indices[first..][..count]),
        None => each_block(indices, first..first + count, &mut |done, block| look_up(done, block)),
    }
}

fn gather_bits(out: &mut BitsMut<'_>, to: usize, source: &[u64], starts: &[i64]) {
    vectorised(
        #[inline(always)]
        move || {
            for (starts, to) in starts.chunks(64).zip((to..).step_by(64)) {
                // Each bit comes in at the top, so no shift depends on its place.
                let add =
                    |word: u64, &start: &i64| word >> 1 | source[start as usize / 64] >> (start as usize % 64) << 63;
                out.set_field(to, starts.len(), starts.iter().fold(0, add) >> (64 - starts.len()));
            }
        },
    );
}

fn gather_short<const N: usize>(out: &mut [u8], source: &[u8], starts: &[i64], width: usize, size: usize) {
    for (at, (cell, &start)) in out.chunks_exact_mut(size).zip(starts).enumerate() {
        if let Some(&later) = starts.get(at + 16) {
            simd::prefetch(source.as_ptr().wrapping_add(later as usize * width));
        }
        copy_short::<N>(cell, &source[start as usize * width..][..size]);
    }
}

fn scatter_units<const N: usize>(out: &mut [u8], source: &[u8], starts: &[i64], is_single: bool) {
    let (out, source) = (out.as_chunks_mut::<N>().0, source.as_chunks::<N>().0);
    if let (true, Some(&item)) = (is_single, source.first()) {
        return starts.iter().for_each(|&start| out[start as usize] = item);
    }
    for (&start, &item) in starts.iter().zip(source) {
        out[start as usize] = item;
    }
}

fn scatter_short<const N: usize>(
    out: &mut [u8],
    source: &[u8],
    step: usize,
    starts: &[i64],
    width: usize,
    size: usize,
) {
    for (cell, &start) in starts.iter().enumerate() {
        copy_short::<N>(&mut out[start as usize * width..][..size], &source[cell * step..][..size]);
    }
}

/// Positions that are collected so as to be used many at a time.
pub(crate) struct Batch<'a> {
    room: &'a mut [i64],
    filled: usize,
    done: usize,
    flush: &'a mut dyn FnMut(usize, &[i64]),
}

impl Batch<'_> {
    /// Adds `position(0)`, `position(1)` and so on, `count` in all.
    #[inline(always)]
    pub fn extend(&mut self, count: usize, mut position: impl FnMut(usize) -> usize) {
        let mut next = 0;
        while next < count {
            if self.filled == self.room.len() {
                self.empty();
            }
            let more = (count - next).min(self.room.len() - self.filled);
            let slots = self.room[self.filled..][..more].iter_mut();
            for (slot, index) in slots.zip(next..) {
                *slot = position(index) as i64;
            }
            (self.filled, next) = (self.filled + more, next + more);
        }
    }

    fn empty(&mut self) {
        (self.flush)(self.done, &self.room[..self.filled]);
        (self.done, self.filled) = (self.done + self.filled, 0);
    }
}

/// Gives `flush` the positions that `produce` adds, some at a time, with how many came before those.
#[inline(never)]
pub(crate) fn in_batches(produce: &mut dyn FnMut(&mut Batch<'_>), flush: &mut dyn FnMut(usize, &[i64])) {
    let mut room = StackBuffer::<{ 8 * BLOCK }>::new();
    let mut batch = Batch { room: room.blank(), filled: 0, done: 0, flush };
    produce(&mut batch);
    batch.empty();
}

/// An array of `shape` that holds the items of `w` at the positions that `produce` adds.
pub(crate) fn gathered(w: &Array, shape: &[usize], produce: &mut dyn FnMut(&mut Batch<'_>)) -> Result<Array> {
    moved(w, shape, |mover| in_batches(produce, &mut |done, starts| mover.gather(done, Cells::at(starts, 1))))
}

impl Array {
    /// An array of `shape` holding the ravel's items at `indices`, which must be in range.
    pub(crate) fn gather(&self, shape: &[usize], mut indices: impl Iterator<Item = usize>) -> Result<Array> {
        let count = crate::array::item_count(shape)?;
        if count > 0 && self.as_scalar().is_some() {
            return Self::filled(shape, self);
        }
        gathered(self, shape, &mut |batch| batch.extend(count, |_| indices.next().unwrap_or(0)))
    }
}

impl Slice<'_> {
    /// Whether these integers all lie from `origin` to just before `origin + length`.
    #[inline]
    pub(crate) fn are_indices(self, origin: i64, length: usize) -> bool {
        let is_inside = |index: i64| (index.wrapping_sub(origin) as u64) < length as u64;
        if self.len() <= 8 {
            each_integer!(Slice, self, |indices| return indices.iter().all(|&index| is_inside(index as _)), _ => {});
        }
        match self {
            // A sign bit shows an index that is too low or too high.
            Self::I64(indices) => vectorised(
                #[inline(always)]
                || {
                    let last = (length as i64 - 1).wrapping_add(origin);
                    indices
                        .iter()
                        .fold(0, |signs, &index| signs | index.wrapping_sub(origin) | last.wrapping_sub(index))
                        >= 0
                },
            ),
            _ => {
                debug_assert!(self.kind() < Kind::I64);
                self.range().is_none_or(|(least, most)| is_inside(least) && is_inside(most))
            }
        }
    }
}
