//! Searching among integers: a look-up table for a small range, and otherwise a hash table read with prefetching.

use super::BLOCK;
use crate::array::{Draft, Integer, Kind, Slice, each_integer};
use crate::base::memory::{self, Scratch, StackBuffer};
use crate::base::simd;
use crate::{Array, Result};
use std::hint::select_unpredictable;

/// How many keys ahead to ask for a slot, so that cache misses overlap.
const AHEAD: usize = 16;

/// A hash table that stays in the cache can afford to be nearly empty, which makes its branches predictable.
const CACHED_SLOTS: usize = 1 << 15;

/// The least key and how far above it the greatest is, which saturates.
fn key_range(keys: Slice<'_>) -> (i64, usize) {
    let (least, most) = keys.range().unwrap_or_default();
    (least, most.abs_diff(least).try_into().unwrap_or(usize::MAX))
}

/// Whether a table with a slot for each value is no larger than the work at hand.
fn is_small(range: usize, work: usize) -> bool {
    range < 256 + 4 * work
}

/// The first position of each key.
pub(super) enum Table<'a> {
    /// The last slot answers for every key outside the range.
    ByValue {
        least: i64,
        slots: Scratch<i32>,
    },
    Hashed(Hashed<'a>),
}

impl<'a> Table<'a> {
    /// `keys` are integers, of which there are fewer than 2*31.
    pub fn new(keys: Slice<'a>, needles: usize) -> Result<Self> {
        fn enter<T: Integer>(keys: &[T], least: i64, slots: &mut [i32]) {
            keys.iter().enumerate().rev().for_each(|(at, &key)| slots[(key.into() - least) as usize] = at as i32);
        }
        let (least, range) = key_range(keys);
        if !is_small(range, keys.len() + needles) {
            let mut table = Hashed::new(keys, least, range)?;
            table.fill(|_| ())?;
            return Ok(Self::Hashed(table));
        }
        let mut slots = Scratch(memory::filled(range + 2, keys.len() as i32)?);
        each_integer!(Slice, keys, |keys| enter(keys, least, &mut slots), _ => {});
        Ok(Self::ByValue { least, slots })
    }

    /// A [`super::LookUp`], for at most a block.
    pub fn look_up(&self, needles: Slice<'_>, start: usize, found: &mut [i32]) {
        match self {
            Self::ByValue { least, slots } => by_value(slots, *least, needles, start, found),
            Self::Hashed(table) => {
                let mut room = StackBuffer::<{ 8 * BLOCK }>::new();
                let block = &mut room.blank()[..found.len()];
                needles.read(start, block);
                for (at, (slot, &key)) in found.iter_mut().zip(&*block).enumerate() {
                    table.prefetch(block.get(at + AHEAD));
                    *slot = table.find(key).unwrap_or(table.keys.len()) as i32;
                }
            }
        }
    }
}

/// The slot of each needle from `start` on, counted from `least`, or else the last.
fn by_value(slots: &[i32], least: i64, needles: Slice<'_>, start: usize, found: &mut [i32]) {
    fn read<T: Integer>(slots: &[i32], least: i64, needles: &[T], found: &mut [i32]) {
        let Some(last) = slots.len().checked_sub(1) else { return };
        // Plain `min` becomes a branch, which needles on both sides of the range would mispredict.
        let slot = |needle: T| {
            let offset = needle.into().wrapping_sub(least) as u64;
            slots[select_unpredictable(offset < last as u64, offset as usize, last)]
        };
        found.iter_mut().zip(needles).for_each(|(found, &needle)| *found = slot(needle));
    }
    each_integer!(Slice, needles, |needles| read(slots, least, &needles[start..], found), _ => {});
}

/// Open addressing. A slot holds the low half of a key, and 1 more than its first position.
pub(super) struct Hashed<'a> {
    keys: Slice<'a>,
    slots: Scratch<u64>,
    shift: u32,
    least: i64,
    /// Empty if the keys lie within 2*32 of the least. Their low halves then differ, so a match needs no second look.
    wide_keys: &'a [i64],
}

