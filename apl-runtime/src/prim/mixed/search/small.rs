//! Searches among a few integers or characters, by comparing each item of one list with all of the other at once.

use crate::Array;
use crate::array::{Char8, Char16, ChunkBuffers, Chunked, Flat, Kind};
use crate::base::bits::low_bits;
use crate::base::memory::StackBuffer;
use crate::base::simd::chunks::{self, Lanes};
use crate::base::simd::pack_lanes;

/// A word has a bit for each item.
const MOST: usize = 64;
/// Beyond so many comparisons of chunks, a table is quicker.
const MOST_WORK: usize = 200;

/// For each of the `probes`, a word that says which of the `items` equal it.
#[inline(always)]
fn matches<'a>(items: &Array, probes: &Array, room: &'a mut StackBuffer<{ 8 * MOST }>) -> Option<&'a mut [u64]> {
    #[inline(never)]
    fn of<T: Flat, const N: usize>(items: &Array, probes: &Array, out: &mut [u64]) {
        let (len, mut rooms) = (items.len(), ChunkBuffers::new());
        let (left, right) = rooms.both();
        let (items, probes) =
            (Chunked::of::<T, N>(items, 1, len, left), Chunked::items::<T>(probes, 1, out.len(), right));
        let mut kept = low_bits((len - 1) % N + 1);
        for chunk in (0..len.div_ceil(N)).rev() {
            let (lanes, earlier) = (*items.lanes::<T, N>(chunk), if (chunk + 1) * N < len { u64::MAX } else { 0 });
            for (word, &probe) in out.iter_mut().zip(probes) {
                *word = (*word & earlier) << N | pack_lanes::<N>(|lane| lanes[lane] == probe) & kept;
            }
            kept = u64::MAX;
        }
    }
    let kind = items.storage_kind().join(probes.storage_kind()).max(Kind::I8);
    let are_few = (1..=MOST).contains(&items.len()) && (1..=MOST).contains(&probes.len());
    if !are_few || kind.chunks(items.len()) * probes.len() > MOST_WORK {
        return None;
    }
    let out = &mut room.blank()[..probes.len()];
    match kind {
        Kind::I8 => of::<i8, 16>(items, probes, out),
        Kind::I16 => of::<i16, 8>(items, probes, out),
        Kind::I32 => of::<i32, 4>(items, probes, out),
        Kind::I64 => of::<i64, 2>(items, probes, out),
        Kind::Char8 => of::<Char8, 16>(items, probes, out),
        Kind::Char16 => of::<Char16, 8>(items, probes, out),
        _ => return None,
    }
    Some(out)
}

/// `a⍳w`, where `a` is a vector and `w` has an axis.
pub(super) fn indices(origin: i64, a: &Array, w: &Array) -> Option<Array> {
    let mut room = StackBuffer::new();
    let found = matches(a, w, &mut room)?;
    found.iter_mut().for_each(|word| *word = u64::from(word.trailing_zeros()).min(a.len() as u64) + origin as u64);
    Array::of_few_ints(w.shape(), bytemuck::cast_slice(found))
}

/// The bits of `a∊set`.
#[inline]
pub(in super::super) fn members(a: &Array, set: &Array) -> Option<u64> {
    if let (Some((kind, items @ Lanes(_, 1..=MOST))), Some((others, members @ Lanes(_, ..=MOST)))) =
        (a.lanes(), set.lanes())
        && kind == others
        && let Some(bits) = chunks::members(items, members, kind.bits())
    {
        return Some(bits);
    }
    members_of_any(a, set)
}

fn members_of_any(a: &Array, set: &Array) -> Option<u64> {
    let mut room = StackBuffer::new();
    Some(if set.len() <= a.len() {
        matches(a, set, &mut room)?.iter().fold(0, |any, word| any | word)
    } else {
        matches(set, a, &mut room)?.iter().rfold(0, |bits, &word| bits << 1 | u64::from(word != 0))
    })
}

/// The bits of `≠w`, for a vector.
pub(in super::super) fn firsts(w: &Array) -> Option<u64> {
    Some(matches(w, w, &mut StackBuffer::new())?.iter().fold(0, |bits, &word| bits | word & word.wrapping_neg()))
}
