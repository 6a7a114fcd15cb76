//! Small flat arrays as chunks of lanes. A loop over whole chunks needs no choice of instructions and no last few turns.
//!
//! The lanes after the last item hold anything, so whatever is learned from those must be masked away.

use super::{Array, Block, Chunk, Flat, Kind, Slice, SliceMut};
use crate::base::memory::StackBuffer;
use crate::base::simd::chunks::Lanes;
use bytemuck::{cast, cast_mut, cast_ref, cast_slice_mut};

/// Up to this many chunks, setting up a better loop takes longer than it saves.
pub(crate) const MOST_CHUNKS: usize = 124;

/// Room for the chunks of both arguments of a function.
pub(crate) struct ChunkBuffers(StackBuffer<{ 32 * MOST_CHUNKS }>);

impl ChunkBuffers {
    #[inline(always)]
    pub fn new() -> Self {
        Self(StackBuffer::new())
    }

    #[inline(always)]
    pub fn both(&mut self) -> (&mut [Chunk], &mut [Chunk]) {
        self.0.blank().split_at_mut(MOST_CHUNKS)
    }
}

/// The chunks of an argument. A scalar has one, which stands for all.
#[derive(Clone, Copy)]
pub(crate) struct Chunked<'a> {
    chunks: &'a [Chunk],
    mask: usize,
}

impl<'a> Chunked<'a> {
    /// `count` items as `T`, which must hold them: each item of `array` so many `times`, and then all again.
    #[inline(always)]
    pub fn of<T: Flat, const N: usize>(array: &'a Array, times: usize, count: usize, room: &'a mut [Chunk]) -> Self {
        if array.len() == 1 {
            *cast_mut(&mut room[0]) = [T::from_item(&array.item(0)); N];
            return Self { chunks: room, mask: 0 };
        }

        match array.chunks() {
            Some(chunks) if array.kind() == T::KIND && array.len() == count => Self { chunks, mask: usize::MAX },
            _ => {
                spread::<T>(array.data(), times, count, cast_slice_mut(room));
                Self { chunks: room, mask: usize::MAX }
            }
        }
    }

    #[inline(always)]
    pub fn lanes<T: Flat, const N: usize>(self, chunk: usize) -> &'a [T; N] {
        cast_ref(&self.chunks[chunk & self.mask])
    }

    /// Like `of`, as exactly `count` items.
    #[inline(always)]
    pub fn items<T: Flat>(array: &'a Array, times: usize, count: usize, room: &'a mut [Chunk]) -> &'a [T] {
        match T::slice(array.data()) {
            Some(items) if items.len() == count => items,
            _ => {
                let room = &mut cast_slice_mut(room)[..count];
                spread::<T>(array.data(), times, count, room);
                room
            }
        }
    }
}

#[inline(never)]
fn spread<T: Flat>(data: Slice<'_>, times: usize, count: usize, room: &mut [T]) {
    let len = data.len();
    match (T::slice(data), times) {
        _ if len == 1 => return crate::base::simd::fill(&mut room[..count], T::from_item(&data.item(0))),
        (Some(items), 2) => room.as_chunks_mut().0.iter_mut().zip(items).for_each(|(run, &item)| *run = [item; 2]),
        (Some(items), 3) => room.as_chunks_mut().0.iter_mut().zip(items).for_each(|(run, &item)| *run = [item; 3]),
        (Some(items), 4..) => room.chunks_mut(times).zip(items).for_each(|(run, &item)| run.fill(item)),
        _ => {
            T::lend_mut(room).write(0, data, 0..len);
            for at in (0..if times > 1 { len } else { 0 }).rev() {
                let item = room[at];
                room[at * times..][..times].fill(item);
            }
        }
    }
    let mut done = len * times;
    while done < count {
        let more = done.min(count - done);
        room.copy_within(..more, done);
        done += more;
    }
}

impl Array {
    /// An array of `shape`, which has an axis and `count` flat items, if `write` fills their chunks and gives `true`.
    /// For Booleans it must leave zeros after the last.
    #[inline(always)]
    pub(crate) fn from_chunks(
        kind: Kind,
        shape: &[usize],
        count: usize,
        write: impl FnOnce(&mut [Chunk]) -> bool,
    ) -> Option<Self> {
        if shape.len() == 1 && Self::is_short(kind, count) {
            let mut only = [[0; 2]];
            return if write(&mut only) { Self::short(kind, count, cast(only)) } else { None };
        }
        Block::of_chunks(kind, shape, count, write).map(Self::of_block)
    }

    /// The type and the items of a small flat vector.
    #[inline(always)]
    pub(crate) fn lanes(&self) -> Option<(Kind, Lanes<'_>)> {
        match self.block() {
            Some(block) if block.rank() == 1 => Some((block.kind(), Lanes(block.chunks()?, block.len()))),
            Some(_) => None,
            None => {
                let (kind, len, _) = self.short_vector()?;
                Some((kind, Lanes(self.chunks()?, len)))
            }
        }
    }

    /// An array of `shape`, which has an axis, whose items are these few integers in the narrowest storage.
    #[inline]
    pub(crate) fn of_few_ints(shape: &[usize], items: &[i64]) -> Option<Self> {
        let kind = Kind::of_integers(items);
        if let (&[_], Some(short)) = (shape, Self::packed_ints(kind, items.len(), |at| items[at])) {
            return Some(short);
        }
        Self::from_chunks(kind, shape, items.len(), |chunks| {
            if let Some(last) = chunks.last_mut() {
                *last = [0; 2];
            }
            SliceMut::in_bytes(kind, cast_slice_mut(chunks), items.len()).write(0, Slice::I64(items), 0..items.len());
            true
        })
    }
}
