//! One pass over a kernel's inputs as floats, a block at a time. `None` leaves the work to the primitives.

use super::loops::{Job, LANES};
use super::node::{CAREFUL, Class, Limits, Mode};
use super::view::{Origin, View};
use crate::Array;
use crate::array::Element;
use crate::parallel::{self, GRAIN, Slots};
use crate::simd::{self, math, vectorised};
use smallvec::SmallVec;
use std::ops::Range;

/// Small enough for a block of each input to stay in the first-level cache.
pub(super) const BLOCK: usize = 16 * LANES;

const FEW: usize = 16;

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
enum Feed<'a> {
    Stored(&'a [f64]),
    Constant(&'a [f64]),
    Read { input: View<'a>, buffer: &'a mut [f64], carry: f64 },
}

pub(super) struct Pass<'a> {
    pub inputs: &'a [View<'a>],
    pub shape: &'a [usize],
    pub class: Class,
    pub mode: Mode,
    pub limits: Limits,
    pub run: &'a (dyn Fn(&[&[f64]], Job<'_>) -> bool + Sync),
}

impl Pass<'_> {
    pub fn count(&self) -> usize {
        self.shape.iter().product()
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
            (room[skipped..].chunks_exact_mut(size), SmallVec::<[Feed<'_>; MOST_INPUTS]>::new());
        for &input in self.inputs {
            feeds.push(match input.floats(range.clone()) {
                _ if input.shape().is_empty() => {
                    let buffer = buffers.next()?;
                    buffer.fill(input.real(self.limits)?);
                    Feed::Constant(buffer)
                }
                Some(items) => Feed::Stored(items),
                None => Feed::Read { input, buffer: buffers.next()?, carry: 0.0 },
            });
        }
        let strand_length = range.len() / strands;
        for offset in (0..strand_length).step_by(size) {
            for offset in (0..strands).map(|strand| strand * strand_length + offset) {
                let (start, length) = (range.start + offset, size.min(range.len() - offset));
                let mut blocks: [&[f64]; MOST_INPUTS] = [&[]; MOST_INPUTS];
                for (block, feed) in blocks.iter_mut().zip(&mut feeds) {
                    *block = match feed {
                        Feed::Constant(buffer) => buffer,
                        Feed::Stored(items) => {
                            let items = &items[offset..offset + length];
                            if is_large && strands == 1 && size <= BLOCK {
                                simd::read_ahead(items);
                            }
                            items
                        }
                        Feed::Read { input, buffer, carry } => match input.floats(start..start + length) {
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
        fn typed<T: Element + Copy>(
            shape: &[usize],
            grain: usize,
            work: &Work<'_>,
            write: impl Fn(&[f64], &mut Slots<'_, T>) + Sync,
        ) -> Option<Array> {
            let work = |range, slots: &mut Slots<'_, T>| work(range, &mut |values| write(values, slots));
            Some(Array::new(shape, parallel::fill(shape.iter().product(), grain, &work).ok()??))
        }
        let grain = self.grain(grain);
        match class {
            Class::Float => typed(shape, grain, work, |values, slots| slots.copy(values)),
            Class::Int => typed(shape, grain, work, |values, slots| {
                vectorised(|| slots.extend(values.iter().map(|&value| math::to_int(value))));
            }),
            Class::Bool => typed(shape, grain, work, |values, slots| {
                vectorised(|| slots.extend(values.iter().map(|&value| value != 0.0)));
            }),
        }
    }

    /// A few items, with none of the planning that pays on many.
    fn collect_few(&self, count: usize) -> Option<Array> {
        let (mut buffers, mut out) = (SmallVec::<[[f64; FEW]; 4]>::new(), [0.0; FEW]);
        for input in self.inputs {
            let mut buffer = [input.real(self.limits).unwrap_or(f64::NAN); FEW];
            if !input.shape().is_empty() {
                input.read(0, &mut buffer[..count], self.limits, &mut 0.0)?;
            }
            buffers.push(buffer);
        }
        let (out, mut mode) = (&mut out[..count], self.mode);
        self.store(&buffers.iter().map(|buffer| &buffer[..]).collect::<SmallVec<[_; 4]>>(), out, &mut mode)?;
        Some(match self.class {
            Class::Float => Array::new(self.shape, out.to_vec()),
            Class::Int => Array::new(self.shape, out.iter().map(|&value| math::to_int(value)).collect()),
            Class::Bool => Array::new(self.shape, out.iter().map(|&value| value != 0.0).collect()),
        })
    }

    pub fn collect(&self) -> Option<Array> {
        if let count @ ..=FEW = self.count() {
            return self.collect_few(count);
        }
        self.gather(self.shape, self.class, GRAIN, &|range, write| {
            self.results(range, BLOCK, &mut |block| {
                write(block);
                Some(())
            })
        })
    }

    /// A Boolean vector as bits.
    pub fn mask(&self) -> Option<Vec<u64>> {
        let count = self.count();
        let work = |words: Range<usize>, slots: &mut Slots<'_, u64>| {
            self.results(words.start * 64..count.min(words.end * 64), BLOCK, &mut |block| {
                slots.extend(block.chunks(64).map(simd::pack_floats));
                Some(())
            })
        };
        let is_mask = self.class == Class::Bool && self.shape.len() == 1;
        is_mask.then(|| parallel::fill(count.div_ceil(64), self.grain(GRAIN / 64), &work).ok()?)?
    }
}

type Work<'a> = dyn Fn(Range<usize>, &mut dyn FnMut(&[f64])) -> Option<()> + Sync + 'a;
