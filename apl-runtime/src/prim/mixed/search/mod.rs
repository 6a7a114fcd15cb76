//! The search behind index-of, membership, the set functions and key.
//!
//! | Cells | Method |
//! |---|---|
//! | a few integers or characters on both sides | `few`: every pair, a chunk at a time |
//! | a few items to find | `scan`: a vector loop for each |
//! | integers, characters and short rows of them | `table`: by value for a small range, and otherwise hashed |
//! | longer rows, and nested arrays with no fractions | `keys`: the same on their hashes, and then a comparison |
//! | vectors of bytes of text, among themselves | `words`: a hash table of the vectors |
//! | floats | `floats`: the same on buckets that are wider than the tolerance |
//! | anything else | `tolerant`: a hash table of cells, whose numbers go by such buckets |

mod floats;
mod keys;
mod scan;
pub(super) mod small;
mod table;
#[cfg(test)]
mod tests;
mod tolerant;
mod words;

pub(crate) use table::Groups;

use super::cells::Cells;
use crate::array::{Draft, Kind, Scalar, ScalarOp, Slice, SliceMut};
use crate::base::memory::{Scratch, StackBuffer, unless_abandoned};
use crate::base::parallel::{self, GRAIN, Start};
use crate::base::simd;
use crate::base::simd::ByteSet;
use crate::{Array, Context, Error, Result};
use keys::Keys;
use table::Table;

/// Up to this many on either side, building a table costs more than it saves.
const FEW: usize = 6;

/// How many needles are looked up at a time.
const BLOCK: usize = 1024;

/// Fills a block with the position of the first match of each needle from a start on, or with the haystack's count.
type LookUp<'a> = &'a (dyn Fn(usize, &mut [i32]) + Sync);

/// What a search gives for each needle.
#[derive(Clone, Copy)]
enum Answer {
    Index {
        origin: i64,
    },
    /// Whether its presence is as wanted.
    Presence(bool),
}

/// The position of the first of `items` that matches `needle`, or their count.
#[inline]
pub(crate) fn first_match(items: Slice<'_>, needle: &Array, tolerance: f64) -> Result<usize> {
    unless_abandoned(|| Ok(scan::first_match(items, needle, tolerance)))
}

/// `a⍳w`
pub(crate) fn index_of(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    let (needles, frame) = Cells::like_major(a, w, "⍳")?;
    if frame.is_empty() && a.rank() == 1 {
        return Ok(Array::int(first_match(a.data(), &w.item(0), cx.tolerance())? as i64 + cx.origin()));
    }
    if a.rank() == 1
        && let Some(indices) = small::indices(cx.origin(), a, w)
    {
        return Ok(indices);
    }
    unless_abandoned(|| search(cx, Cells::major(a), needles, frame, Answer::Index { origin: cx.origin() }))
}

/// For each item of `a`, whether its presence in `set` is `wanted`.
pub(crate) fn membership(cx: &Context, a: &Array, set: &Array, wanted: bool) -> Result<Array> {
    if a.rank() == 0 {
        return Ok(((first_match(set.data(), &a.item(0), cx.tolerance())? < set.len()) == wanted).into());
    }
    if let Some(bits) = small::members(a, set)
        && let Some(flags) = Array::of_shaped_bits(a.shape(), if wanted { bits } else { !bits })
    {
        return Ok(flags);
    }
    if a.kind().bits() == 8
        && (a.len() > FEW || set.len() < 64)
        && let Some(members) = byte_set(a.kind(), set.data())
    {
        let (members, bytes) = (if wanted { members } else { !members }, a.data().raw());
        let mut draft = Draft::new(Kind::Bool, a.shape())?;
        members.test(bytes, draft.items());
        return Ok(draft.finish());
    }
    if (1..=FEW).contains(&set.len()) && a.len() >= 64 && a.kind().max(set.kind()) != Kind::Nested {
        let (compare, join) =
            if wanted { (ScalarOp::Equal, ScalarOp::Or) } else { (ScalarOp::NotEqual, ScalarOp::And) };
        let test = |item: Array| compare.on_borrowed(cx, a, &item);
        return set.items().skip(1).try_fold(test(set.item(0))?, |found, item| join.dyadic(cx, found, test(item)?));
    }
    unless_abandoned(|| search(cx, Cells::items(set), Cells::items(a), a.shape(), Answer::Presence(wanted)))
}

