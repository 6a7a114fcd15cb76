//! Total array ordering: null, then numbers, then characters, and arrays item by item.

use super::axis::span;
use super::reshape::raised_shape;
use crate::Array;
use crate::array::{Scalar, Slice};
use crate::base::memory::with_stack_or;
use std::cmp::Ordering;

/// Orders `count` items of two stores, from a start in each.
#[inline]
pub(super) fn order_runs((a, i): (Slice<'_>, usize), (w, j): (Slice<'_>, usize), count: usize) -> Ordering {
    match (a, w) {
        (Slice::I8(a), Slice::I8(w)) => a[i..][..count].cmp(&w[j..][..count]),
        (Slice::I16(a), Slice::I16(w)) => a[i..][..count].cmp(&w[j..][..count]),
        (Slice::I32(a), Slice::I32(w)) => a[i..][..count].cmp(&w[j..][..count]),
        (Slice::I64(a), Slice::I64(w)) => a[i..][..count].cmp(&w[j..][..count]),
        (Slice::Char8(_), Slice::Char8(_)) => a.raw::<u8>()[i..][..count].cmp(&w.raw()[j..][..count]),
        (Slice::Float(a), Slice::Float(w)) => a[i..][..count].partial_cmp(&w[j..][..count]).unwrap_or(Ordering::Equal),
        (Slice::Nested(a), Slice::Nested(w)) => with_stack_or(Ordering::Equal, || {
            first_difference(a[i..][..count].iter().zip(&w[j..]).map(|(a, w)| order_arrays(a, w)))
        }),
        _ => first_difference((0..count).map(|k| order_arrays(&a.item(i + k), &w.item(j + k)))),
    }
}

fn first_difference(mut orders: impl Iterator<Item = Ordering>) -> Ordering {
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// Orders arrays as if both were padded to one shape with an item that precedes all others.
fn order_arrays(a: &Array, w: &Array) -> Ordering {
    if let (Some(a), Some(w)) = (a.as_scalar(), w.as_scalar()) {
        return order_scalars(a, w);
    }
    if let (&[left @ 1..=usize::MAX], &[right @ 1..=usize::MAX]) = (a.shape(), w.shape()) {
        return order_runs((a.data(), 0), (w.data(), 0), left.min(right)).then(left.cmp(&right));
    }
    let rank = a.rank().max(w.rank());
    let (left, right) = (raised_shape(a.shape(), rank), raised_shape(w.shape(), rank));
    // The first padding comes on the last axis whose lengths differ.
    let axis = (0..rank).rfind(|&axis| left[axis] != right[axis]);
    let by_items = match (a.is_empty(), w.is_empty()) {
        (true, true) => with_stack_or(Ordering::Equal, || order_arrays(&a.prototype(), &w.prototype())),
        (false, false) => {
            let shared = axis.map_or(a.len(), |axis| span(&left[axis..]).min(span(&right[axis..])));
            order_runs((a.data(), 0), (w.data(), 0), shared)
        }
        (left_empty, right_empty) => right_empty.cmp(&left_empty),
    };
    by_items.then(axis.map_or(Ordering::Equal, |axis| left[axis].cmp(&right[axis]))).then(a.rank().cmp(&w.rank()))
}

fn order_scalars(a: Scalar, w: Scalar) -> Ordering {
    // The last part separates the large integers that round to one float.
    let key = |scalar| match scalar {
        Scalar::Null | Scalar::Reference(_) => (0, 0.0, 0.0, 0),
        Scalar::Int(value) => (1, value as f64, 0.0, i128::from(value) - value as f64 as i128),
        Scalar::Float(value) => (1, value, 0.0, 0),
        Scalar::Complex(value) => (1, value.re, value.im, 0),
        Scalar::Decimal(value) => (1, value.to_float().unwrap_or(f64::MAX.copysign(value.parts().0 as f64)), 0.0, 0),
        Scalar::Char(value) => (2, f64::from(value.0), 0.0, 0),
    };
    a.decimal_order(w, 0.0).or_else(|| key(a).partial_cmp(&key(w))).unwrap_or(Ordering::Equal)
}
