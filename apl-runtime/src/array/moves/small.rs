//! Moving a few items, by a list of where each comes from. That is quicker than working out a better way.

use crate::Array;
use crate::array::{Draft, Kind, Slice, SliceMut, with_width};
use crate::base::memory::StackBuffer;
use crate::base::simd::chunks::Lanes;
use crate::base::simd::{BitFields, vectorised};
use bytemuck::cast_slice_mut;

/// The most items that are worth listing.
pub(crate) const FEW: usize = 32;

/// An array of `shape`, which has an axis and from 1 to 64 items, that holds those of `w` at `positions`.
pub(crate) fn picked(w: &Array, shape: &[usize], positions: &[usize]) -> Option<Array> {
    let (kind, count) = (w.kind(), positions.len());
    match w.data() {
        Slice::Bool(bits) => {
            Array::of_shaped_bits(shape, positions.iter().rfold(0, |word, &at| word << 1 | u64::from(bits.get(at))))
        }
        Slice::Nested(items) => {
            let mut draft = Draft::new(kind, shape).ok()?;
            if let SliceMut::Nested(slots) = draft.data() {
                // Each slot holds a zero, which needs no dropping.
                let write = |(slot, &at): (_, &usize)| std::mem::forget(std::mem::replace(slot, items[at].clone()));
                slots.iter_mut().zip(positions).for_each(write);
            }
            Some(draft.finish())
        }
        data if kind.bits() == 8 && shape.len() == 1 && Array::is_short(kind, count) => {
            let bytes = data.raw::<u8>();
            Array::short(kind, count, positions.iter().rfold(0, |items, &at| items << 8 | u128::from(bytes[at])))
        }
        data => Array::from_chunks(kind, shape, count, |chunks| {
            with_width!(kind, |Width| {
                let items = data.raw::<Width>();
                cast_slice_mut(chunks)
                    .iter_mut()
                    .zip(positions)
                    .for_each(|(slot, &at): (&mut Width, _)| *slot = items[at]);
            });
            true
        }),
    }
}

/// The same for a few `rows` of so many `columns`, where `position` finds the item of each row and column.
#[inline(always)]
pub(crate) fn picked_by(
    w: &Array,
    shape: &[usize],
    [rows, columns]: [usize; 2],
    position: impl Fn(usize, usize) -> usize,
) -> Option<Array> {
    let mut room = StackBuffer::<{ 8 * FEW }>::new();
    let positions = room.blank().get_mut(..rows.checked_mul(columns).filter(|&count| count > 0)?)?;
    let (mut row, mut column) = (0, 0);
    for slot in &mut *positions {
        *slot = position(row, column);
        (row, column) = if column + 1 == columns { (row + 1, 0) } else { (row, column + 1) };
    }
    picked(w, shape, positions)
}

/// The items of a vector of up to 64 whose bit in `mask` is set.
#[inline]
pub(crate) fn kept_by(w: &Array, mask: u64) -> Option<Array> {
    match w.lanes() {
        Some((kind, Lanes(chunks, _))) if kind.bits() <= 16 && cfg!(target_endian = "little") => vectorised(
            #[inline(always)]
            move || squeezed(kind, chunks.as_flattened(), mask),
        ),
        _ => kept_one_by_one(w, mask),
    }
}

/// Narrow items are taken out of a word at a time.
#[inline(always)]
fn squeezed(kind: Kind, words: &[u64], mut mask: u64) -> Option<Array> {
    let (fields, count) = (BitFields::new(), mask.count_ones() as usize);
    let (lanes, ones, lane) = match kind.bits() {
        1 => return Array::short(kind, count, fields.extract(words.first().copied().unwrap_or(0), mask).into()),
        8 => (8, u64::MAX / 0xff, 0xff),
        _ => (4, u64::MAX / 0xffff, 0xffff),
    };
    let mut next = |word: u64| {
        let chosen = fields.deposit(mask, ones) * lane;
        mask >>= lanes;
        (fields.extract(word, chosen), chosen.count_ones() as usize)
    };
    if Array::is_short(kind, count) {
        let (mut items, mut done) = (0, 0);
        for &word in words {
            let (kept, bits) = next(word);
            (items, done) = (items | u128::from(kept) << done, done + bits);
        }
        return Array::short(kind, count, items);
    }
    let mut room = StackBuffer::<{ 2 * 64 + 16 }>::new();
    let (bytes, mut done) = (room.blank::<u8>(), 0);
    for &word in words {
        let (kept, bits) = next(word);
        bytes[done..][..8].copy_from_slice(&kept.to_le_bytes());
        done += bits / 8;
    }
    Array::from_bytes(kind, &[count], &bytes[..done]).ok()
}

fn kept_one_by_one(w: &Array, mut mask: u64) -> Option<Array> {
    let mut room = StackBuffer::<{ 8 * 64 }>::new();
    let (positions, mut count) = (room.blank::<usize>(), 0);
    while mask != 0 {
        positions[count % 64] = mask.trailing_zeros() as usize;
        (mask, count) = (mask & (mask - 1), count + 1);
    }
    match count {
        _ if count == w.len() => Some(w.clone()),
        0 if matches!(w.kind(), Kind::Float | Kind::Nested) => w.without_items(&[0]).ok(),
        0 => Array::short(if w.kind().is_text() { Kind::Char8 } else { Kind::Bool }, 0, 0),
        _ => picked(w, &[count], &positions[..count]),
    }
}
