//! Grade and sort.
//!
//! Single integers, characters and floats become unsigned keys, which a radix sort orders, skipping the bits that no
//! key uses. Short lists and all other cells go through a stable comparison sort.

use super::argument::require_axis;
use super::axis::{Run, each_index, from_runs, span};
use super::cells::{Cells, key_range};
use super::functions;
use super::order::order_runs;
use crate::array::{Shape, Slice};
use crate::{Array, Context, Error, Result, memory};
use foldhash::HashMap;

/// Below this many keys, clearing the radix sort's counters costs more than comparing.
const SHORT: usize = 128;
const DIGIT_BITS: u32 = 11;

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
    let origin = cx.origin();
    Ok(Array::vector(ordering(w, descending)?.into_iter().map(|index| index as i64 + origin).collect()))
}

/// The major cells of `w` in order.
pub(crate) fn sort(_cx: &Context, w: Array, descending: bool) -> Result<Array> {
    if let (Slice::Int(items), 1) = (w.data(), w.rank()) {
        let (least, range) = key_range(items);
        let copy = memory::collect(items.len(), items.iter().copied())?;
        let mut sorted = radix_sort(copy, range, |item| item.abs_diff(least))?;
        if descending {
            sorted.reverse();
        }
        return Ok(Array::vector(sorted));
    }
    let order = ordering(&w, descending)?;
    from_runs(&w, 0, order.len(), order.iter().map(|&position| Run::Repeat { position, count: 1 }))
}

fn ordering(w: &Array, descending: bool) -> Result<Vec<usize>> {
    require_axis(w, "an array to grade or sort")?;
    let cells = Cells::major(w);
    if let Some(keys) = cells.keys()? {
        return order_keys(&keys, descending);
    }
    if let (Slice::Float(items), 1) = (cells.data, cells.size) {
        // A float's magnitude orders as its bits do.
        let key = |item: &f64| item.abs().to_bits() as i64 * if *item < 0.0 { -1 } else { 1 };
        return order_keys(&memory::collect(items.len(), items.iter().map(key))?, descending);
    }
    let mut order = memory::collect(cells.count, 0..cells.count)?;
    order.sort_by(|&i, &j| {
        let (i, j) = if descending { (j, i) } else { (i, j) };
        order_runs(cells.at(i), cells.at(j), cells.size)
    });
    Ok(order)
}

fn order_keys(keys: &[i64], descending: bool) -> Result<Vec<usize>> {
    let (least, range) = key_range(keys);
    let distances = keys.iter().map(|key| if descending { range - key.abs_diff(least) } else { key.abs_diff(least) });
    let index_bits = bit_length(keys.len() as u64);
    if bit_length(range) + index_bits > u64::BITS {
        let sorted = radix_sort(memory::collect(keys.len(), distances.zip(0..))?, range, |pair| pair.0)?;
        return memory::collect(keys.len(), sorted.into_iter().map(|pair| pair.1));
    }
    // A key and its index share one word, which halves the memory that each pass moves.
    let packed = memory::collect(keys.len(), distances.zip(0..).map(|(key, index)| key << index_bits | index))?;
    let sorted = radix_sort(packed, range, |word| word >> index_bits)?;
    Ok(sorted.into_iter().map(|word| (word & ((1 << index_bits) - 1)) as usize).collect())
}

fn bit_length(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// Sorts stably by keys that are at most `range`.
fn radix_sort<T: Copy>(mut items: Vec<T>, range: u64, key: impl Fn(T) -> u64) -> Result<Vec<T>> {
    if items.len() < SHORT {
        items.sort_by_key(|&item| key(item));
        return Ok(items);
    }
    let mut spare = memory::collect(items.len(), items.iter().copied())?;
    for shift in (0..bit_length(range)).step_by(DIGIT_BITS as usize) {
        let digit = |item| (key(item) >> shift) as usize % (1 << DIGIT_BITS);
        let mut next = [0; 1 << DIGIT_BITS];
        items.iter().for_each(|&item| next[digit(item)] += 1);
        if next.contains(&items.len()) {
            continue;
        }
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &item in &items {
            let slot = &mut next[digit(item)];
            spare[*slot] = item;
            *slot += 1;
        }
        std::mem::swap(&mut items, &mut spare);
    }
    Ok(items)
}

/// A matrix whose rows order as the major cells of `w` do under the collating sequence `a`.
fn collated(a: &Array, w: &Array) -> Result<Array> {
    let alphabet = a.to_text("a collating sequence")?;
    let text: Vec<char> = w.to_text("an array to collate")?.chars().collect();
    require_axis(a, "a collating sequence")?;
    require_axis(w, "an array to collate")?;
    // A character that occurs twice takes its least coordinate on each axis.
    let mut places = HashMap::<char, Shape>::default();
    let mut letters = alphabet.chars();
    each_index(a.shape(), |index| {
        let place = places.entry(letters.next().unwrap_or_default()).or_insert_with(|| index.into());
        place.iter_mut().zip(index).for_each(|(least, &coordinate)| *least = coordinate.min(*least));
    });
    let size = span(&w.shape()[1..]);
    let width = size.checked_mul(a.rank()).ok_or_else(|| Error::ws_full("no room for the keys to collate by"))?;
    let mut keys = memory::reserve(text.len() * a.rank())?;
    for cell in text.chunks(size.max(1)) {
        for axis in (0..a.rank()).rev() {
            keys.extend(
                cell.iter().map(|letter| places.get(letter).map_or(a.shape()[axis], |place| place[axis]) as i64),
            );
        }
    }
    Ok(Array::new(&[w.tally(), width], keys))
}
