//! Runs a loop over two arguments a block at a time, converting and repeating their items as it goes.
//!
//! So each function needs one loop for each type: mixed types, scalars, `⍤`, axes and `∘.` all come here.

use crate::array::{Draft, Kind, Slice, SliceMut, with_width};
use crate::base::memory::StackBuffer;
use crate::base::parallel::{self, Start};
use crate::base::simd::vectorised;
use crate::{Array, Result};
use bytemuck::{Pod, cast_slice_mut};
use std::borrow::Cow;

/// Blocks of both arguments and the result fit the first-level cache together.
const BLOCK_BYTES: usize = 8 << 10;
/// Short runs are written this many items at a time, so a room has that much to spare.
const STRIDE: usize = 8;
const ROOM_BYTES: usize = BLOCK_BYTES + 16 * STRIDE;
/// How many blocks a thread takes at a time.
const PART_BLOCKS: usize = 32;

/// Takes the bytes of both arguments and fills those of the result, or gives `false`.
pub(super) type Loop<'a> = &'a (dyn Fn(&[u8], &[u8], &mut [u8]) -> bool + Sync);

/// An argument as the result sees it: each item `times` over, and then all again until the result is full.
#[derive(Clone, Copy)]
pub(crate) struct Extended<'a> {
    pub array: &'a Array,
    pub times: usize,
}

impl<'a> Extended<'a> {
    #[inline]
    pub fn of(array: &'a Array) -> Self {
        Self { array, times: 1 }
    }

    #[inline(always)]
    fn position(self, index: usize) -> usize {
        match self.array.len() {
            1 => 0,
            len if self.times == 1 && index < len => index,
            len => index / self.times % len,
        }
    }

    /// The item that goes with item `index` of the result.
    #[inline(always)]
    pub(super) fn item(self, index: usize) -> Array {
        self.array.item(self.position(index))
    }

    /// The same, without taking a share of a nested one.
    #[inline]
    pub(super) fn lent(self, index: usize) -> Cow<'a, Array> {
        match self.array.data() {
            Slice::Nested(items) => Cow::Borrowed(&items[self.position(index)]),
            _ => Cow::Owned(self.item(index)),
        }
    }
}

/// The types of a loop's arguments and results, and the type to keep those in.
#[derive(Clone, Copy)]
pub(super) struct Types {
    pub read: Kind,
    pub made: Kind,
    pub stored: Kind,
}

impl Types {
    #[inline]
    pub fn new(read: Kind, made: Kind) -> Self {
        Self { read, made, stored: made }
    }

    #[inline]
    pub fn all(kind: Kind) -> Self {
        Self::new(kind, kind)
    }
}

/// The arguments of a result that is not empty.
#[derive(Clone, Copy)]
pub(super) struct Pairing<'a> {
    pub shape: &'a [usize],
    pub count: usize,
    /// Absent for a loop that reads only `w`.
    pub a: Option<Extended<'a>>,
    pub w: Extended<'a>,
}

impl<'a> Pairing<'a> {
    #[inline]
    pub fn only(self, w: Extended<'a>) -> Self {
        Self { a: None, w, ..self }
    }

