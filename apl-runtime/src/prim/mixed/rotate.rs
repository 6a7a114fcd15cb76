//! Reverse and rotate.

use super::argument::mismatch;
use super::axis::{around, axis_index, last_axis, without_axis};
use super::functions;
use crate::array::moves::{Step, Stretch, gathered, interleaved, moved, picked_by, prefers_bytes, through_bytes};
use crate::array::{Kind, Scalar, Shape};
use crate::base::memory;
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

#[inline]
fn reverse(axis: usize, w: Array) -> Result<Array> {
    if let Some(short) = w.reversed_short() {
        return Ok(short);
    }
    let few = match *w.shape() {
        [len] => picked_by(&w, &[len], [1, len], |_, at| len - 1 - at),
        [rows, len] if axis == 1 => picked_by(&w, w.shape(), [rows, len], |row, at| row * len + len - 1 - at),
        [rows, len] => picked_by(&w, w.shape(), [rows, len], |row, at| (rows - 1 - row) * len + at),
        _ => None,
    };
    few.map_or_else(|| reverse_any(axis, w), Ok)
}

fn reverse_any(axis: usize, w: Array) -> Result<Array> {
    if w.len() <= 1 || w.shape()[axis] == 1 {
        return Ok(w);
    }
    let [rows, length, cell] = around(w.shape(), axis);
    let reversed = |w: &Array, rows, length, cell| moved(w, w.shape(), |mover| mover.reverse(rows, length, cell));
    match w.kind() {
        Kind::Bool if w.len() > length && prefers_bytes(&w, if cell == 1 { length } else { cell }, w.len()) => {
            through_bytes(&w, &|w| reversed(w, rows, length, cell))
        }
        // Reversing everything leaves only the rows to be put back in order.
        Kind::Bool if rows > 1 && cell == 1 => reversed(&reversed(&w, 1, w.len(), 1)?, 1, rows, length),
        _ => reversed(&w, rows, length, cell),
    }
}

fn rotate(axis: usize, a: &Array, w: Array, backwards: bool) -> Result<Array> {
    const ROLE: &str = "the amount to rotate by";
    if a.len() == 1 {
        let amount = if let Some(Scalar::Int(amount)) = a.as_scalar() { amount } else { a.to_int(ROLE)? };
        return if w.len() <= 1 { Ok(w) } else { rotate_all(axis, shift(amount, w.shape()[axis], backwards), w) };
    }
    let amounts = a.to_ints(ROLE)?;
    if w.rank() == 0 || *without_axis(w.shape(), axis) != *a.shape() {
        let frame = if w.rank() == 0 { Shape::new() } else { without_axis(w.shape(), axis) };
        return Err(mismatch("rotate, as the amounts and the other axes", a.shape(), &frame));
    }
    if w.len() <= 1 {
        return Ok(w);
    }
    let [_, length, lanes] = around(w.shape(), axis);
    let shifts = amounts.iter().map(|&amount| shift(amount, length, backwards));
    if lanes == 1 && (length >= 8 || w.kind() == Kind::Bool) {
        return moved(&w, w.shape(), |mover| {
            for (shift, row) in shifts.zip((0..).step_by(length)) {
                mover.run(row, row + shift, length - shift);
                mover.run(row + length - shift, row, shift);
            }
        });
    }
    let wrapped = |position: usize, size: usize| position.min(position.wrapping_sub(size));
    if lanes == 1 {
        return gathered(&w, w.shape(), &mut |batch| {
            for (shift, row) in shifts.clone().zip((0..).step_by(length)) {
                batch.extend(length, |at| row + wrapped(at + shift, length));
            }
        });
    }
    let (offsets, size) = (memory::collect(amounts.len(), shifts.map(|shift| shift * lanes))?, length * lanes);
    gathered(&w, w.shape(), &mut |batch| {
        for (offsets, block) in offsets.chunks_exact(lanes).zip((0..).step_by(size)) {
            for row in (0..size).step_by(lanes) {
                batch.extend(lanes, |lane| block + wrapped(row + offsets[lane], size) + lane);
            }
        }
    })
}

/// The position, below `length`, that a rotation brings to the front.
#[inline]
fn shift(amount: i64, length: usize, backwards: bool) -> usize {
    let near = if amount < 0 { amount + length as i64 } else { amount } as usize;
    let forwards = if near < length { near } else { amount.rem_euclid(length as i64) as usize };
    if backwards && forwards > 0 { length - forwards } else { forwards }
}

fn rotate_all(axis: usize, shift: usize, w: Array) -> Result<Array> {
    if shift == 0 {
        return Ok(w);
    }
    let [rows, length, cell] = around(w.shape(), axis);
    let (step, front, back) = (length * cell, shift * cell, (length - shift) * cell);
    let position = |row, at| row * step + if at < back { at + front } else { at - back };
    if let Some(few) = w.rotated_short(shift).or_else(|| picked_by(&w, w.shape(), [rows, step], position)) {
        return Ok(few);
    }

    if rows > 1 && (w.kind() != Kind::Bool || step <= 64) {
        let strand = |start, len| Stretch::Rows { items: w.data(), start, step, len };
        return interleaved(w.kind(), w.shape(), rows, [strand(front, back), strand(0, front)]);
    }
    // One long copy puts the larger part of every row in place.
    moved(&w, w.shape(), |mover| {
        let (to, from, len) = if front <= back { (0, front, front) } else { (back, 0, back) };
        mover.run(to, from, w.len() - len);
        mover.rows(back - to, front - from, len, Step::new(rows, step, step));
    })
}
