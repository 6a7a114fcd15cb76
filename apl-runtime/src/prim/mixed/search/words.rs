//! Grouping vectors of one-byte characters in one pass. Most are short, and are compared as numbers.

use super::table::Groups;
use crate::array::Kind;
use crate::base::memory::{self, Scratch};
use crate::base::simd;
use crate::{Array, Result};
use foldhash::fast::FixedState;
use std::hash::BuildHasher;

/// How many words ahead to ask for a slot.
const AHEAD: usize = 8;
/// The top bit of a key that is only a hash, which that of a short vector's tag never is.
const HASHED: u128 = 1 << 127;

/// A key, and 1 more than its group.
#[derive(Clone, Copy, Default)]
struct Slot([u64; 2], u32);

/// Equal words have one key, as long as every one that could be short is.
#[inline(always)]
fn key(word: &Array) -> Option<u128> {
    match word.short_key() {
        _ if word.kind() != Kind::Char8 => None,
        Some(key) => Some(key),
        None if word.rank() != 1 || Array::is_short(Kind::Char8, word.len()) => None,
        None => Some(HASHED | u128::from(FixedState::default().hash_one(word.data().raw::<u8>()))),
    }
}

#[inline(always)]
fn home(key: u128, slots: &[Slot]) -> usize {
    FixedState::default().hash_one(key) as usize & (slots.len() - 1)
}

/// The groups of equal `words`, if they are all such vectors.
pub(super) fn classify(words: &[Array]) -> Result<Option<Groups>> {
    if words.iter().take(AHEAD).any(|word| key(word).is_none()) {
        return Ok(None);
    }
    let mut groups = Groups::with_room(words.len())?;
    let mut slots = Scratch(memory::filled((4 * words.len()).next_power_of_two().min(1 << 10), Slot::default())?);
    for (position, word) in words.iter().enumerate() {
        if let Some(later) = words.get(position + AHEAD).and_then(Array::short_key) {
            simd::prefetch(&raw const slots[home(later, &slots)]);
        }
        let Some(key) = key(word) else { return Ok(None) };
        let (halves, mut at) = (bytemuck::cast(key), home(key, &slots));
        let group = loop {
            match slots[at] {
                Slot(_, 0) => {
                    groups.firsts.0.push(position as i32);
                    slots[at] = Slot(halves, groups.firsts.len() as u32);
                    break slots[at].1;
                }
                Slot(own, group)
                    if own == halves
                        && (key < HASHED || words[groups.firsts[group as usize - 1] as usize] == *word) =>
                {
                    break group;
                }
                _ => at = (at + 1) & (slots.len() - 1),
            }
        };
        groups.of_cell.0.push(group - 1);
        if 2 * groups.firsts.len() > slots.len() {
            slots = grown(&slots)?;
        }
    }
    Ok(Some(groups))
}

#[cold]
fn grown(old: &[Slot]) -> Result<Scratch<Slot>> {
    let mut slots = Scratch(memory::filled(4 * old.len(), Slot::default())?);
    for &slot in old.iter().filter(|slot| slot.1 != 0) {
        let mut at = home(bytemuck::cast(slot.0), &slots);
        while slots[at].1 != 0 {
            at = (at + 1) & (slots.len() - 1);
        }
        slots[at] = slot;
    }
    Ok(slots)
}
