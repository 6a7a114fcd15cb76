//! Roll.

use super::pervade;
use crate::{Array, Context, Error, Result, memory};
use fastrand::Rng;

/// `?⍵`
pub(crate) fn roll(cx: &Context, w: Array) -> Result<Array> {
    let origin = cx.origin();
    if w.kind().is_numeric() {
        let limits = w.to_ints("the argument of ?")?;
        let mut slot = cx.random.borrow_mut();
        let generator = slot.get_or_insert_with(Rng::new);
        if limits.iter().all(|&limit| limit > 0) {
            let draws = limits.iter().map(|&limit| generator.i64(0..limit) + origin);
            return Ok(Array::new(w.shape(), memory::collect(limits.len(), draws)?));
        }
        if limits.iter().all(|&limit| limit == 0) {
            return Ok(Array::new(
                w.shape(),
                memory::collect(limits.len(), limits.iter().map(|_| fraction(generator)))?,
            ));
        }
    }
    pervade::monadic(&w, &|item| {
        let mut slot = cx.random.borrow_mut();
        let generator = slot.get_or_insert_with(Rng::new);
        match item.to_int() {
            Some(0) => Ok(Array::float(fraction(generator))),
            Some(limit @ 1..) => Ok(Array::int(generator.i64(0..limit) + origin)),
            _ => Err(Error::domain("the argument of ? must be whole numbers that are not negative")),
        }
    })
}

/// A number strictly between 0 and 1.
fn fraction(generator: &mut Rng) -> f64 {
    ((generator.u64(..) >> 12) as f64 + 0.5) * f64::EPSILON
}
