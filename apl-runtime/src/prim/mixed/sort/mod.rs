//! Grade, sort and interval index.
//!
//! Single items become integer codes. A few are ranked by counting those below each, a small range goes by a count of
//! each value, and the rest by `radix`. Longer cells go by a key of their leading items, and then by comparison.

mod codes;
mod collate;
mod interval;
mod radix;
#[cfg(test)]
mod tests;

pub(super) use interval::interval_index;

use super::argument::require_axis;
use super::cells::Cells;
use super::order::order_runs;
use super::{Catenate, Where, Without, functions, select_cells};
use crate::array::{Char32, Draft, Kind, Slice, SliceMut, item_count, with_width};
use crate::base::memory::{self, Scratch, StackBuffer};
use crate::base::simd::vectorised;
use crate::{Array, Context, Function, Result};
use codes::{BLOCK, has_codes};
use collate::collated;

/// Comparing every pair of so few has no branches to mispredict.
const FEW: usize = 48;

functions! {
    /// `⍋`: grade up, by total array ordering or by a collating sequence.
    GradeUp {
        monadic: |cx, w| grade(cx, &w, false),
        dyadic: |cx, a, w| grade(cx, &collated(&a, &w)?, false),
    }
    /// `⍒`: grade down, by total array ordering or by a collating sequence.
    GradeDown {
        monadic: |cx, w| grade(cx, &w, true),
        dyadic: |cx, a, w| grade(cx, &collated(&a, &w)?, true),
    }
}

fn grade(cx: &Context, w: &Array, descending: bool) -> Result<Array> {
    grade_cells(cx, w, 0, descending)
}

/// The major cells of `w` in order.
pub(crate) fn sort(cx: &Context, w: Array, descending: bool) -> Result<Array> {
    sort_cells(cx, &w, 0, descending)
}

/// Whether the cells after a frame of this rank are short vectors that have codes, and there are some.
#[inline]
fn has_short_rows(w: &Array, frame_rank: usize) -> bool {
    matches!(w.shape()[frame_rank..], [1..=FEW]) && has_codes(w.kind()) && !w.is_empty()
}

/// The grade of each cell of a frame, which has cells if it has any axes.
pub(crate) fn grade_cells(cx: &Context, w: &Array, frame_rank: usize, descending: bool) -> Result<Array> {
    require_axis(w, "an array to grade or sort")?;
    let (shape, cell_shape) = (&w.shape()[..=frame_rank], &w.shape()[frame_rank..]);
    if has_short_rows(w, frame_rank) {
        let (mut draft, origin) = (Draft::new(Kind::I8, shape)?, cx.origin() as i8);
        let order = draft.items::<i8>();
        each_rank(w.data(), cell_shape[0], descending, |row, index, rank| order[row + rank] = index as i8 + origin);
        return Ok(draft.finish());
    }
    if w.kind() == Kind::Bool && w.rank() == 1 {
        let [zeros, ones] = [Without.monadic(cx, w.clone())?, w.clone()].map(|mask| Where.monadic(cx, mask));
        return if descending { Catenate.dyadic(cx, ones?, zeros?) } else { Catenate.dyadic(cx, zeros?, ones?) };
    }
    if frame_rank == 0 {
        return ordering(Cells::major(w), descending, cx.origin() as i32);
    }
    let mut draft = Draft::new(Kind::of_indices(cell_shape[0]), shape)?;
    for index in 0..item_count(&shape[..frame_rank])? {
        let order = grade(cx, &w.shared_part(index * item_count(cell_shape)?, cell_shape)?, descending)?;
        draft.data().write(index * order.len(), order.data(), 0..order.len());
    }
    Ok(draft.finish())
}

