//! Typed code: functions and loops on machine numbers, characters and short strands of them.
//!
//! A version is generic over [`Number`], and is tried with integers and then floats. It gives up with `None` wherever it
//! could differ from the primitives. A function's version is pure, so its caller then runs the general one instead.

mod access;
mod changes;
mod loops;
mod machine;
mod number;
mod operators;
mod planar;
mod unboxed;

pub use access::Table;
pub use changes::Working;
pub use loops::{Home, Pace};
pub use machine::{Choice, Machine};
pub use number::Number;
pub use operators::{each, folding, outer};
pub use planar::Planar;
pub use unboxed::Unboxed;

use crate::array::deeper;
use crate::array::recursion::{MAX_DEPTH, stack_address};
use crate::typed::fuse::{Limits, View};
use crate::{Array, Context};
use std::marker::PhantomData;

/// Stack that is left for the frames between two tests of it.
const SPARE_STACK: usize = 128 << 10;

/// Calls to pass over after giving up, so that a recursion does not try again at every level.
const BACK_OFF: u32 = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules<'a> {
    cx: &'a Context,
    limits: Limits,
    origin: i64,
    /// The lowest address that a frame may have.
    stack_floor: usize,
    calls_left: u32,
}

impl<'a> Rules<'a> {
    #[inline]
    pub fn of(cx: &'a Context) -> Self {
        let calls_left = (MAX_DEPTH - cx.depth.get()).saturating_sub(2 * LEVELS);
        Self { cx, limits: Limits::of(cx), origin: cx.origin(), stack_floor: 0, calls_left }
    }

    /// Those for calls on this stack, however little of it is left.
    #[inline]
    fn here(cx: &'a Context) -> Self {
        let room = stacker::remaining_stack().unwrap_or(0).saturating_sub(SPARE_STACK);
        Self { stack_floor: stack_address().saturating_sub(room), ..Self::of(cx) }
    }

    /// Runs `work` with as much of this thread's stack as there is.
    #[inline]
    fn enter<T>(cx: &'a Context, work: impl FnOnce(&Self) -> T) -> T {
        deeper(|| work(&Self::here(cx)))
    }

    #[inline(always)]
    pub fn call<N>(&self) -> Call<'_, N> {
        Call { rules: self, calls_left: self.calls_left, types: PhantomData }
    }
}

#[inline(always)]
pub(crate) fn unless_failed<T>(has_failed: bool, value: T) -> Option<T> {
    if has_failed {
        std::hint::cold_path();
        return None;
    }
    Some(value)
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
    rules: &'a Rules<'a>,
    calls_left: u32,
    types: PhantomData<(N, L)>,
}

impl<'a, N: Number, L: Level> Call<'a, N, L> {
    /// An argument or outer name, if it has the form that the scalar version takes.
    #[inline(always)]
    pub fn read<T: Unboxed>(self, view: View<'_>) -> Option<T> {
        T::of(view.lent()?, self.rules.limits)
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
    let outcome = Rules::enter(cx, |rules| {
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
