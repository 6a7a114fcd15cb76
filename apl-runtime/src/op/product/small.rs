//! `+.×` of small vectors and matrices of real numbers.

use crate::Array;
use crate::array::integer::is_small;
use crate::array::{ChunkBuffers, Chunked, Kind, Slice};
use crate::base::memory::StackBuffer;

/// The most items that an argument or the result may have.
const MOST: usize = 36;

/// `a+.×w`, unless there are many items or the sums are large.
pub(in crate::op) fn sums_of_products(a: &Array, w: &Array) -> Option<Array> {
    if let (Slice::Float(left), Slice::Float(right), [..=MOST], true) =
        (a.data(), w.data(), a.shape(), a.has_shape(w.shape()))
    {
        let terms = left.iter().zip(right).map(|(x, y)| x * y);
        let (sum, bound) = terms.rfold((0.0, 0.0), |(sum, bound), term| (term + sum, term.abs() + bound));
        return (is_small(bound) && !left.is_empty()).then(|| Array::float(sum));
    }
    of_any_shapes(a, w)
}

#[inline(never)]
fn of_any_shapes(a: &Array, w: &Array) -> Option<Array> {
    let (rows, length, columns) = match (a.shape(), w.shape()) {
        (&[length], &[other]) if length == other => (None, length, None),
        (&[rows, length], &[other]) if length == other => (Some(rows), length, None),
        (&[length], &[other, columns]) if length == other => (None, length, Some(columns)),
        (&[rows, length], &[other, columns]) if length == other => (Some(rows), length, Some(columns)),
        _ => return None,
    };
    let suits =
        |side: &Array| (1..=MOST).contains(&side.len()) && side.kind() <= Kind::Float && side.kind() != Kind::I64;
    (suits(a) && suits(w)).then_some(())?;
    let (mut rooms, mut room, width) = (ChunkBuffers::new(), StackBuffer::<{ 8 * MOST }>::new(), columns.unwrap_or(1));
    let (left, right) = rooms.both();
    let left = Chunked::items::<f64>(a, 1, a.len(), left);
    let right = Chunked::items::<f64>(w, 1, w.len(), right);
    let totals = room.blank::<f64>().get_mut(..rows.unwrap_or(1) * width)?;
    let (mut bound, mut row, mut column) = (0.0, 0, 0);
    for total in &mut *totals {
        let (mut sum, mut magnitudes) = (0.0, 0.0);
        for at in (0..length).rev() {
            let term = left[row + at] * right[at * width + column];
            (sum, magnitudes) = (term + sum, term.abs() + magnitudes);
        }
        (*total, bound) = (sum, bound + magnitudes);
        (row, column) = if column + 1 == width { (row + length, 0) } else { (row, column + 1) };
    }
    is_small(bound).then_some(())?;
    let (shape, are_whole) = ([rows.unwrap_or(width), width], a.kind().max(w.kind()) < Kind::Float);
    let shape = &shape[..usize::from(rows.is_some()) + usize::from(columns.is_some())];
    match (shape, are_whole) {
        ([], true) => Some(Array::int(totals[0] as i64)),
        ([], false) => Some(Array::float(totals[0])),
        (_, true) => {
            totals.iter_mut().for_each(|total| *total = f64::from_bits(*total as i64 as u64));
            Array::of_few_ints(shape, bytemuck::cast_slice(totals))
        }
        _ => Array::from_chunks(Kind::Float, shape, totals.len(), |chunks| {
            bytemuck::cast_slice_mut(chunks)[..totals.len()].copy_from_slice(totals);
            true
        }),
    }
}
