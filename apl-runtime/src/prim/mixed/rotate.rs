//! Reverse and rotate.

use super::argument::mismatch;
use super::axis::{Run, axis_index, from_runs, last_axis, span, without_axis};
use super::functions;
use crate::array::{Shape, each_width};
use crate::{Array, Context, Result};

functions! {
    /// `⌽`: reverse and rotate along the last axis.
    Rotate {
        monadic: |_, w| reverse(last_axis(&w), w),
        dyadic: |_, a, w| rotate(last_axis(&w), &a, w, false),
        with_axis: turn_at,
        identity: |_, _| Ok(Array::int(0)),
        inverse: |_, a, w| turn(last_axis(&w), a, w, true),
    }
    /// `⊖`: reverse and rotate along the first axis.
    RotateFirst {
        monadic: |_, w| reverse(0, w),
        dyadic: |_, a, w| rotate(0, &a, w, false),
        with_axis: turn_at,
        identity: |_, _| Ok(Array::int(0)),
        inverse: |_, a, w| turn(0, a, w, true),
    }
}

fn turn_at(cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    turn(axis_index(cx, axis, w.rank())?, a, w, false)
}

fn turn(axis: usize, a: Option<Array>, w: Array, backwards: bool) -> Result<Array> {
    match a {
        Some(a) => rotate(axis, &a, w, backwards),
        None => reverse(axis, w),
    }
}

fn reverse(axis: usize, w: Array) -> Result<Array> {
    if w.len() <= 1 {
        return Ok(w);
    }
    let shape = Shape::from_slice(w.shape());
    let inner = span(&shape[axis + 1..]);
    each_width!(w, |items| {
        let mut items = crate::memory::collect(items.len(), items.iter().cloned())?;
        for block in items.chunks_exact_mut(shape[axis] * inner) {
            block.reverse();
            if inner > 1 {
                block.chunks_exact_mut(inner).for_each(<[_]>::reverse);
            }
        }
        Ok(w.derive(&shape, items))
    })
}

fn rotate(axis: usize, a: &Array, w: Array, backwards: bool) -> Result<Array> {
    let amounts = a.to_ints("the amount to rotate by")?;
    if amounts.len() != 1 && (w.rank() == 0 || *without_axis(w.shape(), axis) != *a.shape()) {
        let frame = if w.rank() == 0 { Shape::new() } else { without_axis(w.shape(), axis) };
        return Err(mismatch("rotate, as the amounts and the other axes", a.shape(), &frame));
    }
    if w.len() <= 1 {
        return Ok(w);
    }
    let length = w.shape()[axis];
    let shift = |amount: i64| {
        let forwards = amount.rem_euclid(length as i64) as usize;
        if backwards { length - forwards } else { forwards }
    };
    if let [amount] = *amounts {
        let start = shift(amount);
        let runs = [Run::Copy { start, count: length - start }, Run::Copy { start: 0, count: start }];
        return from_runs(&w, axis, length, runs.into_iter());
    }
    let inner = span(&w.shape()[axis + 1..]);
    let sources = amounts.chunks_exact(inner).enumerate().flat_map(|(block, amounts)| {
        (0..length).flat_map(move |position| {
            let source = move |(lane, &amount)| (block * length + (position + shift(amount)) % length) * inner + lane;
            amounts.iter().enumerate().map(source)
        })
    });
    w.gather(w.shape(), sources)
}