/// Like [`grade_cells`], for sorting.
pub(crate) fn sort_cells(cx: &Context, w: &Array, frame_rank: usize, descending: bool) -> Result<Array> {
    require_axis(w, "an array to grade or sort")?;
    let cell_shape = &w.shape()[frame_rank..];
    if w.is_empty() {
        return Ok(w.clone());
    }
    if has_short_rows(w, frame_rank) && w.kind() != Kind::Bool {
        let mut draft = Draft::new(w.kind(), w.shape())?;
        with_width!(w.kind(), |Width| {
            let (items, sorted) = (w.data().raw::<Width>(), draft.items::<Width>());
            each_rank(w.data(), cell_shape[0], descending, |row, index, rank| sorted[row + rank] = items[row + index]);
        });
        return Ok(draft.finish());
    }
    if frame_rank > 0 {
        let (mut draft, size) = (Draft::new(w.kind(), w.shape())?, item_count(cell_shape)?);
        for start in (0..w.len()).step_by(size) {
            draft.data().write(start, sort(cx, w.shared_part(start, cell_shape)?, descending)?.data(), 0..size);
        }
        return Ok(draft.finish());
    }
    if w.rank() == 1 && has_codes(w.kind()) && w.len() < i32::MAX as usize {
        return sorted_items(w.data(), descending);
    }
    select_cells(w, ordering(Cells::major(w), descending, 0)?.data(), &[w.tally()])
}

/// For rows of `length` items, tells `each` where the row starts, an item's place in it, and its place when sorted.
#[inline(always)]
fn each_rank(data: Slice<'_>, length: usize, descending: bool, mut each: impl FnMut(usize, usize, usize)) {
    let (mut room, mut start) = (StackBuffer::<{ 8 * BLOCK / 4 }>::new(), 0);
    while start < data.len() {
        let block = &mut room.blank()[..(BLOCK / 4 / length * length).min(data.len() - start)];
        codes::read(data, start, block);
        for row in block.chunks_exact_mut(length) {
            ranks(row, descending)[..length]
                .iter()
                .enumerate()
                .for_each(|(index, &rank)| each(start, index, rank.into()));
            start += length;
        }
    }
}

/// How many of `codes` come before each.
#[inline(always)]
fn ranks(codes: &[i64], descending: bool) -> [u8; FEW] {
    let (mut ranks, flip) = ([0; FEW], -i64::from(descending));
    if codes.len() > 5 {
        many_ranks(codes, flip, &mut ranks);
        return ranks;
    }
    for (later, &code) in codes.iter().enumerate() {
        let mut own = 0;
        for (rank, &earlier) in ranks.iter_mut().zip(&codes[..later]) {
            let comes_after = u8::from(earlier ^ flip > code ^ flip);
            *rank += comes_after;
            own += 1 - comes_after;
        }
        ranks[later] = own;
    }
    ranks
}

/// Counts the codes that are less than each, four at a time. Equal ones then take the next places in turn.
fn many_ranks(codes: &[i64], flip: i64, ranks: &mut [u8; FEW]) {
    let (mut room, mut taken) = (StackBuffer::<{ 8 * FEW }>::new(), [0; FEW]);
    let (flipped, len) = (room.blank::<i64>(), codes.len());
    flipped.iter_mut().zip(codes).for_each(|(slot, code)| *slot = code ^ flip);
    vectorised(
        #[inline(always)]
        || {
            for (own, ranks) in flipped.as_chunks::<4>().0.iter().zip(ranks.as_chunks_mut().0).take(len.div_ceil(4)) {
                let mut counts = [0_i64; 4];
                for &other in &flipped[..len] {
                    (0..4).for_each(|lane| counts[lane] += i64::from(other < own[lane]));
                }
                *ranks = counts.map(|count| count as u8);
            }
        },
    );
    for rank in &mut ranks[..len] {
        let taken = &mut taken[usize::from(*rank)];
        (*rank, *taken) = (*rank + *taken, *taken + 1);
    }
}

/// The least code and how many there are of each, if the range is small.
fn counts(data: Slice<'_>) -> Result<Option<(i64, Scratch<u32>)>> {
    let is_small = |&(least, most): &(i64, i64)| most.abs_diff(least) < (data.len() as u64 / 2).min(1 << 14);
    let Some((least, most)) = data.range().filter(is_small) else { return Ok(None) };
    let mut counts = Scratch(memory::filled((most - least) as usize + 1, 0)?);
    match (data, &mut counts[..]) {
        (Slice::Bool(bits), [zeros, ones]) => {
            (*zeros, *ones) = ((bits.len() - bits.count_ones()) as u32, bits.count_ones() as u32)
        }
        _ => codes::in_blocks(data, |_, block| block.iter().for_each(|code| counts[(code - least) as usize] += 1)),
    }
    Ok(Some((least, counts)))
}

