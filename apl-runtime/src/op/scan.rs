//! Scan. It is linear for associative functions, for `-`, and for any predicate on Booleans.

use super::fold::Pass;
use super::lanes::{Along, Lanes, along_an_axis};
use super::reduce::fold_right;
use super::{results, scalar_op};
use crate::array::SliceMut;
use crate::array::integer::EXACT_LIMIT;
use crate::prim::Builtin;
use crate::prim::ScalarOp::{self, *};
use crate::prim::scalar::real::{larger, smaller};
use crate::simd::every;
use crate::{Array, Context, Error, Function, Result, memory};

along_an_axis! {
    /// `f\`
    Scan Last,
    /// `f⍀`
    ScanFirst First: scan, unscan
}

impl Lanes {
    fn of_scan(cx: &Context, along: Along, a: Option<Array>, w: &Array) -> Result<Self> {
        if a.is_some() { Err(Error::syntax("a scan takes no left argument")) } else { Self::new(cx, along, w) }
    }

    /// How far along its lane the ravel's item `index` is.
    fn position(self, index: usize) -> usize {
        index / self.stride % self.length
    }
}

fn scan(cx: &Context, f: &dyn Function, along: Along, a: Option<Array>, mut w: Array) -> Result<Array> {
    let lanes = Lanes::of_scan(cx, along, a, &w)?;
    if w.is_empty() || lanes.length == 1 || f.builtin() == Some(Builtin::Right) {
        return Ok(w);
    }
    if let Some(op) = scalar_op(f) {
        if w.data_mut().and_then(|data| scan_in_place(op, data, lanes)).is_some() {
            return Ok(w);
        }
        if let Some(data) = Pass::Scan.flat(op, w.data(), lanes)? {
            return data.reshaped(w.shape());
        }
        if op.is_predicate()
            && let Ok(mask) = w.to_mask("a Boolean scan")
        {
            return Ok(Array::new(w.shape(), scan_bits(cx, op, mask.bits(), lanes)?));
        }
    }
    // The functions that take the running result to the next one, at even and odd positions.
    let steps: [&dyn Function; 2] = match f.builtin() {
        Some(Builtin::Scalar(Minus)) => [&crate::prim::Plus, f],
        Some(Builtin::Scalar(Plus | Times | Min | Max | And | Or) | Builtin::Left) => [f, f],
        _ => {
            let prefixes = results(w.len(), |index| {
                let position = lanes.position(index);
                fold_right(cx, f, position + 1, |offset| Ok(w.item(index - (position - offset) * lanes.stride)))
            });
            return Ok(Array::new(w.shape(), prefixes?));
        }
    };
    let mut items: Vec<Array> = memory::reserve(w.len())?;
    for (index, item) in w.items().enumerate() {
        items.push(match lanes.position(index) {
            0 => item,
            position => steps[position % 2].dyadic(cx, items[index - lanes.stride].clone(), item)?,
        });
    }
    Ok(Array::new(w.shape(), items))
}

/// Scans the last axis of floats that nothing shares, such as a kernel's result, if no total can be a wide integer.
fn scan_in_place(op: ScalarOp, data: SliceMut<'_>, lanes: Lanes) -> Option<()> {
    fn run(items: &mut [f64], length: usize, f: impl Fn(f64, f64) -> f64) {
        for (first, rest) in items.chunks_exact_mut(length).filter_map(<[_]>::split_first_mut) {
            rest.iter_mut().fold(*first, |total, item| {
                *item = f(total, *item);
                *item
            });
        }
    }
    let (SliceMut::Float(items), 1) = (data, lanes.stride) else { return None };
    let bound = EXACT_LIMIT / lanes.length as f64;
    match op {
        Plus if every(items, |item| item.abs() < bound) => run(items, lanes.length, |a, w| a + w),
        Min => run(items, lanes.length, smaller),
        Max => run(items, lanes.length, larger),
        _ => return None,
    }
    Some(())
}

/// A prefix acts on what follows it as one of four functions of a bit, so its table is all that needs carrying along.
fn scan_bits(cx: &Context, op: ScalarOp, bits: crate::bits::Bits<'_>, lanes: Lanes) -> Result<Vec<bool>> {
    let truth =
        op.dyadic(cx, Array::vector(vec![false, false, true, true]), Array::vector(vec![false, true, false, true]))?;
    let truth = truth.to_mask("a predicate's result")?;
    let mut results = memory::collect(bits.len(), bits.iter())?;
    for block in results.chunks_exact_mut(lanes.length * lanes.stride) {
        for lane in 0..lanes.stride {
            let mut prefix = [false, true];
            for bit in block[lane..].iter_mut().step_by(lanes.stride) {
                let item = usize::from(*bit);
                *bit = prefix[item];
                prefix = [0, 1].map(|next| prefix[usize::from(truth.bits().get(2 * item + next))]);
            }
        }
    }
    Ok(results)
}

fn unscan(cx: &Context, f: &dyn Function, along: Along, a: Option<Array>, w: Array) -> Result<Array> {
    let lanes = Lanes::of_scan(cx, along, a, &w)?;
    let steps = match scalar_op(f) {
        Some(op @ (Plus | Times | Equal | NotEqual)) => [op, op],
        Some(Minus) => [Plus, Minus],
        Some(Divide) => [Times, Divide],
        _ => return Err(Error::domain("the scan has no inverse")),
    };
    let items = results(w.len(), |index| match lanes.position(index) {
        0 => Ok(w.item(index)),
        position => steps[position % 2].inverse(cx, Some(w.item(index - lanes.stride)), w.item(index)),
    })?;
    Ok(w.derive(w.shape(), items))
}
