//! Kernels on a few floats, where planning a pass would cost more than the pass.

use super::loops::Job;
use super::node::{self, Class, Limits, Node, QUICK};
use super::pass::{MOST_INPUTS, Pass};
use super::{Consumer, View};
use crate::array::integer::is_small;
use crate::array::{Builtin, Draft, Element, Kind, ScalarOp, Slice};
use crate::base::memory::StackBuffer;
use crate::{Array, Context, Result};

const MOST: usize = 16;

/// What `consumer` makes of the results, if some input is a few floats and nothing is unusual.
#[inline(always)]
pub(super) fn consumed<const N: usize>(
    cx: &Context,
    consumer: Consumer<'_>,
    inputs: &[View<'_>; N],
    formula: impl Node,
) -> Option<Result<Array>> {
    let is_few = |array: &&Array| array.kind() == Kind::Float && !array.is_simple_scalar();
    let model = inputs.iter().find_map(|input| input.stored().filter(is_few))?;
    let len = Some(model.len()).filter(|len| (1..=MOST).contains(len))?;
    let (limits, mut room) = (Limits::of(cx), StackBuffer::<{ 8 * MOST * (MOST_INPUTS + 1) }>::new());
    let (out, buffers) = room.blank::<[f64; MOST]>().split_first_mut()?;
    // A mask of zero reads a scalar's only item at every position.
    let mut columns: [(&[f64], usize); N] = [(&[], 0); N];
    for ((column, input), buffer) in columns.iter_mut().zip(inputs).zip(buffers) {
        *column = match input.real(limits) {
            Some(value) => {
                buffer[0] = value;
                (buffer, 0)
            }
            None => (items_like(model, input.stored()?, buffer)?, usize::MAX),
        };
    }
    let mut taints = 0.0;
    for (position, slot) in out[..len].iter_mut().enumerate() {
        *slot = node::float::<QUICK>(formula, &columns.map(|(items, mask)| items[position & mask]), limits);
        taints += node::taint(*slot);
    }
    let class = node::class(formula, &[Class::Float; N]).0;
    (taints == 0.0).then(|| finish(cx, consumer, class, model.shape(), &out[..len]))
}

#[inline]
fn items_like<'a>(model: &Array, array: &'a Array, buffer: &'a mut [f64; MOST]) -> Option<&'a [f64]> {
    array.has_shape(model.shape()).then_some(())?;
    match array.data() {
        Slice::Float(items) => Some(items),
        _ => converted(array, buffer),
    }
}

fn converted<'a>(array: &Array, buffer: &'a mut [f64; MOST]) -> Option<&'a [f64]> {
    let items = Some(array.indexer()).filter(|items| items.kind() < Kind::I64)?;
    let buffer = &mut buffer[..items.len()];
    buffer.iter_mut().enumerate().try_for_each(|(position, slot)| items.real(position).map(|item| *slot = item))?;
    Some(buffer)
}

fn finish(cx: &Context, consumer: Consumer<'_>, class: Class, shape: &[usize], items: &[f64]) -> Result<Array> {
    if let (Consumer::Reduce { function, .. }, [_], Class::Float) = (consumer, shape, class)
        && function.builtin() == Some(Builtin::Scalar(ScalarOp::Plus))
        && let (total, bound) =
            items.iter().rfold((0.0, 0.0), |(total, bound), item| (item + total, bound + item.abs()))
        && is_small(bound)
    {
        return Ok(Array::float(total));
    }
    let results = match class {
        Class::Float => {
            let mut draft = Draft::new(Kind::Float, shape)?;
            draft.items().copy_from_slice(items);
            draft.finish()
        }
        Class::Bool => Array::copied_as(Kind::Bool, shape, Slice::Float(items))?,
        Class::Int => Array::copied_as(Slice::Float(items).narrowest_kind(), shape, Slice::Float(items))?,
    };
    consumer.of_array(cx, results)
}

/// The results, if they are floats and the inputs are scalars or stored floats, few enough to be one block.
pub(super) fn in_one_block(pass: &Pass<'_>) -> Option<Array> {
    const MOST: usize = 256;
    let model = pass.inputs.iter().find_map(|input| input.stored().filter(|array| !array.is_simple_scalar()))?;
    let len = Some(model.len()).filter(|len| (1..=MOST).contains(len) && pass.class == Class::Float)?;
    let (mut blocks, mut room) = ([&[][..]; MOST_INPUTS], StackBuffer::<4096>::new());
    let mut room = room.blank::<f64>();
    for (block, input) in blocks.iter_mut().zip(pass.inputs) {
        *block = match (input.real(pass.limits), input.stored()?) {
            (Some(value), _) => {
                let buffer = room.split_off_mut(..len)?;
                buffer.fill(value);
                buffer
            }
            (None, array) => f64::slice(array.data()).filter(|_| array.has_shape(model.shape()))?,
        };
    }
    let mut draft = Draft::new(Kind::Float, model.shape()).ok()?;
    (pass.run)(&blocks, Job::Store(draft.items(), pass.mode)).then(|| draft.finish())
}
