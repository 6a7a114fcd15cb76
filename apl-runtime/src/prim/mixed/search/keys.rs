//! Cells as integer keys, where no tolerance can apply: their own bytes if those fit, and otherwise a hash.

use super::super::cells::Cells;
use super::super::compare::{Likeness, runs_match};
use crate::array::{Draft, Kind, Scalar, Slice};
use crate::base::memory::with_stack_or;
use crate::{Array, Result};
use foldhash::fast::FixedState;
use std::hash::{BuildHasher, Hasher};

pub(super) struct Keys<'a> {
    borrowed: Slice<'a>,
    made: Option<Array>,
    /// Whether equal keys may belong to different cells.
    pub are_hashes: bool,
}

impl<'a> Keys<'a> {
    /// The keys of lists that are compared with one another. Their cells have one size, which is not 0.
    pub fn of<const N: usize>(lists: [Cells<'a>; N]) -> Result<Option<[Self; N]>> {
        let exact = |data: Slice<'_>| if data.kind() == Kind::Float { data.narrowest_kind() } else { data.kind() };
        let kind = lists.iter().map(|list| exact(list.data)).fold(exact(lists[0].data), Kind::join).max(Kind::I8);
        let mut keys = lists.map(|list| Self { borrowed: list.data, made: None, are_hashes: false });
        for (keys, list) in keys.iter_mut().zip(lists) {
            match kind {
                Kind::Float | Kind::Complex => return Ok(None),
                Kind::Nested => {
                    keys.are_hashes = true;
                    let Some(hashes) = hashes(list.count, |index| hash_items(list.data, index * list.size, list.size))?
                    else {
                        return Ok(None);
                    };
                    keys.made = Some(hashes);
                }
                _ => keys.flatten(list, kind)?,
            }
        }
        Ok(Some(keys))
    }

    fn flatten(&mut self, list: Cells<'a>, kind: Kind) -> Result<()> {
        if list.data.kind() != kind {
            self.made = Some(Array::copied_as(kind, &[list.data.len()], list.data)?);
        }
        if list.size > 1 {
            let (bytes, width) = (self.stored().raw::<u8>(), kind.bytes(list.size));
            let cell = |index: usize| &bytes[index * width..][..width];
            let keys = match width {
                2 | 4 => Some(Array::from_bytes(if width == 2 { Kind::I16 } else { Kind::I32 }, &[list.count], bytes)?),
                ..=8 => hashes(list.count, |index| Some(short_cell(&bytes[index * width..], width)))?,
                _ => hashes(list.count, |index| Some(FixedState::default().hash_one(cell(index))))?,
            };
            (self.made, self.are_hashes) = (keys, width > 8);
        }
        Ok(())
    }

    fn stored(&self) -> Slice<'_> {
        self.made.as_ref().map_or(self.borrowed, Array::data)
    }

    /// Integers of some width.
    pub fn slice(&self) -> Slice<'_> {
        match self.stored() {
            data @ Slice::Char8(_) => Slice::I8(data.raw()),
            data @ Slice::Char16(_) => Slice::I16(data.raw()),
            data @ Slice::Char32(_) => Slice::I32(data.raw()),
            data => data,
        }
    }
}

/// The first `width` of `bytes`, of which there are at most 8.
#[inline]
fn short_cell(bytes: &[u8], width: usize) -> u64 {
    match bytes.first_chunk() {
        Some(word) => u64::from_le_bytes(*word) & crate::base::bits::low_bits(8 * width),
        None => bytes[..width].iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte)),
    }
}

#[inline]
fn hashes(count: usize, hash: impl Fn(usize) -> Option<u64>) -> Result<Option<Array>> {
    let mut draft = Draft::new(Kind::I64, &[count])?;
    let is_exact =
        draft.items().iter_mut().enumerate().all(|(index, slot)| hash(index).map(|hash| *slot = hash).is_some());
    Ok(is_exact.then(|| draft.finish()))
}

#[inline(always)]
fn mixed(words: [u64; 3]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    words.into_iter().for_each(|word| hasher.write_u64(word));
    hasher.finish()
}

#[inline(always)]
fn of_short(key: u128) -> u64 {
    FixedState::default().hash_one(key)
}

/// A hash that does not depend on the storage, unless there is a number that is not an integer.
#[inline]
fn hash_items(data: Slice<'_>, start: usize, count: usize) -> Option<u64> {
    match (data, count) {
        (Slice::Nested(items), 1) => hash(&items[start]),
        (_, 1) => hash(&data.item(start)),
        _ => (start..start + count).try_fold(0, |before, index| Some(mixed([before, hash_items(data, index, 1)?, 0]))),
    }
}

#[inline]
fn hash(item: &Array) -> Option<u64> {
    match item.short_key() {
        Some(key) if item.kind() == Kind::Char8 => Some(of_short(key)),
        _ => hash_any(item),
    }
}

fn hash_any(item: &Array) -> Option<u64> {
    Some(match (item.as_scalar(), item.data()) {
        (Some(Scalar::Char(value)), _) => mixed([1, value.0.into(), 0]),
        (Some(Scalar::Reference(address)), _) => mixed([2, address as u64, 0]),
        (Some(Scalar::Null), _) => mixed([3, 0, 0]),
        (Some(number), _) => mixed([4, number.integer()? as u64, 0]),
        (None, Slice::Nested(items)) => {
            mixed([5, item.rank() as u64, with_stack_or(None, || hash_items(item.data(), 0, items.len()))?])
        }
        (None, data) => {
            let kind = Some(data.narrowest_kind()).filter(|kind| kind.is_integer() || kind.is_text())?;
            let narrowed = (kind != data.kind() || item.rank() == 1 && item.short_key().is_none() && data.len() <= 64)
                .then(|| Array::copied_as(kind, item.shape(), data));
            let narrowed = narrowed.transpose().ok()?;
            let item = narrowed.as_ref().unwrap_or(item);
            item.short_key().map_or_else(
                || FixedState::default().hash_one((item.shape(), kind as u8, item.data().raw::<u8>())),
                of_short,
            )
        }
    })
}

#[inline]
pub(super) fn are_same(a: Cells<'_>, i: usize, w: Cells<'_>, j: usize) -> bool {
    if let (Slice::Nested(left), Slice::Nested(right), 1) = (a.data, w.data, a.size)
        && left[i].short_key().is_some_and(|key| Some(key) == right[j].short_key())
    {
        return true;
    }
    runs_match(a.at(i), w.at(j), a.size, Likeness::Within(0.0))
}

/// Checks matches that were found by their hashes. Any earlier cell that matches would have had the same hash.
pub(super) fn confirm(haystack: Cells<'_>, needles: Cells<'_>, start: usize, block: &mut [i32]) {
    for (found, needle) in block.iter_mut().zip(start..) {
        let first = (*found as usize..haystack.count).find(|&index| are_same(haystack, index, needles, needle));
        *found = first.unwrap_or(haystack.count) as i32;
    }
}
