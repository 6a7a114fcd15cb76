//! The loop for real numbers where wide integers are read or made, which float storage cannot hold.

use super::ScalarOp;
use super::dyadic::on_reals;
use crate::array::integer::is_wide;
use crate::array::{Data, Scalar, Slice};
use crate::{Array, Result, memory};

#[inline(always)]
fn scalar_at(side: Slice<'_>, index: usize) -> Option<Scalar> {
    match side {
        Slice::Float(items) => Some(Scalar::Float(items[index])),
        Slice::Int(items) => Some(Scalar::Int(items[index])),
        Slice::Nested(items) => items[index].as_scalar(),
        _ => side.item(index).as_scalar(),
    }
}

/// The items of `a op w`, if they and the arguments' are all real numbers. One side may have a single item.
pub(super) fn dyadic(op: ScalarOp, a: Slice<'_>, w: Slice<'_>, tolerance: f64) -> Result<Option<Data>> {
    let (count, last) = (a.len().max(w.len()), [a.len() - 1, w.len() - 1]);
    let is_real = |side| matches!(scalar_at(side, 0), Some(Scalar::Int(_) | Scalar::Float(_)));
    if !(is_real(a) && is_real(w)) {
        return Ok(None);
    }
    let (mut floats, mut wide) = (memory::reserve(count)?, Vec::new());
    for index in 0..count {
        let pair = scalar_at(a, index.min(last[0])).zip(scalar_at(w, index.min(last[1])));
        floats.push(match pair.and_then(|(x, y)| on_reals(op, x, y, tolerance)) {
            Some(Scalar::Float(value)) => value,
            Some(Scalar::Int(value)) => {
                if is_wide(value) {
                    wide.try_reserve(1).map_err(|_| memory::no_room(count))?;
                    wide.push((index, value));
                }
                value as f64
            }
            _ => return Ok(None),
        });
    }
    if wide.is_empty() {
        return Ok(Some(Data::narrowest(floats)));
    }
    let mut items = memory::collect(count, floats.iter().map(|&value| Array::float(value)))?;
    wide.into_iter().for_each(|(index, value)| items[index] = Array::int(value));
    Ok(Some(Data::Nested(items)))
}
