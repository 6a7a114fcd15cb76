//! Scalar versions: looping and recursive functions on machine numbers.
//!
//! A version is generic over [`Number`], and is tried with integers and then floats. It is pure, so it gives up with
//! `None` wherever it could differ from the primitives, and the caller runs the function's general version instead.

mod items;
mod machine;
mod number;
mod operators;

pub use items::{Changing, Items};
pub use machine::{Choice, Machine};
pub use number::Number;
pub use operators::{each, folding, outer};

use crate::array::deeper;
use crate::dfn::MAX_DEPTH;
use crate::fuse::{Limits, View};
use crate::{Array, Context};
use std::marker::PhantomData;

/// Stack that is left for the frames between two tests of it.
const SPARE_STACK: usize = 128 << 10;

/// Calls to pass over after giving up, so that a recursion does not try again at every level.
const BACK_OFF: u32 = 64;

#[derive(Clone, Copy, Debug)]
struct Rules {
    limits: Limits,
    origin: i64,
    /// The lowest address that a frame may have.
    stack_floor: usize,
    calls_left: u32,
}

impl Rules {
    #[inline]
    fn of(cx: &Context) -> Self {
        let calls_left = (MAX_DEPTH - cx.depth.get()).saturating_sub(2 * LEVELS);
        Self { limits: Limits::of(cx), origin: cx.origin(), stack_floor: 0, calls_left }
    }

    /// Runs `work` with as much of this thread's stack as there is.
    #[inline]
    fn enter<T>(self, work: impl FnOnce(&Self) -> T) -> T {
        deeper(|| {
            let room = stacker::remaining_stack().unwrap_or(0).saturating_sub(SPARE_STACK);
            work(&Self { stack_floor: stack_address().saturating_sub(room), ..self })
        })
    }

    #[inline(always)]
    fn call<N>(&self) -> Call<'_, N> {
        Call { rules: self, calls_left: self.calls_left, types: PhantomData }
    }
}

#[inline(always)]
fn unless_failed<T>(has_failed: bool, value: T) -> Option<T> {
    if has_failed {
        std::hint::cold_path();
        return None;
    }
    Some(value)
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// A step in a cycle of types. Each level of a recursion is then a different function, which LLVM can inline in the
/// level above, and only one in the cycle needs to test the depth.
pub trait Level: Copy {
    #[doc(hidden)]
    type Next: Level;
    #[doc(hidden)]
    const TESTS_DEPTH: bool;
}

const LEVELS: u32 = 3;

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Nth<const N: u32>;

macro_rules! levels {
    ($($level:literal $next:literal),*) => {$(
        impl Level for Nth<$level> {
            type Next = Nth<$next>;
            const TESTS_DEPTH: bool = $next == 0;
        }
    )*};
}

levels!(0 1, 1 2, 2 0);

/// One call of a scalar version, whose arguments are of type `N`.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a, N, L = Nth<0>> {
    rules: &'a Rules,
    calls_left: u32,
    types: PhantomData<(N, L)>,
}

impl<'a, N: Number, L: Level> Call<'a, N, L> {
    /// An argument or outer name, if it has the form that the scalar version takes.
    #[inline(always)]
    pub fn read<T: Unboxed>(self, view: View<'_>) -> Option<T> {
        T::read(view, self.rules.limits)
    }

    /// The arithmetic for this call.
    #[inline(always)]
    pub fn machine(self) -> Machine<'a, N, L> {
        Machine::new(self)
    }

    #[inline(always)]
    fn next(self) -> Option<Call<'a, N, L::Next>> {
        let mut calls_left = self.calls_left;
        if L::TESTS_DEPTH {
            calls_left = unless_failed(calls_left < LEVELS, calls_left.wrapping_sub(LEVELS))?;
            unless_failed(stack_address() < self.rules.stack_floor, ())?;
        }
        Some(Call { rules: self.rules, calls_left, types: PhantomData })
    }
}

/// A number, or a short strand of numbers.
pub trait Unboxed: Copy {
    #[doc(hidden)]
    fn read(view: View<'_>, limits: Limits) -> Option<Self>;
    #[doc(hidden)]
    fn boxed(self, limits: Limits) -> Array;
}

macro_rules! strands {
    ($($length:literal ($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Number),*> Unboxed for ($($type,)*) {
            #[inline]
            fn read(view: View<'_>, limits: Limits) -> Option<Self> {
                let array = (view.shape() == [$length]).then(|| view.array().ok())??;
                Some(($($type::read(array.item($index).view(), limits)?,)*))
            }
            fn boxed(self, limits: Limits) -> Array {
                Array::strand([$(self.$index.boxed(limits)),*])
            }
        }

        impl<$($type: Choice),*> Choice for ($($type,)*) {
            #[inline(always)]
            fn choose(condition: bool, then: Self, otherwise: Self) -> Self {
                ($($type::choose(condition, then.$index, otherwise.$index),)*)
            }
        }
    )*};
}

strands! {
    2 (A 0, B 1)
    3 (A 0, B 1, C 2)
    4 (A 0, B 1, C 2, D 3)
    5 (A 0, B 1, C 2, D 3, E 4)
    6 (A 0, B 1, C 2, D 3, E 4, F 5)
    7 (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    8 (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

/// The result of a scalar version in integers, or else in floats, unless both give up.
#[inline]
pub fn attempt<I: Unboxed, F: Unboxed>(
    cx: &Context,
    in_integers: impl FnOnce(Call<'_, i64>) -> Option<I>,
    in_floats: impl FnOnce(Call<'_, f64>) -> Option<F>,
) -> Option<Array> {
    if let Some(left) = cx.scalar_pause.get().checked_sub(1) {
        cx.scalar_pause.set(left);
        return None;
    }
    let outcome = Rules::of(cx).enter(|rules| {
        let limits = rules.limits;
        in_integers(rules.call())
            .map(|value| value.boxed(limits))
            .or_else(|| in_floats(rules.call()).map(|value| value.boxed(limits)))
    });
    if outcome.is_none() && cx.depth.get() > 0 {
        cx.scalar_pause.set(BACK_OFF);
    }
    outcome
}

/// Runs a loop's scalar version in integers, or else in floats. One that gives up has changed nothing.
#[inline]
pub fn attempt_loop(
    cx: &Context,
    in_integers: impl FnOnce(Call<'_, i64>) -> Option<usize>,
    in_floats: impl FnOnce(Call<'_, f64>) -> Option<usize>,
) -> Option<usize> {
    let rules = Rules::of(cx);
    in_integers(rules.call()).or_else(|| in_floats(rules.call()))
}
