//! Turns a function of items into a vectorised loop over bytes.
//!
//! A failure is the sign bit of a number as wide as the items. Those are gathered without a branch or a change of width.

use crate::base::simd::{self, vectorised};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::ops::BitOr;

pub(super) trait Loop: Fn(&[u8], &[u8], &mut [u8]) -> bool + Sync {}

impl<F: Fn(&[u8], &[u8], &mut [u8]) -> bool + Sync> Loop for F {}

/// A signed integer, which is negative for a failure.
pub(super) trait Flag: Copy + Default + PartialOrd + BitOr<Output = Self> {}

impl<F: Copy + Default + PartialOrd + BitOr<Output = F>> Flag for F {}

#[inline(always)]
pub(super) fn flag(has_failed: bool) -> i64 {
    -i64::from(has_failed)
}

#[inline(always)]
pub(super) fn checked<T: Pod, R: Pod, F: Flag>(f: impl Fn(T, T) -> (R, F) + Copy + Sync) -> impl Loop {
    move |a: &[u8], w: &[u8], out: &mut [u8]| {
        let (a, w, out): (&[T], &[T], &mut [R]) = (cast_slice(a), cast_slice(w), cast_slice_mut(out));
        vectorised(
            #[inline(always)]
            move || {
                let mut flags = F::default();
                for (slot, (&x, &y)) in out.iter_mut().zip(a.iter().zip(w)) {
                    let (result, flag) = f(x, y);
                    (*slot, flags) = (result, flags | flag);
                }
                flags >= F::default()
            },
        )
    }
}

#[inline(always)]
pub(super) fn total<T: Pod, R: Pod>(f: impl Fn(T, T) -> R + Copy + Sync) -> impl Loop {
    checked(
        #[inline(always)]
        move |x, y| (f(x, y), 0_i8),
    )
}

/// Reads only the right argument.
#[inline(always)]
pub(super) fn unary<T: Pod, R: Pod, F: Flag>(f: impl Fn(T) -> (R, F) + Copy + Sync) -> impl Loop {
    let both = checked(
        #[inline(always)]
        move |_, y| f(y),
    );
    move |_: &[u8], w: &[u8], out: &mut [u8]| both(w, w, out)
}

/// Writes bits, the opposite ones if `is_negated`.
#[inline(always)]
pub(super) fn predicate<T: Pod, F: Flag>(is_negated: bool, f: impl Fn(T, T) -> (bool, F) + Copy + Sync) -> impl Loop {
    move |a: &[u8], w: &[u8], out: &mut [u8]| {
        let (w, out): (&[T], &mut [u64]) = (cast_slice(w), cast_slice_mut(out));
        let a = if a.is_empty() { w } else { cast_slice(a) };
        let ((lefts, left_rest), (rights, right_rest)) = (a.as_chunks::<64>(), w.as_chunks::<64>());
        let (flip, mut flags) = (0_u64.wrapping_sub(is_negated.into()), F::default());
        if let Some(last) = out.get_mut(rights.len()) {
            *last = flip
                ^ left_rest.iter().zip(right_rest).rev().fold(0, |word, (&x, &y)| {
                    let (holds, flag) = f(x, y);
                    flags = flags | flag;
                    word << 1 | u64::from(holds)
                });
        }
        if !rights.is_empty() {
            flags = vectorised(
                #[inline(always)]
                move || {
                    for (word, (xs, ys)) in out.iter_mut().zip(lefts.iter().zip(rights)) {
                        *word = flip
                            ^ simd::pack(
                                #[inline(always)]
                                |lane| {
                                    let (holds, flag) = f(xs[lane], ys[lane]);
                                    flags = flags | flag;
                                    holds
                                },
                            );
                    }
                    flags
                },
            );
        }
        flags >= F::default()
    }
}

/// Gives `careful` the blocks that `quick` gives up on.
#[inline(always)]
pub(super) fn either(quick: impl Loop, careful: impl Loop) -> impl Loop {
    move |a: &[u8], w: &[u8], out: &mut [u8]| quick(a, w, out) || careful(a, w, out)
}
