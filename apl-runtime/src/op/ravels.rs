//! Assembling a result from the ravels of its parts, without keeping the parts.

use crate::array::{Data, Element, each_type, item_count};
use crate::prim::scalar::stored_as;
use crate::{Array, Result, memory};

/// An array of `shape` from `parts`, none of them empty, whose items must add up to exactly that shape.
pub(crate) fn from_ravels(shape: &[usize], parts: &mut dyn Iterator<Item = Result<Array>>) -> Result<Array> {
    let count = item_count(shape)?;
    let mut data = Data::Bool(Vec::new());
    for (index, part) in parts.enumerate() {
        let part = part?;
        let kind = if index == 0 { part.kind() } else { part.kind().join(data.as_slice().kind()) };
        let kind = kind.keeping_integers([part.data(), data.as_slice()]);
        if index == 0 || kind != data.as_slice().kind() {
            data = each_type!(Data, data.as_slice().to_kind(kind)?, |items| {
                Element::wrap(memory::collect(count, items.into_iter())?)
            });
        }
        each_type!(Data, &mut data, |items| items.extend_from_slice(&stored_as(&part, kind)?));
    }
    Ok(Array::from_data(shape, data))
}