/// Those of `items` that are bytes of `kind`, if no others could match one.
#[inline]
fn byte_set(kind: Kind, items: Slice<'_>) -> Option<ByteSet> {
    let mut members = ByteSet::default();
    match items {
        _ if items.kind() == kind => items.raw().iter().for_each(|&byte| members.insert(byte)),
        _ if items.len() <= 256 && items.kind().is_text() == kind.is_text() && items.kind() != Kind::Nested => {
            for index in 0..items.len() {
                let byte = match items.item(index).as_scalar()? {
                    Scalar::Char(point) => u8::try_from(point.0).ok(),
                    number => i8::try_from(number.integer()?).ok().map(i8::cast_unsigned),
                };
                byte.into_iter().for_each(|byte| members.insert(byte));
            }
        }
        _ => return None,
    }
    Some(members)
}

fn search(cx: &Context, haystack: Cells<'_>, needles: Cells<'_>, frame: &[usize], answer: Answer) -> Result<Array> {
    let kind = if let Answer::Index { .. } = answer { Kind::of_indices(haystack.count + 1) } else { Kind::Bool };
    let (mut draft, tolerance) = (Draft::new(kind, frame)?, cx.tolerance());
    if haystack.size == 1 && (needles.count <= FEW || haystack.count.saturating_mul(needles.count) <= 256) {
        let mut items = draft.data();
        for index in 0..needles.count {
            let position = first_match(haystack.data, &needles.data.item(index), tolerance)?;
            items.set(
                index,
                match answer {
                    Answer::Index { origin } => Array::int(position as i64 + origin),
                    Answer::Presence(wanted) => ((position < haystack.count) == wanted).into(),
                },
            );
        }
        return Ok(draft.finish());
    }
    with_look_up(haystack, needles, tolerance, &mut |look_up| {
        let missing = haystack.count as i32;
        let mut parts = draft.items::<u8>().chunks_mut(kind.bytes(GRAIN)).zip((0..).step_by(GRAIN));
        parallel::for_each(Start::IfSlow, &mut parts, &|(bytes, start)| {
            let (count, mut room) = (GRAIN.min(needles.count - start), StackBuffer::<{ 4 * BLOCK }>::new());
            let mut items = SliceMut::in_bytes(kind, bytes, count);
            for at in (0..count).step_by(BLOCK) {
                let block = &mut room.blank()[..BLOCK.min(count - at)];
                look_up(start + at, block);
                match (answer, &mut items) {
                    (Answer::Presence(wanted), SliceMut::Bool(bits)) => {
                        bits.pack(at, block, |found| (found < missing) == wanted)
                    }
                    (answer, items) => {
                        if let Answer::Index { origin: 1 } = answer {
                            simd::vectorised(|| block.iter_mut().for_each(|position| *position += 1));
                        }
                        items.write(at, Slice::I32(block), 0..block.len());
                    }
                }
            }
            Some(())
        });
    })?;
    Ok(draft.finish())
}

