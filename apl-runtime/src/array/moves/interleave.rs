//! Results whose every row is a stretch of one source and then of another: catenate, rotate, take and drop.

use super::{Mover, Step, fill_rows, with_unit};
use crate::array::{Draft, Kind, Slice, SliceMut};
use crate::base::bits::{self, Bits, Fields};
use crate::base::simd::{self, vectorised};
use crate::{Array, Result};

/// What one source gives to each row.
#[derive(Clone, Copy)]
pub(crate) enum Stretch<'a> {
    /// `len` items, which start at `start` and then `step` further on for each row.
    Rows { items: Slice<'a>, start: usize, step: usize, len: usize },
    /// An item, so many times.
    Filled(&'a Array, usize),
}

impl<'a> Stretch<'a> {
    pub const NONE: Self = Self::Rows { items: Slice::I8(&[]), start: 0, step: 0, len: 0 };

    /// All of `items`, `len` at a time.
    #[inline]
    pub fn whole(items: Slice<'a>, len: usize) -> Self {
        Self::Rows { items, start: 0, step: len, len }
    }

    #[inline]
    fn len(self) -> usize {
        match self {
            Self::Rows { len, .. } | Self::Filled(_, len) => len,
        }
    }

    /// Writes its part of `count` rows from `first` on, at `to` and then every `width` items.
    #[inline]
    fn write(self, mut out: SliceMut<'_>, to: usize, width: usize, first: usize, count: usize) {
        match self {
            Self::Filled(item, len) => fill_rows(out, item, to, len, count, width),
            Self::Rows { len: 0, .. } => {}
            Self::Rows { items, start, step, len } if count > 1 && items.kind() == out.as_slice().kind() => {
                Mover::new(out, items).rows(to, start + first * step, len, Step::new(count, step, width));
            }
            Self::Rows { items, start, step, len } => (0..count).for_each(|row| {
                let from = start + (first + row) * step;
                out.write(to + row * width, items, from..from + len);
            }),
        }
    }
}

/// An array of `kind` and `shape`, which is not empty, made of `rows` rows.
pub(crate) fn interleaved(kind: Kind, shape: &[usize], rows: usize, strands: [Stretch<'_>; 2]) -> Result<Array> {
    /// The second strand finds so much of the result still in the cache.
    const BAND_BYTES: usize = 16 << 10;
    let mut draft = Draft::new(kind, shape)?;
    let [left, right] = strands;
    let width = left.len() + right.len();
    if rows < simd::FEWEST_SHUFFLED_ROWS {
        left.write(draft.data(), 0, width, 0, rows);
        right.write(draft.data(), left.len(), width, 0, rows);
    } else if short_rows(draft.data(), rows, strands).is_none() {
        let band = (BAND_BYTES / kind.bytes(width)).max(4);
        for first in (0..rows).step_by(band) {
            left.write(draft.data(), first * width, width, first, band.min(rows - first));
            right.write(draft.data(), first * width + left.len(), width, first, band.min(rows - first));
        }
    }
    Ok(draft.finish())
}

/// Writes rows that fit a register in one pass.
#[inline(never)]
fn short_rows(out: SliceMut<'_>, rows: usize, strands: [Stretch<'_>; 2]) -> Option<()> {
    let kind = out.as_slice().kind();
    let is_converted =
        |strand: &Stretch<'_>| matches!(strand, Stretch::Rows { items, len: 1.., .. } if items.kind() != kind);
    if kind == Kind::Nested || strands.iter().any(is_converted) {
        return None;
    }
    if kind == Kind::Bool {
        let fields = strands.map(|strand| match strand {
            Stretch::Rows { items: Slice::Bool(bits), start, step, len } => Fields { bits, start, step, len },
            Stretch::Filled(item, len) if item.integer() == Some(1) => {
                Fields { bits: Bits::new(&[u64::MAX], 64), start: 0, step: 0, len }
            }
            _ => Fields { bits: Bits::new(&[], 0), start: 0, step: 0, len: strand.len() },
        });
        return (fields[0].len + fields[1].len <= 64).then(|| bits::weave(out.raw(), rows, fields));
    }
    let (size, mut fills) = (kind.bits() / 8, [[0_u64; 2]; 2]);
    for (strand, fill) in strands.iter().zip(&mut fills) {
        if let Stretch::Filled(item, _) = strand {
            SliceMut::in_bytes(kind, bytemuck::bytes_of_mut(fill), 16 / size).fill(0..16 / size, item);
        }
    }
    let [(left, left_len), (right, right_len)] = [0, 1].map(|side| match strands[side] {
        Stretch::Rows { items, start, step, len } => ((&items.raw::<u8>()[start * size..], step * size), len * size),
        Stretch::Filled(_, len) => ((bytemuck::bytes_of(&fills[side]), 0), len * size),
    });
    if left_len == 0 || right_len == 0 || left_len.max(right_len) > 16 {
        return None;
    }
    let out = out.raw::<u8>();
    if [left.1, right.1, right_len] == [left_len; 3] {
        with_unit!(left_len, |N| return alternate::<N>(out, left.0, right.0), {});
    }
    let map: [u8; 32] = std::array::from_fn(|byte| if byte < left_len { byte } else { 16 + byte - left_len } as u8);
    simd::shuffle_rows(out, &map[..left_len + right_len], left, Some(right)).then_some(())
}

fn alternate<const N: usize>(out: &mut [u8], left: &[u8], right: &[u8]) -> Option<()> {
    let pairs = out.as_chunks_mut::<N>().0.as_chunks_mut::<2>().0;
    vectorised(
        #[inline(always)]
        || {
            for (pair, (left, right)) in pairs.iter_mut().zip(left.as_chunks().0.iter().zip(right.as_chunks().0)) {
                pair[0] = *left;
                pair[1] = *right;
            }
        },
    );
    Some(())
}
