//! Items and cells as integers that order as they do.

use super::super::cells::Cells;
use crate::array::{Kind, Slice};
use crate::base::memory::{Scratch, StackBuffer};
use crate::base::simd::vectorised;
use crate::{Array, Result};

/// How many codes are read at a time.
pub(super) const BLOCK: usize = 1024;

#[inline]
pub(super) fn has_codes(kind: Kind) -> bool {
    kind <= Kind::Float || kind.is_text()
}

/// A float's magnitude orders as its bits do. This is its own inverse, but for `¯0`.
#[inline(always)]
pub(super) fn float_code(bits: i64) -> i64 {
    if bits < 0 { i64::MIN.wrapping_sub(bits) } else { bits }
}

/// Fills `out` with the codes from `start` on. They are comparable within the integers, the floats or the characters.
#[inline]
pub(super) fn read(data: Slice<'_>, start: usize, out: &mut [i64]) {
    #[inline(always)]
    fn map<T: Copy>(items: &[T], out: &mut [i64], code: impl Fn(T) -> i64) {
        let (is_short, pairs) = (out.len() <= 16, out.iter_mut().zip(items));
        if is_short {
            return pairs.take(16).for_each(|(slot, &item)| *slot = code(item));
        }
        vectorised(
            #[inline(always)]
            || pairs.for_each(|(slot, &item)| *slot = code(item)),
        );
    }
    match data {
        Slice::Float(items) => map(&items[start..], out, |item| float_code(item.to_bits() as i64)),
        Slice::Char8(items) => map(&items[start..], out, |item| item.0.into()),
        Slice::Char16(items) => map(&items[start..], out, |item| item.0.into()),
        Slice::Char32(items) => map(&items[start..], out, |item| item.0.into()),
        _ => data.read(start, out),
    }
}

/// Calls `each` with every block of codes, and where it starts.
#[inline]
pub(super) fn in_blocks(data: Slice<'_>, mut each: impl FnMut(usize, &mut [i64])) {
    let mut room = StackBuffer::<{ 8 * BLOCK }>::new();
    for start in (0..data.len()).step_by(BLOCK) {
        let block = &mut room.blank()[..BLOCK.min(data.len() - start)];
        read(data, start, block);
        each(start, block);
    }
}

pub(super) fn all(data: Slice<'_>) -> Result<Scratch<i64>> {
    let mut codes = Scratch::blank(data.len())?;
    read(data, 0, &mut codes);
    Ok(codes)
}

/// For rows or vectors, keys made of as many leading items as fit. Cells with equal keys must still be compared.
pub(super) fn leading(cells: Cells<'_>) -> Result<Option<Scratch<i64>>> {
    let mut keys = Scratch::blank(cells.count)?;
    let (least, most) = match cells.data {
        Slice::Nested(items)
            if cells.size == 1
                && let Some(range) = range_of_vectors(items) =>
        {
            range
        }
        Slice::Nested(items) if cells.size == 1 => {
            let first = |item: &Array| item.of_rank::<1>()?.1.real(0).map(|first| float_code(first.to_bits() as i64));
            let are_real = keys.iter_mut().zip(items).all(|(key, item)| first(item).map(|code| *key = code).is_some());
            return Ok(are_real.then_some(keys));
        }
        Slice::Float(items) => {
            keys.iter_mut()
                .zip(items.chunks_exact(cells.size))
                .for_each(|(key, row)| *key = float_code(row[0].to_bits() as i64));
            return Ok(Some(keys));
        }
        data if let Some(range) = data.range() => range,
        _ => return Ok(None),
    };
    // A digit of 0 stands for the end of a shorter vector.
    let Some(bits) = most.abs_diff(least).checked_add(1).map(|digits| digits.ilog2() + 1).filter(|&bits| bits < 64)
    else {
        return Ok(None);
    };
    let (places, mut codes) = (63 / bits as usize, [0; 63]);
    for (index, key) in keys.iter_mut().enumerate() {
        let (data, start, length) = match cells.data {
            Slice::Nested(items) => (items[index].data(), 0, items[index].len()),
            data => (data, index * cells.size, cells.size),
        };
        let codes = &mut codes[..length.min(places)];
        read(data, start, codes);
        *key = codes.iter().fold(0, |key, code| key << bits | (code - least + 1))
            << (bits as usize * (places - codes.len()));
    }
    Ok(Some(keys))
}

/// Bounds for the items of vectors that are all of integers or all of characters.
fn range_of_vectors(items: &[Array]) -> Option<(i64, i64)> {
    let is_text = items.first()?.kind().is_text();
    items.iter().try_fold((0, 0), |(least, most), item| {
        (item.rank() == 1 && item.kind().is_text() == is_text).then_some(())?;
        let (low, high) = match item.kind() {
            Kind::Char8 => (0, 255),
            Kind::Bool | Kind::I8 => item.kind().limits(),
            _ if item.is_empty() => (0, 0),
            _ => item.data().range()?,
        };
        Some((low.min(least), high.max(most)))
    })
}
