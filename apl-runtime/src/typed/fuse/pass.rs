//! One pass over a kernel's inputs as floats, a block at a time. `None` leaves the work to the primitives.

use super::loops::{Job, LANES};
use super::node::{CAREFUL, Class, Limits, Mode, Survey};
use super::view::{Origin, View};
use crate::Array;
use crate::array::{Draft, Flat, Kind, Slice, SliceMut};

use crate::base::parallel::{self, GRAIN, Slots, Start};
use crate::base::simd::{self, math, vectorised};
use smallvec::SmallVec;
use std::ops::Range;

/// Small enough for a block of each input to stay in the first-level cache.
pub(super) const BLOCK: usize = 16 * LANES;

pub(super) const FEW: usize = 16;

/// The floats in a cache line.
const LINE: usize = 8;

/// The translator keeps within this.
pub(super) const MOST_INPUTS: usize = 12;

#[derive(Clone, Copy)]
pub(super) enum Order {
    /// From first to last, in blocks of this size.
    Forward(usize),
    /// As suits the memory, but the same for every array of a size.
    Any,
}

/// Where an input's blocks come from.
enum Extended<'a> {
    Stored(&'a [f64]),
    Constant(&'a [f64]),
    Read { input: View<'a>, buffer: &'a mut [f64], carry: f64 },
}

pub(super) struct Pass<'a> {
    pub inputs: &'a [View<'a>],
    pub shape: &'a [usize],
    pub class: Class,
    pub mode: Mode,
    pub survey: Survey,
    pub limits: Limits,
    pub run: &'a (dyn Fn(&[&[f64]], Job<'_>) -> bool + Sync),
}

