//! Reductions and scans of small arrays, each with one plain loop and no choice of types.

use super::gate::{Gate, PackedRows};
use super::loops::{FEW, plainly, right_to_left};
use super::{booleans, is_plain_product};
use crate::Array;
use crate::array::ScalarOp::{self, *};
use crate::array::integer::bound_on_terms;
use crate::array::{Integer, Kind, Slice, each_integer};
use crate::base::bits::low_bits;
use crate::base::memory::StackBuffer;
use crate::op::fibres::Fibres;
use crate::prim::arithmetic::{max, min, plus, times};

/// Whether no sum of these can round an integer.
#[inline(always)]
fn are_small(items: &[f64]) -> bool {
    items.iter().fold(true, |all, item| all & (item.abs() < bound_on_terms(FEW)))
}

/// The reduction of a vector.
#[inline]
pub(in crate::op) fn of_vector(op: ScalarOp, w: &Array) -> Option<Array> {
    fn integers<T: Integer>(op: ScalarOp, items: &[T]) -> Option<Array> {
        let mut items = items[..items.len().min(FEW)].iter().map(|&item| item.into());
        Some(Array::int(match op {
            Plus if size_of::<T>() < 8 => items.sum(),
            Plus => items.try_fold(0, i64::checked_add)?,
            Times => items.try_rfold(1, i64::checked_mul)?,
            Min => items.min()?,
            Max => items.max()?,
            _ => return None,
        }))
    }
    if let (Plus, Kind::I8, Some(items)) = (op, w.kind(), w.short_items()) {
        // The room beyond the items holds zeros, so a sum of all of it has no branch on the length.
        let bytes: [i8; 16] = bytemuck::cast(items);
        return Some(Array::int(bytes.iter().map(|&item| i16::from(item)).sum::<i16>().into()));
    }
    let data = w.data();
    match (op, data) {
        (_, Slice::Bool(bits)) if !(1..=256).contains(&bits.len()) => None,
        (Plus, Slice::Bool(bits)) => {
            Some(Array::int(bits.words().iter().map(|word| i64::from(word.count_ones())).sum()))
        }
        (Or | Max, Slice::Bool(bits)) => Some(bits.words().iter().any(|&word| word != 0).into()),
        (And | Min, Slice::Bool(bits)) if let &[word] = bits.words() => Some((word == low_bits(bits.len())).into()),
        (_, Slice::Bool(bits)) => Some(booleans::reduce_run(Gate::of(op)?, bits, 0, bits.len()).into()),
        _ if !(1..=FEW).contains(&data.len()) => None,
        (Plus, Slice::Float(items)) => are_small(items).then(|| Array::float(right_to_left(items, plus::unchecked))),
        (Times, Slice::Float(items)) => Some(right_to_left(items, times::unchecked::<f64>))
            .filter(|&total| is_plain_product(total))
            .map(Array::float),
        (Min, Slice::Float(items)) => Some(Array::float(right_to_left(items, min::unchecked))),
        (Max, Slice::Float(items)) => Some(Array::float(right_to_left(items, max::unchecked))),
        _ => each_integer!(Slice, data, |items| integers(op, items), _ => None),
    }
}

/// The reductions of an array with several axes, which leave `shape`.
pub(in crate::op) fn of_array(op: ScalarOp, w: &Array, fibres: Fibres, shape: &[usize]) -> Option<Array> {
    (!shape.is_empty() && !w.is_empty()).then_some(())?;
    match (op, w.data()) {
        (And | Or, _) if let (Some(word), 1) = (w.only_word(), fibres.stride) => {
            let (flip, row) = (if op == And { u64::MAX } else { 0 }, low_bits(fibres.length));
            let (mut rest, mut totals) = (word ^ flip, 0);
            for at in 0..shape.iter().product() {
                totals |= u64::from(rest & row != 0) << at;
                rest = rest.unbounded_shr(fibres.length as u32);
            }
            Array::of_shaped_bits(shape, totals ^ flip)
        }
        (Plus, Slice::Float(items)) if items.len() <= FEW && are_small(items) => {
            let count = shape.iter().product();
            Array::from_chunks(Kind::Float, shape, count, |chunks| {
                plainly(items, fibres, &mut bytemuck::cast_slice_mut(chunks)[..count], plus::unchecked::<f64>);
                true
            })
        }
        _ => None,
    }
}

/// The scan of a vector.
#[inline]
pub(in crate::op) fn scan(op: ScalarOp, w: &Array) -> Option<Array> {
    #[inline(always)]
    fn running<T: Copy>(items: &mut [T], f: impl Fn(T, T) -> T) {
        if let [first, rest @ ..] = items {
            rest.iter_mut().fold(*first, |total, item| {
                *item = f(total, *item);
                *item
            });
        }
    }
    let (len, mut room) = (w.len(), StackBuffer::<{ 8 * FEW }>::new());
    if let (Some(word), Some(gate)) = (w.only_word(), Gate::of(op)) {
        return Some(Array::of_bits(len, PackedRows::WORD.scan(gate, gate.stopper(), word)));
    }
    (matches!(op, Plus | Min | Max) && (1..=FEW).contains(&len)).then_some(())?;
    if let Slice::Float(items) = w.data() {
        let totals = &mut room.blank()[..len];
        totals.copy_from_slice(items);
        match op {
            Plus => are_small(items).then(|| running(totals, plus::unchecked))?,
            Min => running(totals, min::unchecked),
            _ => running(totals, max::unchecked),
        }
        return Some(Array::floats(totals));
    }
    let (items, totals) = (Some(w.indexer()).filter(|_| w.kind() < Kind::I64)?, &mut room.blank()[..len]);
    totals.iter_mut().enumerate().for_each(|(at, total)| *total = items.int(at).unwrap_or(0));
    match op {
        Plus => running(totals, plus::unchecked),
        Min => running(totals, i64::min),
        _ => running(totals, i64::max),
    }
    Array::of_few_ints(&[len], totals)
}