    /// Whether either argument comes in runs too short to be worth copying as bits.
    pub fn has_short_runs(self) -> bool {
        let is_short = |argument: Extended<'_>| match (argument.array.len(), argument.times) {
            (1, _) => false,
            (len, 1) => len < self.count.min(256),
            (_, times) => times < 64,
        };
        is_short(self.w) || self.a.is_some_and(is_short)
    }

    /// The results of `run`, unless it gives up.
    #[inline(never)]
    pub fn run(&self, types: Types, run: Loop<'_>) -> Result<Option<Array>> {
        let mut draft = Draft::new(types.stored, self.shape)?;
        let out = draft.items();
        let ready = |argument: Extended<'a>| {
            let data = argument.array.data();
            (data.kind() == types.read && data.len() == self.count).then(|| data.raw::<u8>())
        };
        let is_done = match (self.a.map_or(Some(&[][..]), ready), ready(self.w)) {
            (Some(a), Some(w)) if types.made == types.stored && w.len() <= BLOCK_BYTES => run(a, w, out),
            _ => self.in_parts(types, run, out)?,
        };
        Ok(is_done.then(|| draft.finish()))
    }

    fn in_parts(&self, types: Types, run: Loop<'_>, out: &mut [u8]) -> Result<bool> {
        // Items that are read many times are converted once.
        let converted = |argument: Extended<'_>| match argument.array.len() {
            len if len > 1 && len < self.count && argument.array.kind() != types.read => {
                argument.array.clone().stored_as(types.read).map(Some)
            }
            _ => Ok(None),
        };
        let (a, w) = (self.a.map_or(Ok(None), converted)?, converted(self.w)?);
        let pairing = Pairing {
            a: self.a.map(|argument| Extended { array: a.as_ref().unwrap_or(argument.array), ..argument }),
            w: Extended { array: w.as_ref().unwrap_or(self.w.array), ..self.w },
            ..*self
        };
        let block = (8 * BLOCK_BYTES) >> types.read.bits().max(types.made.bits()).trailing_zeros();
        let part = PART_BLOCKS * block;
        if self.count <= part {
            return Ok(pairing.in_blocks(types, run, block, 0..self.count, out).is_some());
        }
        let mut parts = out.chunks_mut(types.stored.bytes(part)).zip((0..).step_by(part));
        let work = |(out, start): (&mut [u8], usize)| {
            pairing.in_blocks(types, run, block, start..self.count.min(start + part), out)
        };
        Ok(parallel::for_each(Start::IfSlow, &mut parts, &work).is_some())
    }

    fn in_blocks(
        &self,
        types: Types,
        run: Loop<'_>,
        block: usize,
        range: std::ops::Range<usize>,
        out: &mut [u8],
    ) -> Option<()> {
        let (mut left, mut right, mut made) =
            (StackBuffer::<ROOM_BYTES>::new(), StackBuffer::<ROOM_BYTES>::new(), StackBuffer::<ROOM_BYTES>::new());
        let mut a = self.a.map(|argument| Reader { argument, kind: types.read, room: left.blank(), is_filled: false });
        let mut w = Reader { argument: self.w, kind: types.read, room: right.blank(), is_filled: false };
        let mut start = range.start;
        while start < range.end {
            let count = block.min(range.end - start);
            let out = &mut out[types.stored.bytes(start - range.start)..][..types.stored.bytes(count)];
            let (a, w) = (a.as_mut().map_or(&[][..], |a| a.block(start, count)), w.block(start, count));
            if types.made == types.stored {
                run(a, w, out).then_some(())?;
            } else {
                let made = &mut made.blank()[..types.made.bytes(count)];
                run(a, w, made).then_some(())?;
                let made = SliceMut::in_bytes(types.made, made, count);
                SliceMut::in_bytes(types.stored, out, count).write(0, made.as_slice(), 0..count);
            }
            start += count;
        }
        Some(())
    }
}

struct Reader<'a> {
    argument: Extended<'a>,
    kind: Kind,
    room: &'a mut [u8],
    is_filled: bool,
}

impl Reader<'_> {
    /// The bytes of `count` items from `start` on. No block is longer than the first.
    fn block(&mut self, start: usize, count: usize) -> &[u8] {
        let (data, kind) = (self.argument.array.data(), self.kind);
        match (data.len(), self.argument.times) {
            (1, _) if self.is_filled => {}
            (1, _) => {
                SliceMut::in_bytes(kind, self.room, count).fill(0..count, &data.item(0));
                self.is_filled = true;
            }
            (len, 1) => {
                let at = if start < len { start } else { start % len };
                if data.kind() == kind && at + count <= len && (kind != Kind::Bool || at.is_multiple_of(64)) {
                    return &data.raw()[kind.bytes(at)..][..kind.bytes(count)];
                }
                self.cycle(data, at, count);
            }
            (len, times) if kind == Kind::Bool => {
                let (mut items, mut done) = (SliceMut::in_bytes(kind, self.room, count), 0);
                while done < count {
                    let end = count.min(done + times - (start + done) % times);
                    items.fill(done..end, &data.item((start + done) / times % len));
                    done = end;
                }
            }
            (_, times) => {
                with_width!(kind, |Width| repeat::<Width>(data.raw(), times, start, count, cast_slice_mut(self.room)))
            }
        }
        &self.room[..kind.bytes(count)]
    }

    fn cycle(&mut self, data: Slice<'_>, mut at: usize, count: usize) {
        let (kind, len) = (self.kind, data.len());
        let (mut items, mut done) = (SliceMut::in_bytes(kind, self.room, count), 0);
        let copied = if kind == Kind::Bool { count } else { count.min(len) };
        while done < copied {
            let length = (len - at).min(copied - done);
            items.write(done, data, at..at + length);
            (done, at) = (done + length, 0);
        }
        while done < count {
            let length = done.min(count - done);
            self.room.copy_within(..kind.bytes(length), kind.bytes(done));
            done += length;
        }
    }
}

/// `count` items from `start` on of the sequence that has each of `items` so many `times`.
fn repeat<T: Pod>(items: &[T], times: usize, start: usize, count: usize, room: &mut [T]) {
    let (mut at, mut done) = (start / times % items.len(), (times - start % times).min(count));
    vectorised(
        #[inline(always)]
        || {
            room[..done].fill(items[at]);
            while done < count {
                at = if at + 1 == items.len() { 0 } else { at + 1 };
                if times <= STRIDE {
                    room[done..][..STRIDE].fill(items[at]);
                } else {
                    room[done..count.min(done + times)].fill(items[at]);
                }
                done += times;
            }
        },
    );
}
