//! Typed loops.
//!
//! A loop's version runs at the head of the loop, and takes as many whole turns as it can. A turn that gives up is
//! undone, and the general code takes that one turn. So does the last, which leaves the loop.

use super::{Call, Level, Machine, Number, Rules, Unboxed};
use crate::op::assign::Variable;
use crate::{Array, Context};

/// A version that takes no turns is tried at least this often.
const LONGEST_WAIT: u32 = 255;

/// When to try a loop's version, and on which numbers.
#[derive(Debug, Default)]
pub struct Pace {
    turns_to_wait: u32,
    last_wait: u32,
    prefers_floats: bool,
}

impl Pace {
    /// Runs the version on integers or on floats. Each gives `None` if it takes no turn.
    #[inline(always)]
    pub fn run<Inputs>(
        &mut self,
        cx: &Context,
        mut inputs: Inputs,
        in_integers: fn(Call<'_, i64>, &mut Inputs) -> Option<()>,
        in_floats: fn(Call<'_, f64>, &mut Inputs) -> Option<()>,
    ) {
        self.run_when_due(cx, true, |rules, takes_floats| match takes_floats {
            true => in_floats(rules.call(), &mut inputs),
            false => in_integers(rules.call(), &mut inputs),
        });
    }

    /// The same for a version whose types are all settled, and that calls no other.
    #[inline(always)]
    pub fn run_settled<Inputs>(
        &mut self,
        cx: &Context,
        mut inputs: Inputs,
        version: fn(Call<'_, i64>, &mut Inputs) -> Option<()>,
    ) {
        self.run_when_due(cx, false, |rules, takes_floats| {
            (!takes_floats).then(|| version(rules.call(), &mut inputs))?
        });
    }

    #[inline(always)]
    fn run_when_due(
        &mut self,
        cx: &Context,
        makes_calls: bool,
        mut version: impl FnMut(&Rules<'_>, bool) -> Option<()>,
    ) {
        if let Some(left) = self.turns_to_wait.checked_sub(1) {
            self.turns_to_wait = left;
            return;
        }
        let rules = if makes_calls { Rules::here(cx) } else { Rules::of(cx) };
        for takes_floats in [self.prefers_floats, !self.prefers_floats] {
            if version(&rules, takes_floats).is_some() {
                (self.prefers_floats, self.last_wait) = (takes_floats, 0);
                return;
            }
        }
        (self.turns_to_wait, self.last_wait) = (self.last_wait, LONGEST_WAIT.min(2 * self.last_wait + 1));
    }
}

/// Where a name that a loop assigns is kept.
pub trait Home {
    #[doc(hidden)]
    fn look<T>(&self, look: impl FnOnce(&Array) -> Option<T>) -> Option<T>;
    #[doc(hidden)]
    fn vacate(&mut self) -> Option<Array>;
    #[doc(hidden)]
    fn keep(&mut self, value: Array);
}

impl Home for &mut Array {
    #[inline(always)]
    fn look<T>(&self, look: impl FnOnce(&Array) -> Option<T>) -> Option<T> {
        look(self)
    }
    #[inline(always)]
    fn vacate(&mut self) -> Option<Array> {
        Some(std::mem::replace(self, Array::NULL))
    }
    #[inline(always)]
    fn keep(&mut self, value: Array) {
        **self = value;
    }
}

impl Home for &Variable {
    #[inline(always)]
    fn look<T>(&self, look: impl FnOnce(&Array) -> Option<T>) -> Option<T> {
        self.peek(look)
    }
    #[inline(always)]
    fn vacate(&mut self) -> Option<Array> {
        self.taken()
    }
    #[inline(always)]
    fn keep(&mut self, value: Array) {
        self.set(value);
    }
}

impl<A: Number, L: Level> Machine<'_, A, L> {
    /// The value of a name that a loop assigns, if it has the form that was guessed.
    #[inline(always)]
    pub fn fetch<T: Unboxed>(&self, home: &impl Home) -> Option<T> {
        home.look(|array| T::of(array, self.limits))
    }

    #[inline(always)]
    pub fn save(&self, home: &mut impl Home, value: impl Unboxed) {
        home.keep(self.boxed(value));
    }

    /// The state after as many turns as succeed, unless the first gives up.
    #[inline(always)]
    pub fn repeat<S: Copy>(&self, mut state: S, mut turn: impl FnMut(&Self, S) -> Option<S>) -> Option<S> {
        let mut has_turned = false;
        while let Some(next) = turn(&Self::new(self.call), state) {
            (state, has_turned) = (next, true);
        }
        has_turned.then_some(state)
    }
}
