//! Copying and filling rows that lie at fixed steps.

use super::{Mover, copy_short, with_size_class};
use crate::Array;
use crate::array::{Kind, SliceMut};
use crate::base::memory::StackBuffer;
use crate::base::simd;

/// An axis to move along: how many positions it has, and how far apart they are in the source and in the target.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub count: usize,
    pub from: isize,
    pub to: usize,
}

impl Step {
    #[inline]
    pub fn new(count: usize, from: usize, to: usize) -> Self {
        Self { count, from: from as isize, to }
    }

    /// The places in the target and in the source, given the first of each.
    #[inline(always)]
    fn places(self, to: usize, from: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.count).map(move |row| (to + row * self.to, from.wrapping_add_signed(row as isize * self.from)))
    }
}

impl Mover<'_> {
    /// Copies `len` consecutive items.
    #[inline]
    pub fn run(&mut self, to: usize, from: usize, len: usize) {
        match self {
            Self::Bits(out, source) => out.copy(to, *source, from..from + len),
            &mut Self::Bytes(ref mut out, source, width) => {
                out[to * width..][..len * width].copy_from_slice(&source[from * width..][..len * width]);
            }
            Self::Nested(out, source) => out[to..][..len].clone_from_slice(&source[from..][..len]),
        }
    }

    /// Copies a row of `len` items for each position of `step`.
    pub fn rows(&mut self, to: usize, from: usize, len: usize, step: Step) {
        match self {
            _ if len == 0 || step.count == 0 => {}
            _ if step.count == 1 || (step.to == len && step.from == len as isize) => {
                self.run(to, from, len * step.count)
            }
            Self::Bits(out, source) if len <= 64 => {
                step.places(to, from).for_each(|(to, from)| out.set_field(to, len, source.word_at(from)));
            }
            &mut Self::Bytes(ref mut out, source, width) => {
                let step = Step { from: step.from * width as isize, to: step.to * width, ..step };
                byte_rows(&mut out[to * width..], source, from * width, len * width, step);
            }
            _ => step.places(to, from).for_each(|(to, from)| self.run(to, from, len)),
        }
    }

    /// Copies a row of `len` items for each combination of positions of `steps`.
    pub fn boxed(&mut self, to: usize, from: usize, len: usize, steps: &[Step]) {
        /// So many rows stay in the cache from one pass over them to the next.
        const BAND: usize = 256;
        match *steps {
            [] => self.run(to, from, len),
            [step] => self.rows(to, from, len, step),
            // The longer axis makes the better inner loop.
            [outer, inner] if inner.count < 16 && outer.count > inner.count && len < 64 => {
                for (done, (to, from)) in outer.places(to, from).enumerate().step_by(BAND) {
                    let band = Step { count: BAND.min(outer.count - done), ..outer };
                    inner.places(to, from).for_each(|(to, from)| self.rows(to, from, len, band));
                }
            }
            [outer, ref rest @ ..] => outer.places(to, from).for_each(|(to, from)| self.boxed(to, from, len, rest)),
        }
    }
}

fn byte_rows(out: &mut [u8], source: &[u8], from: usize, len: usize, step: Step) {
    #[inline(never)]
    fn copy<const N: usize>(out: &mut [u8], source: &[u8], mut from: usize, len: usize, step: Step) {
        let mut to = 0;
        for _ in 0..step.count {
            if len == N {
                out[to..to + N].copy_from_slice(&source[from..from + N]);
            } else {
                copy_short::<N>(&mut out[to..to + len], &source[from..from + len]);
            }
            (to, from) = (to + step.to, from.wrapping_add_signed(step.from));
        }
    }
    if step.count >= simd::FEWEST_SHUFFLED_ROWS && step.to == len && (len as isize..=16).contains(&step.from) {
        let map: [u8; 16] = std::array::from_fn(|byte| byte as u8);
        let source = (&source[from..], step.from as usize);
        if simd::shuffle_rows(&mut out[..step.count * len], &map[..len], source, None) {
            return;
        }
    }
    with_size_class!(len, |N| copy::<N>(out, source, from, len, step))
}

/// Makes `item` every item of `count` rows of `len`, which start `step` apart.
pub(crate) fn fill_rows(mut out: SliceMut<'_>, item: &Array, to: usize, len: usize, count: usize, step: usize) {
    const MOST_BYTES: usize = 256;
    let kind = out.as_slice().kind();
    if len == 0 || count == 0 {
        return;
    }
    if count == 1 || step == len {
        return out.fill(to..to + count * len, item);
    }
    if let (SliceMut::Bool(bits), 1) = (&mut out, len) {
        let (words, places) = (bits.words_mut(), (0..count).map(|row| to + row * step));
        return match item.integer() {
            Some(1) => places.for_each(|at| words[at / 64] |= 1 << (at % 64)),
            _ => places.for_each(|at| words[at / 64] &= !(1 << (at % 64))),
        };
    }
    if kind == Kind::Nested || kind.bytes(len) > MOST_BYTES {
        return (0..count).for_each(|row| out.fill(to + row * step..to + row * step + len, item));
    }
    let mut room = StackBuffer::<MOST_BYTES>::new();
    let mut row = SliceMut::in_bytes(kind, room.blank(), len);
    row.fill(0..len, item);
    Mover::new(out, row.as_slice()).rows(to, 0, len, Step::new(count, 0, step));
}