/// Prepares `haystack` by the method that suits both lists.
fn with_look_up(
    haystack: Cells<'_>,
    needles: Cells<'_>,
    tolerance: f64,
    then: &mut dyn FnMut(LookUp<'_>),
) -> Result<()> {
    require_searchable(haystack)?;
    let is_worth_a_table = haystack.size > 0 && needles.count > 1 && haystack.count > 0;
    if is_worth_a_table && let Some([keys, wanted]) = Keys::of([haystack, needles])? {
        let table = Table::new(keys.slice(), needles.count)?;
        then(&|start, block| {
            table.look_up(wanted.slice(), start, block);
            if keys.are_hashes {
                keys::confirm(haystack, needles, start, block);
            }
        });
    } else if is_worth_a_table && let Some([items, wanted]) = floats::of([haystack, needles])? {
        floats::with_look_up(&items, &wanted, tolerance, then)?;
    } else {
        tolerant::with_look_up(haystack, needles, tolerance, then)?;
    }
    Ok(())
}

/// Tables hold positions in 31 bits.
fn require_searchable(cells: Cells<'_>) -> Result<()> {
    if cells.count < i32::MAX as usize { Ok(()) } else { Err(no_room(())) }
}

fn no_room<E>(_: E) -> Error {
    Error::ws_full("no room for a search table")
}

/// The groups of equal major cells of `w`.
pub(crate) fn classify(cx: &Context, w: &Array) -> Result<Groups> {
    unless_abandoned(|| groups(cx, Cells::major(w)))
}

fn groups(cx: &Context, cells: Cells<'_>) -> Result<Groups> {
    require_searchable(cells)?;
    if let (Slice::Nested(items), 1) = (cells.data, cells.size)
        && let Some(groups) = words::classify(items)?
    {
        return Ok(groups);
    }
    if cells.size > 0
        && cells.count > 1
        && let Some([keys]) = Keys::of([cells])?
    {
        let groups = table::classify(keys.slice())?;
        let mut firsts = groups.of_cell.iter().map(|&group| groups.firsts[group as usize] as usize).enumerate();
        if !keys.are_hashes || firsts.all(|(index, first)| index == first || keys::are_same(cells, first, cells, index))
        {
            return Ok(groups);
        }
    }
    let (mut firsts, mut groups) = (Scratch::blank(cells.count)?, Groups::with_room(cells.count)?);
    with_look_up(cells, cells, cx.tolerance(), &mut |look_up| {
        firsts.chunks_mut(BLOCK).zip((0..).step_by(BLOCK)).for_each(|(block, start)| look_up(start, block));
    })?;
    firsts.iter().for_each(|&first| groups.push(first as usize));
    Ok(groups)
}

/// `≠w`, if it is a vector of a few items, or of wider integers that a small table covers.
pub(super) fn first_flags(w: &Array) -> Result<Option<Array>> {
    match w.shape() {
        &[len] if let Some(bits) = small::firsts(w) => Ok(Some(Array::of_bits(len, bits))),
        [_] if (Kind::I16..=Kind::I64).contains(&w.kind()) => table::first_flags(w.data()),
        _ => Ok(None),
    }
}

/// Calls `then` with the positions of the major cells that match no earlier one.
#[inline]
pub(super) fn with_firsts<T>(cx: &Context, w: &Array, then: impl FnOnce(&[i32]) -> Result<T>) -> Result<T> {
    if w.rank() == 1 && w.kind().bits() == 8 && w.len() < i32::MAX as usize {
        let mut room = StackBuffer::<{ 4 * 257 }>::new();
        return then(first_bytes(w.data().raw(), room.blank()));
    }
    then(&classify(cx, w)?.firsts)
}

/// Soon every byte has been seen, and whole pieces can be passed over.
#[inline]
fn first_bytes<'a>(bytes: &[u8], firsts: &'a mut [i32]) -> &'a [i32] {
    const PIECE: usize = 4096;
    let (mut seen, mut count) = (ByteSet::default(), 0);
    for (piece, start) in bytes.chunks(PIECE).zip((0..).step_by(PIECE)) {
        if start > 0 {
            let mut unseen = [0; PIECE / 64];
            (!seen).test(piece, &mut unseen);
            if unseen.iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
        }
        for (&byte, position) in piece.iter().zip(start..) {
            firsts[count] = position;
            count += usize::from(!seen.holds(byte));
            seen.insert(byte);
        }
    }
    &firsts[..count]
}
