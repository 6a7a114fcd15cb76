//! Grade and sort.
//!
//! Single integers, characters and floats become integer keys. All other cells go through a stable comparison sort.

use super::argument::require_axis;
use super::axis::{Run, each_index, from_runs, span};
use super::cells::Cells;
use super::functions;
use super::order::order_runs;
use super::sorting::{order_keys, sorted};
use crate::array::{Flat, Shape, Slice};
use crate::memory::Scratch;
use crate::{Array, Context, Error, Result, memory};
use foldhash::HashMap;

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
    fn turned<T: Flat>(mut items: Vec<T>, descending: bool) -> Array {
        if descending {
            items.reverse();
        }
        Array::vector(items)
    }
    let restore = |key: i64| f64::from_bits(key.unsigned_abs()).copysign(key as f64);
    match (w.data(), w.rank()) {
        (Slice::I64(items), 1) => return Ok(turned(sorted(items, |key| key)?, descending)),
        (Slice::Float(items), 1) => return Ok(turned(sorted(&float_keys(items)?, restore)?, descending)),
        _ => {}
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
        return order_keys(&float_keys(items)?, descending);
    }
    let mut order = memory::collect(cells.count, 0..cells.count)?;
    order.sort_by(|&i, &j| {
        let (i, j) = if descending { (j, i) } else { (i, j) };
        order_runs(cells.at(i), cells.at(j), cells.size)
    });
    Ok(order)
}

/// A float's magnitude orders as its bits do.
fn float_keys(items: &[f64]) -> Result<Scratch<i64>> {
    let key = |item: &f64| item.abs().to_bits() as i64 * if *item < 0.0 { -1 } else { 1 };
    memory::collect(items.len(), items.iter().map(key)).map(Scratch)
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
