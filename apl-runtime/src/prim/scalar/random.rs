//! Roll.

use super::pervade;
use crate::base::memory;
use crate::{Array, Context, Error, Result};

/// `?⍵`
pub(crate) fn roll(cx: &Context, w: Array) -> Result<Array> {
    let origin = cx.origin();
    if w.kind().is_numeric() {
        let limits = w.to_ints("the argument of ?")?;
        let mut slot = cx.random.borrow_mut();
        let generator = slot.get_or_insert_default();
        if limits.iter().all(|&limit| limit > 0) {
            let draws = limits.iter().map(|&limit| generator.below(limit) + origin);
            return Ok(Array::new(w.shape(), memory::collect(limits.len(), draws)?));
        }
        if limits.iter().all(|&limit| limit == 0) {
            return Ok(Array::new(
                w.shape(),
                memory::collect(limits.len(), limits.iter().map(|_| generator.fraction()))?,
            ));
        }
    }
    pervade::monadic(&w, &|item| {
        let mut slot = cx.random.borrow_mut();
        let generator = slot.get_or_insert_default();
        match item.to_int() {
            Some(0) => Ok(Array::float(generator.fraction())),
            Some(limit @ 1..) => Ok(Array::int(generator.below(limit) + origin)),
            _ => Err(Error::domain("the argument of ? must be whole numbers that are not negative")),
        }
    })
}
