//! Collating sequences.

use super::super::argument::require_axis;
use super::super::axis::{each_index, span};
use crate::array::{Char32, Shape};
use crate::base::memory;
use crate::{Array, Error, Result};
use foldhash::HashMap;

/// A matrix whose rows order as the major cells of `w` do under the collating sequence `a`.
pub(super) fn collated(a: &Array, w: &Array) -> Result<Array> {
    let alphabet = a.to_points("a collating sequence")?;
    let text = w.to_points("an array to collate")?;
    require_axis(a, "a collating sequence")?;
    require_axis(w, "an array to collate")?;
    // A character that occurs twice takes its least coordinate on each axis.
    let mut places = HashMap::<Char32, Shape>::default();
    let mut letters = alphabet.into_iter();
    each_index(a.shape(), |index| {
        let place = places.entry(letters.next().unwrap_or(Char32(0))).or_insert_with(|| index.into());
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