impl Pass<'_> {
    pub fn count(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn has_long_integers(&self) -> bool {
        self.inputs.iter().any(|input| input.scalar().is_none() && input.kind() == Kind::I64)
    }

    /// How many units a thread takes at a time, if it may take `wanted`.
    pub fn grain(&self, wanted: usize) -> usize {
        let is_sequential = |input: &View<'_>| matches!(input.0, Origin::Stream(stream) if stream.is_sequential());
        if self.inputs.iter().any(is_sequential) { usize::MAX } else { wanted.max(1) }
    }

    /// Calls `each` with every input's items for each block of `range`, and their number.
    #[inline]
    pub fn blocks(
        &self,
        range: Range<usize>,
        order: Order,
        mut each: impl FnMut(&[&[f64]], usize) -> Option<()>,
    ) -> Option<()> {
        let is_large = self.count() * size_of::<f64>() >= simd::LARGE_BYTES;
        let is_stored = |input: &View<'_>| !input.shape().is_empty() && input.floats(range.clone()).is_some();
        let stored = self.inputs.iter().filter(|input| is_stored(input)).count();
        let unstored = self.inputs.len() - stored;
        let (size, strands) = match order {
            // One stream from memory is slower than several, but more than a few get in each other's way.
            Order::Any if is_large && stored < 2 && range.len() == GRAIN && self.grain(1) == 1 => (BLOCK / 2, 4),
            Order::Any if unstored == 0 => (range.len(), 1),
            Order::Any => (BLOCK.min(range.len()), 1),
            Order::Forward(size) => (size.min(range.len()), 1),
        };
        let mut room = SmallVec::<[f64; 64]>::from_elem(0.0, unstored * size + LINE);
        let skipped = room.as_ptr().align_offset(align_of::<simd::Aligned<f64>>()).min(LINE);
        let (mut buffers, mut feeds) =
            (room[skipped..].chunks_exact_mut(size), SmallVec::<[Extended<'_>; MOST_INPUTS]>::new());
        for &input in self.inputs {
            feeds.push(match input.floats(range.clone()) {
                _ if input.shape().is_empty() => {
                    let buffer = buffers.next()?;
                    buffer.fill(input.real(self.limits)?);
                    Extended::Constant(buffer)
                }
                Some(items) => Extended::Stored(items),
                None => Extended::Read { input, buffer: buffers.next()?, carry: 0.0 },
            });
        }
        let strand_length = range.len() / strands;
        for offset in (0..strand_length).step_by(size) {
            for offset in (0..strands).map(|strand| strand * strand_length + offset) {
                let (start, length) = (range.start + offset, size.min(range.len() - offset));
                let mut blocks: [&[f64]; MOST_INPUTS] = [&[]; MOST_INPUTS];
                for (block, feed) in blocks.iter_mut().zip(&mut feeds) {
                    *block = match feed {
                        Extended::Constant(buffer) => buffer,
                        Extended::Stored(items) => {
                            let items = &items[offset..offset + length];
                            if is_large && strands == 1 && size <= BLOCK {
                                simd::read_ahead(items);
                            }
                            items
                        }
                        Extended::Read { input, buffer, carry } => match input.floats(start..start + length) {
                            Some(items) => items,
                            None => input.read(start, &mut buffer[..length], self.limits, carry).map(|()| &**buffer)?,
                        },
                    };
                }
                each(&blocks, length)?;
            }
        }
        Some(())
    }

    /// The formula's results for one block of inputs, if they are all finite. `mode` stays careful once it has to be.
    fn store(&self, blocks: &[&[f64]], out: &mut [f64], mode: &mut Mode) -> Option<()> {
        while !(self.run)(blocks, Job::Store(out, *mode)) {
            // The careful loop lets through large results, which integer storage could not take.
            *mode = (*mode != CAREFUL && self.class != Class::Int).then_some(CAREFUL)?;
        }
        Some(())
    }

    /// Calls `each` with every block of results in `range`. `size` is at most `BLOCK`.
    pub fn results(&self, range: Range<usize>, size: usize, each: &mut dyn FnMut(&[f64]) -> Option<()>) -> Option<()> {
        let (buffer, mut mode) = (&mut simd::Aligned([0.0; BLOCK]).0, self.mode);
        self.blocks(range, Order::Forward(size), |blocks, length| {
            self.store(blocks, &mut buffer[..length], &mut mode)?;
            each(&buffer[..length])
        })
    }

    /// An array of `shape`, for which `work` hands over the values in each range of `grain` positions.
    pub fn gather(&self, shape: &[usize], class: Class, grain: usize, work: &Work<'_>) -> Option<Array> {
        fn filled<T: Flat>(
            shape: &[usize],
            grain: usize,
            work: &Work<'_>,
            write: impl Fn(&[f64], &mut Slots<'_, T>) + Sync,
        ) -> Option<Array> {
            let work = |range, slots: &mut Slots<'_, T>| {
                work(range, &mut |values| {
                    write(values, slots);
                    Some(())
                })
            };
            Some(Array::new(shape, parallel::fill(shape.iter().product(), grain, &work).ok()??))
        }
        let grain = self.grain(grain);
        // A large result as wide as Rust's own integers can go back to Rust without a copy.
        let is_wide = self.has_long_integers() && !self.survey.narrows && shape.iter().product::<usize>() > GRAIN;
        match class {
            Class::Float => filled(shape, grain, work, |values, slots| slots.copy(values)),
            Class::Bool => narrow(Kind::Bool, shape, grain, work),
            Class::Int if !is_wide && let Some(result) = narrow(Kind::I32, shape, grain, work) => {
                Some(result.narrowed())
            }
            Class::Int => filled(shape, grain, work, |values, slots| {
                vectorised(|| slots.extend(values.iter().map(|&value| math::to_int(value))));
            }),
        }
    }

    /// Floats that will stay in the cache are written where they belong at once.
    fn collect_floats(&self) -> Option<Array> {
        let (mut draft, grain) = (Draft::new(Kind::Float, self.shape).ok()?, self.grain(GRAIN));
        let work = |(part, mut out): (usize, &mut [f64])| {
            let (start, mut mode) = (part * grain, self.mode);
            self.blocks(start..start + out.len(), Order::Forward(4 * BLOCK), |blocks, length| {
                self.store(blocks, out.split_off_mut(..length)?, &mut mode)
            })
        };
        match draft.items() {
            out if out.len() <= grain => work((0, out)),
            out => parallel::for_each(Start::IfSlow, &mut out.chunks_mut(grain).enumerate(), &work),
        }?;
        Some(draft.finish())
    }

    pub fn collect(&self) -> Option<Array> {
        if self.class == Class::Float && Kind::Float.bytes(self.count()) < parallel::UNCACHED_BYTES {
            return self.collect_floats();
        }
        self.gather(self.shape, self.class, GRAIN, &|range, write| self.results(range, BLOCK, write))
    }
}

type Work<'a> = dyn Fn(Range<usize>, &mut dyn FnMut(&[f64]) -> Option<()>) -> Option<()> + Sync + 'a;

/// Like [`Pass::gather`], into Booleans or 32-bit integers, if the values fit.
fn narrow(kind: Kind, shape: &[usize], grain: usize, work: &Work<'_>) -> Option<Array> {
    let (mut draft, count) = (Draft::new(kind, shape).ok()?, shape.iter().product::<usize>());
    let grain = grain.min(count).next_multiple_of(64);
    let mut parts = draft.items::<u8>().chunks_mut(kind.bytes(grain)).zip((0..).step_by(grain));
    parallel::for_each(Start::IfSlow, &mut parts, &|(bytes, start)| {
        let range = start..count.min(start + grain);
        let (mut items, mut at) = (SliceMut::in_bytes(kind, bytes, range.len()), 0);
        work(range, &mut |values| {
            (kind == Kind::Bool || simd::every(values, |value| value.abs() <= i32::MAX.into())).then_some(())?;
            items.write(at, Slice::Float(values), 0..values.len());
            at += values.len();
            Some(())
        })
    })?;
    Some(draft.finish())
}