impl<'a> Hashed<'a> {
    fn new(keys: Slice<'a>, least: i64, range: usize) -> Result<Self> {
        let size = (16 * keys.len()).min(CACHED_SLOTS).next_power_of_two();
        let wide_keys = if range >= u32::MAX as usize
            && let Slice::I64(keys) = keys
        {
            keys
        } else {
            &[]
        };
        Ok(Self { keys, slots: Scratch(memory::filled(size, 0)?), shift: 64 - size.ilog2(), least, wide_keys })
    }

    #[inline]
    fn home(&self, key: i64) -> usize {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = (key as u64).wrapping_mul(ODD);
        ((mixed ^ mixed >> 32).wrapping_mul(ODD) >> self.shift) as usize
    }

    #[inline]
    fn prefetch(&self, key: Option<&i64>) {
        if let Some(&key) = key.filter(|_| self.slots.len() > CACHED_SLOTS) {
            simd::prefetch(self.slots.as_ptr().wrapping_add(self.home(key)));
        }
    }

    /// The first position of `key`, or else the free slot for it.
    #[inline]
    fn find(&self, key: i64) -> Result<usize, usize> {
        let is_near = key >= self.least && key.abs_diff(self.least) >> 32 == 0;
        let mut at = self.home(key);
        loop {
            let slot = self.slots[at];
            let Some(position) = (slot as u32).checked_sub(1) else { return Err(at) };
            if (slot >> 32) as u32 == key as u32
                && self.wide_keys.get(position as usize).map_or(is_near, |&own| own == key)
            {
                return Ok(position as usize);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    /// Adds every key, and tells `each` where it first occurs.
    #[inline]
    fn fill(&mut self, mut each: impl FnMut(usize)) -> Result<()> {
        let (count, mut room, mut distinct) = (self.keys.len(), StackBuffer::<{ 8 * BLOCK }>::new(), 0);
        for start in (0..count).step_by(BLOCK) {
            let block = &mut room.blank()[..BLOCK.min(count - start)];
            if distinct + block.len() > self.slots.len() / 2 {
                self.grow(start, distinct)?;
            }
            self.keys.read(start, block);
            for (at, &key) in block.iter().enumerate() {
                self.prefetch(block.get(at + AHEAD));
                each(self.find(key).unwrap_or_else(|free| {
                    self.slots[free] = (key as u64) << 32 | (start + at + 1) as u64;
                    distinct += 1;
                    start + at
                }));
            }
        }
        Ok(())
    }

    /// Goes straight to the size for all the keys, unless many of those `seen` were repeats.
    fn grow(&mut self, seen: usize, distinct: usize) -> Result<()> {
        let full = (self.keys.len() + self.keys.len() / 2).next_power_of_two();
        let size = if seen - distinct < seen / 8 { full } else { full.min(4 * self.slots.len()) };
        if size <= self.slots.len() {
            return Ok(());
        }
        let old = std::mem::replace(&mut self.slots, Scratch(memory::filled(size, 0)?));
        self.shift = 64 - size.ilog2();
        for &slot in old.iter().filter(|&&slot| slot != 0) {
            let near = self.least.wrapping_add(((slot >> 32) as u32).wrapping_sub(self.least as u32).into());
            if let Err(free) = self.find(self.wide_keys.get(slot as u32 as usize - 1).map_or(near, |&key| key)) {
                self.slots[free] = slot;
            }
        }
        Ok(())
    }
}

/// Groups of equal cells, numbered from 0 in order of first appearance.
pub(crate) struct Groups {
    pub of_cell: Scratch<u32>,
    /// The position of each group's first cell.
    pub firsts: Scratch<i32>,
}

impl Groups {
    pub(super) fn with_room(cells: usize) -> Result<Self> {
        Ok(Self { of_cell: Scratch(memory::reserve(cells)?), firsts: Scratch(memory::reserve(cells)?) })
    }

    /// Adds the next cell, given the position of the first that it matches.
    #[inline]
    pub(super) fn push(&mut self, first: usize) {
        let group = self.of_cell.get(first).copied().unwrap_or_else(|| {
            self.firsts.0.push(first as i32);
            self.firsts.len() as u32 - 1
        });
        self.of_cell.0.push(group);
    }
}

pub(super) fn classify(keys: Slice<'_>) -> Result<Groups> {
    /// Slots hold 1 more than a group. New keys come at random, so neither a branch nor an address waits for a slot.
    fn number<T: Integer>(keys: &[T], least: i64, slots: &mut [u32], of_cell: &mut [u32], firsts: &mut [i32]) -> usize {
        let mut count = 0;
        for (group, &key) in of_cell.iter_mut().zip(keys) {
            let slot = &mut slots[(key.into() - least) as usize];
            count += u32::from(*slot == 0);
            *slot = select_unpredictable(*slot == 0, count, *slot);
            *group = *slot - 1;
        }
        of_cell.iter().zip(0..).fold(0, |count, (&group, position)| {
            firsts[count] = position;
            count + usize::from(group as usize == count)
        })
    }
    /// With few values, nearly every key has been seen before.
    fn number_few<T: Integer>(
        keys: &[T],
        least: i64,
        slots: &mut [u32],
        of_cell: &mut [u32],
        firsts: &mut [i32],
    ) -> usize {
        let mut count = 0;
        for (position, (group, &key)) in of_cell.iter_mut().zip(keys).enumerate() {
            let slot = &mut slots[(key.into() - least) as usize];
            if *slot == 0 {
                firsts[count] = position as i32;
                count += 1;
                *slot = count as u32;
            }
            *group = *slot - 1;
        }
        count
    }
    let ((least, range), len) = (key_range(keys), keys.len());
    if !is_small(range, len) {
        let mut groups = Groups::with_room(len)?;
        Hashed::new(keys, least, range)?.fill(|first| groups.push(first))?;
        return Ok(groups);
    }
    let slots = &mut Scratch(memory::filled(range + 1, 0)?);
    let (mut of_cell, mut firsts) = (Scratch::blank(len)?, Scratch::blank(len.min(range + 2))?);
    let count = each_integer!(Slice, keys, |keys| (if range < len / 8 { number_few } else { number })(keys, least, slots, &mut of_cell, &mut firsts), _ => 0);
    firsts.0.truncate(count);
    Ok(Groups { of_cell, firsts })
}

/// Whether each key is the first of its value, if their range is small.
pub(super) fn first_flags(keys: Slice<'_>) -> Result<Option<Array>> {
    fn mark<T: Integer>(keys: &[T], least: i64, unseen: &mut [bool], words: &mut [u64]) {
        for (word, keys) in words.iter_mut().zip(keys.chunks(64)) {
            let is_new = |&key: &T| std::mem::take(&mut unseen[(key.into() - least) as usize]);
            *word = keys.iter().map(is_new).fold(0, |word, is_new| word >> 1 | u64::from(is_new) << 63)
                >> (64 - keys.len());
        }
    }
    /// Clearing a byte for each value would take longer than the search.
    fn mark_sparse<T: Integer>(keys: &[T], least: i64, seen: &mut [u64], words: &mut [u64]) {
        for (word, keys) in words.iter_mut().zip(keys.chunks(64)) {
            let was_seen = |&key: &T| {
                let (bits, at) = (&mut seen[(key.into() - least) as usize / 64], (key.into() - least) & 63);
                std::mem::replace(bits, *bits | 1 << at) >> at
            };
            *word =
                !keys.iter().map(was_seen).fold(0, |word, was_seen| word >> 1 | was_seen << 63) >> (64 - keys.len());
        }
    }
    let (least, range) = key_range(keys);
    if !is_small(range, 128 * keys.len()) {
        return Ok(None);
    } else if !is_small(range, 8 * keys.len()) {
        let (mut seen, mut flags) =
            (Scratch(memory::filled(range / 64 + 1, 0)?), Draft::new(Kind::Bool, &[keys.len()])?);
        each_integer!(Slice, keys, |keys| mark_sparse(keys, least, &mut seen, flags.items()), _ => return Ok(None));
        return Ok(Some(flags.finish()));
    }
    let (mut unseen, mut flags) = (Scratch(memory::filled(range + 1, true)?), Draft::new(Kind::Bool, &[keys.len()])?);
    each_integer!(Slice, keys, |keys| mark(keys, least, &mut unseen, flags.items()), _ => return Ok(None));
    Ok(Some(flags.finish()))
}
