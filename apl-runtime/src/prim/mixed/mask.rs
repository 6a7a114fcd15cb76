//! Compress and where, by a mask packed into bits.

use crate::array::{Kind, with_width};
use crate::memory::Scratch;
use crate::parallel::{self, GRAIN, Slots};
use crate::{Array, Result, simd};
use std::ops::Range;

const PART_WORDS: usize = GRAIN / 64;

/// One item for each set bit; `write` makes those for a range of words.
fn for_set_bits<T: Copy + Send>(
    mask: &[u64],
    write: &(dyn Fn(Range<usize>, &mut Slots<'_, T>) + Sync),
) -> Result<Vec<T>> {
    let ones = |words: &[u64]| simd::vectorised(|| words.iter().map(|word| word.count_ones() as usize).sum());
    let sizes: smallvec::SmallVec<[usize; 1]> = mask.chunks(PART_WORDS).map(ones).collect();
    let items = parallel::fill_parts(sizes.iter().sum(), sizes.len(), &|part| sizes[part], &|part, slots| {
        write(part * PART_WORDS..mask.len().min((part + 1) * PART_WORDS), slots);
        Some(())
    });
    Ok(items?.unwrap_or_default())
}

/// The position of each set bit, counted from `origin`.
pub(crate) fn set_positions(mask: &[u64], origin: i64) -> Result<Vec<i64>> {
    for_set_bits(mask, &|words, slots| {
        simd::vectorised(|| {
            for at in words {
                let mut word = mask[at];
                slots.extend((0..word.count_ones()).map(|_| {
                    let bit = word.trailing_zeros();
                    word &= word - 1;
                    64 * at as i64 + origin + i64::from(bit)
                }));
            }
        });
    })
}

/// The items of the vector `w` whose bit is set.
pub(crate) fn select_set(mask: &[u64], w: &Array) -> Result<Array> {
    if matches!(w.kind(), Kind::Bool | Kind::Nested) {
        let positions = Scratch(set_positions(mask, 0)?);
        return w.gather(&[positions.len()], positions.iter().map(|&position| position as usize));
    }
    with_width!(w.kind(), |Width| {
        let items = w.data().raw::<Width>();
        let kept =
            for_set_bits(mask, &|words, slots| simd::select(&mask[words.clone()], &items[64 * words.start..], slots))?;
        Ok(w.derive(&[kept.len()], kept))
    })
}
