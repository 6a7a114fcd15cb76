//! The loop for real numbers where wide integers are read or made, which float storage cannot hold.

use super::dyadic::on_reals;
use super::pairing::{Extended, Pairing};
use crate::array::integer::is_wide;
use crate::array::{Scalar, ScalarOp};
use crate::base::memory;
use crate::{Array, Result};

/// `a op w`, if its items and the arguments' are all real numbers.
pub(super) fn dyadic(op: ScalarOp, pairing: &Pairing<'_>, a: Extended<'_>, tolerance: f64) -> Result<Option<Array>> {
    let (count, w) = (pairing.count, pairing.w);
    let is_real = |side: Extended<'_>| matches!(side.lent(0).as_scalar(), Some(Scalar::Int(_) | Scalar::Float(_)));
    if !(is_real(a) && is_real(w)) {
        return Ok(None);
    }
    let (mut floats, mut wide) = (memory::reserve(count)?, Vec::new());
    for index in 0..count {
        let pair = a.lent(index).as_scalar().zip(w.lent(index).as_scalar());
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
        return Ok(Some(Array::new(pairing.shape, floats).narrowed()));
    }
    let mut items = memory::collect(count, floats.iter().map(|&value| Array::float(value)))?;
    wide.into_iter().for_each(|(index, value)| items[index] = Array::int(value));
    Ok(Some(Array::new(pairing.shape, items)))
}