fn sorted_items(data: Slice<'_>, descending: bool) -> Result<Array> {
    let (kind, count) = (data.kind(), data.len());
    let mut draft = Draft::new(kind, &[count])?;
    if let Some((least, counts)) = counts(data)? {
        let (mut items, mut done) = (draft.data(), 0);
        for (code, length) in
            (least..=least + (counts.len() - 1) as i64).zip(counts.iter().map(|&length| length as usize))
        {
            let start = if descending { count - done - length } else { done };
            let item = if kind.is_text() { Array::point(Char32(code as u32)) } else { Array::int(code) };
            items.fill(start..start + length, &item);
            done += length;
        }
        return Ok(draft.finish());
    }
    let mut codes = radix::sorted(codes::all(data)?)?;
    if descending {
        codes.reverse();
    }
    match kind {
        Kind::Float => {
            draft.items().iter_mut().zip(codes.iter()).for_each(|(slot, &code)| *slot = codes::float_code(code))
        }
        // The low bits of a code are its character.
        Kind::Char8 => SliceMut::I8(draft.items()).write(0, Slice::I64(&codes), 0..count),
        Kind::Char16 => SliceMut::I16(draft.items()).write(0, Slice::I64(&codes), 0..count),
        Kind::Char32 => SliceMut::I32(draft.items()).write(0, Slice::I64(&codes), 0..count),
        _ => draft.data().write(0, Slice::I64(&codes), 0..count),
    }
    Ok(draft.finish())
}

/// The positions of `cells` in order, counted from `origin`.
fn ordering(cells: Cells<'_>, descending: bool, origin: i32) -> Result<Array> {
    memory::unless_abandoned(|| ordered_positions(cells, descending, origin))
}

fn ordered_positions(cells: Cells<'_>, descending: bool, origin: i32) -> Result<Array> {
    let compare = |i: usize, j: usize| {
        let (i, j) = if descending { (j, i) } else { (i, j) };
        order_runs(cells.at(i), cells.at(j), cells.size)
    };
    let has_keys = cells.size > 0 && cells.count < i32::MAX as usize;
    let are_items = has_keys && cells.size == 1 && has_codes(cells.data.kind());
    let leading = if has_keys && !are_items && cells.count > 16 { codes::leading(cells)? } else { None };
    if !are_items && leading.is_none() {
        let mut order = memory::collect(cells.count, (0..cells.count).map(|index| index as i64 + i64::from(origin)))?;
        order.sort_by(|i, j| compare((i - i64::from(origin)) as usize, (j - i64::from(origin)) as usize));
        return Ok(Array::vector(order).narrowed());
    }
    let mut draft = Draft::new(Kind::I32, &[cells.count])?;
    let order = draft.items::<i32>();
    if let Some(keys) = leading {
        radix::order_keys(&keys, descending, origin, order)?;
        let position = |index: &i32| (index - origin) as usize;
        for tie in order.chunk_by_mut(|i, j| keys[position(i)] == keys[position(j)]) {
            tie.sort_by(|i, j| compare(position(i), position(j)));
        }
    } else if let Some((least, mut starts)) = counts(cells.data)? {
        let accumulate = |start, count: &mut u32| start + std::mem::replace(count, start);
        if descending {
            starts.iter_mut().rfold(0, accumulate)
        } else {
            starts.iter_mut().fold(0, accumulate)
        };
        codes::in_blocks(cells.data, |start, block| {
            for (code, index) in block.iter().zip(start as i32 + origin..) {
                let next = &mut starts[(code - least) as usize];
                order[*next as usize] = index;
                *next += 1;
            }
        });
    } else {
        match cells.data {
            Slice::I64(keys) => radix::order_keys(keys, descending, origin, order)?,
            data => radix::order_keys(&codes::all(data)?, descending, origin, order)?,
        }
    }
    draft.finish().stored_as(Kind::of_indices(cells.count))
}
