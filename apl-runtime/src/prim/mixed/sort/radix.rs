//! Sorting and grading integer keys.
//!
//! A radix sort orders the leading bits in which the keys differ, and a comparison sort settles the few ties.

use crate::Result;
use crate::array::Slice;
use crate::base::memory::{self, Scratch};

/// Below this many keys, clearing the radix sort's counters costs more than comparing.
const SHORT: usize = 256;
const DIGIT_BITS: u32 = 11;
const PASSES: usize = 3;

fn bit_length(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// `items`, sorted stably by the low `bits` of `key`, of which there are at most 32.
fn radix_sort<T: bytemuck::Pod>(mut items: Scratch<T>, bits: u32, key: impl Fn(T) -> u32) -> Result<Scratch<T>> {
    let passes = bits.div_ceil(DIGIT_BITS).max(1);
    let width = bits.div_ceil(passes);
    let digit =
        |item, pass: usize| (key(item) >> (pass as u32 * width) & ((1 << width) - 1)) as usize % (1 << DIGIT_BITS);
    let mut starts = [[0_u32; 1 << DIGIT_BITS]; PASSES];

    // Counting a digit that is always 0 would make each count wait for the last.
    match passes {
        ..=2 => items.iter().for_each(|&item| (0..2).for_each(|pass| starts[pass][digit(item, pass)] += 1)),
        _ => items.iter().for_each(|&item| (0..PASSES).for_each(|pass| starts[pass][digit(item, pass)] += 1)),
    }
    for counts in &mut starts {
        counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    }
    let mut spare = Scratch::blank(items.len())?;
    for (pass, starts) in starts.iter_mut().enumerate().take(passes as usize) {
        let target = &mut spare[..];
        for &item in items.iter() {
            let slot = &mut starts[digit(item, pass)];
            target[*slot as usize] = item;
            *slot += 1;
        }
        std::mem::swap(&mut items, &mut spare);
    }
    Ok(items)
}

/// The least key, and how far above it the greatest is.
fn key_range(keys: &[i64]) -> (i64, u64) {
    let (least, most) = Slice::I64(keys).range().unwrap_or_default();
    (least, most.abs_diff(least))
}

/// `keys`, of which there are fewer than 2*31, in ascending order.
pub(super) fn sorted(mut keys: Scratch<i64>) -> Result<Scratch<i64>> {
    if keys.len() < SHORT || keys.is_sorted() {
        keys.sort_unstable();
        return Ok(keys);
    }
    let (least, range) = key_range(&keys);
    if bit_length(range) <= 32 {
        let distances = memory::collect(keys.len(), keys.iter().map(|key| key.wrapping_sub(least) as u32))?;
        let distances = radix_sort(Scratch(distances), bit_length(range), |distance| distance)?;
        keys.iter_mut().zip(distances.iter()).for_each(|(key, &distance)| *key = least + i64::from(distance));
        return Ok(keys);
    }
    let leading = |key: i64| (key.wrapping_sub(least) as u64 >> (bit_length(range) - 32)) as u32;
    let mut keys = radix_sort(keys, 32, leading)?;
    keys.chunk_by_mut(|&a, &w| leading(a) == leading(w)).for_each(<[_]>::sort_unstable);
    Ok(keys)
}

/// Fills `order` with the positions of `keys`, counted from `origin`, with equal keys left as they come.
pub(super) fn order_keys(keys: &[i64], descending: bool, origin: i32, order: &mut [i32]) -> Result<()> {
    let (count, (least, range)) = (keys.len(), key_range(keys));
    let distance =
        |index: usize| if descending { range - keys[index].abs_diff(least) } else { keys[index].abs_diff(least) };
    // A key's leading bits and its position share one word, which halves the memory that each pass moves.
    let ignored = bit_length(range).saturating_sub(32);
    let mut words =
        Scratch(memory::collect(count, (0..count).map(|index| distance(index) >> ignored << 32 | index as u64))?);
    if count < SHORT || words.is_sorted() {
        words.sort_unstable();
    } else {
        words = radix_sort(words, bit_length(range) - ignored, |word| (word >> 32) as u32)?;
    }
    let position = |word: &u64| *word as u32 as usize;
    if ignored > 0 {
        let ties = words.chunk_by_mut(|a, w| a >> 32 == w >> 32).filter(|tie| tie.len() > 1);
        ties.for_each(|tie| tie.sort_unstable_by_key(|word| (distance(position(word)), *word)));
    }
    order.iter_mut().zip(words.iter()).for_each(|(slot, word)| *slot = position(word) as i32 + origin);
    Ok(())
}
