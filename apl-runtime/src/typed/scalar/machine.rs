//! The operations that a scalar version is written in.

use super::number::{Number, exact};
use super::{Call, Level, unless_failed};
use crate::base::simd::math;
use crate::prim::arithmetic::{max, min};
use crate::typed::fuse::Limits;
use std::cell::Cell;
use std::hint::select_unpredictable;

/// Arithmetic that remembers a failure, for the next guard, call or return to act on.
pub struct Machine<'a, A, L> {
    pub(super) call: Call<'a, A, L>,
    pub(crate) limits: Limits,
    pub(crate) origin: i64,
    failed: Cell<bool>,
    /// A failure that is rare even in the arm of a guard that is not taken.
    overflowed: Cell<bool>,
    /// The greatest magnitude of a float sum or product since the last test. One test for them all is quicker.
    largest: Cell<Option<f64>>,
}

/// A value that can be chosen without a branch.
pub trait Choice: Copy {
    #[doc(hidden)]
    #[inline(always)]
    fn choose(condition: bool, then: Self, otherwise: Self) -> Self {
        select_unpredictable(condition, then, otherwise)
    }
}

impl Choice for i64 {}
impl Choice for f64 {}
impl Choice for char {}

macro_rules! operations {
    ($($apl:literal $name:ident $(<$generic:ident>)? ($($argument:ident: $type:ty),+) -> $result:ty = |$this:ident| $body:expr;)*) => {$(
        #[doc = concat!("`", $apl, "`")]
        #[inline(always)]
        pub fn $name $(<$generic: Number>)? (&self, $($argument: $type),+) -> $result {
            let $this = self;
            self.noted($body)
        }
    )*};
}

impl<'a, A: Number, L: Level> Machine<'a, A, L> {
    #[inline(always)]
    pub(super) fn new(call: Call<'a, A, L>) -> Self {
        Self {
            call,
            limits: call.rules.limits,
            origin: call.rules.origin,
            failed: false.into(),
            overflowed: false.into(),
            largest: None.into(),
        }
    }

    /// `value`, unless something has failed.
    #[inline(always)]
    pub fn done<T>(&self, value: T) -> Option<T> {
        unless_failed(self.has_failed(), value)
    }

    #[inline(always)]
    fn has_failed(&self) -> bool {
        self.has_overflowed() || self.failed.get()
    }

    #[inline(always)]
    fn has_overflowed(&self) -> bool {
        self.largest.take().is_some_and(|largest| largest >= self.limits.exact_below) || self.overflowed.get()
    }

    #[inline(always)]
    fn watched<N: Number>(&self, (value, overflowed): (N, bool)) -> (N, bool) {
        self.watch(value.if_float().map(f64::abs));
        self.overflowed.set(self.overflowed.get() | overflowed);
        (value, false)
    }

    #[inline(always)]
    fn watch(&self, magnitude: Option<f64>) {
        if let Some(magnitude) = magnitude {
            let largest = self.largest.get();
            self.largest.set(Some(largest.map_or(magnitude, |largest| max::unchecked(magnitude, largest))));
        }
    }

    /// Arithmetic whose float needs no test of its own, since that of a later sum bounds it.
    #[inline(always)]
    pub fn bounded<N>(&self, arithmetic: impl FnOnce(&Self) -> N) -> N {
        let largest = self.largest.get();
        let value = arithmetic(self);
        self.largest.set(largest);
        value
    }

    /// What a callee takes.
    #[inline(always)]
    pub fn call(&self) -> Option<Call<'a, A, L::Next>> {
        self.done(self.call)?.next()
    }

    /// Whether a guard's condition is 1.
    #[inline(always)]
    pub fn holds<N: Number>(&self, condition: N) -> Option<bool> {
        let holds = self.flag(condition);
        self.done(holds)
    }

    /// Works out both arms of a guard and keeps one, which is quicker than a branch that cannot be predicted.
    #[inline(always)]
    pub fn choose<N: Number, T: Choice>(
        &self,
        condition: N,
        then: impl FnOnce(&Self) -> Option<T>,
        otherwise: impl FnOnce(&Self) -> Option<T>,
    ) -> Option<T> {
        let holds = self.holds(condition)?;
        let (first, second) = (Self::new(self.call), Self::new(self.call));
        let value = T::choose(holds, then(&first)?, otherwise(&second)?);
        let overflows = (first.has_overflowed(), second.has_overflowed());
        if overflows.0 || overflows.1 {
            std::hint::cold_path();
            // Hiding the condition keeps this test out of the loop.
            unless_failed(if std::hint::black_box(holds) { overflows.0 } else { overflows.1 }, ())?;
        }
        unless_failed(select_unpredictable(holds, first.failed.get(), second.failed.get()), value)
    }

    /// `0` up to `count`, which must be a natural number.
    #[inline(always)]
    pub fn times<N: Number>(&self, count: N) -> Option<std::ops::Range<i64>> {
        let count: i64 = self.to(count);
        self.done(0..count).filter(|_| count >= 0)
    }

    /// The items of `⍳count`.
    #[inline(always)]
    pub fn indices<N: Number>(&self, count: N) -> Option<std::ops::Range<i64>> {
        Some(self.origin..self.times(count)?.end.checked_add(self.origin)?)
    }

    /// The same number as another type.
    #[inline(always)]
    pub fn to<T: Number>(&self, value: impl Number) -> T {
        self.noted(value.convert(self.limits))
    }

    #[inline(always)]
    pub(crate) fn noted<T>(&self, (value, failed): (T, bool)) -> T {
        self.failed.set(self.failed.get() | failed);
        value
    }

    #[inline(always)]
    fn flag<N: Number>(&self, value: N) -> bool {
        self.noted((value == N::from(1), (value != N::from(0)) & (value != N::from(1))))
    }

    operations! {
        "⍺+⍵" add<N>(a: N, w: N) -> N = |cx| cx.watched(a.plus(w));
        "⍺-⍵" sub<N>(a: N, w: N) -> N = |cx| cx.watched(a.minus(w));
        "⍺×⍵" mul<N>(a: N, w: N) -> N = |cx| cx.watched(a.times(w));
        "⍺×⍵" scale<N>(a: i32, w: N) -> N = |cx| cx.watched(w.scaled(a));
        "⍺+k×⍵" offset<N>(a: i32, scaled: N) -> N = |cx| cx.watched((scaled.plus(N::from(a)).0, false));
        "⍺÷⍵" div<N>(a: N, w: N) -> N = |cx| a.divide(w, cx.limits);
        "⍺⌊⍵" min<N>(a: N, w: N) -> N = |_cx| (min::unchecked(a, w), false);
        "⍺⌈⍵" max<N>(a: N, w: N) -> N = |_cx| (max::unchecked(a, w), false);
        "⍺|⍵" residue<N>(a: N, w: N) -> N = |cx| a.residue(w, cx.limits);
        "⍺*⍵" pow<N>(a: N, w: N) -> N = |cx| a.power(w, cx.limits);
        "⍺∧⍵" and<N>(a: N, w: N) -> i64 = |cx| ((cx.flag(a) & cx.flag(w)).into(), false);
        "⍺∨⍵" or<N>(a: N, w: N) -> i64 = |cx| ((cx.flag(a) | cx.flag(w)).into(), false);
        "⍺<⍵" lt<N>(a: N, w: N) -> i64 = |cx| (a.less(w, cx.limits).into(), false);
        "⍺≤⍵" le<N>(a: N, w: N) -> i64 = |cx| ((!w.less(a, cx.limits)).into(), false);
        "⍺=⍵" eq<N>(a: N, w: N) -> i64 = |cx| (a.equal(w, cx.limits).into(), false);
        "⍺≥⍵" ge<N>(a: N, w: N) -> i64 = |cx| ((!a.less(w, cx.limits)).into(), false);
        "⍺>⍵" gt<N>(a: N, w: N) -> i64 = |cx| (w.less(a, cx.limits).into(), false);
        "⍺≠⍵" ne<N>(a: N, w: N) -> i64 = |cx| ((!a.equal(w, cx.limits)).into(), false);
        "-⍵" neg<N>(w: N) -> N = |_cx| N::from(0).minus(w);
        "×⍵" signum<N>(w: N) -> i64 = |_cx| (i64::from(w > N::from(0)) - i64::from(w < N::from(0)), false);
        "÷⍵" recip<N>(w: N) -> N = |cx| N::from(1).divide(w, cx.limits);
        "|⍵" abs<N>(w: N) -> N = |cx| {
            let negated = cx.neg(w);
            (cx.max(w, negated), false)
        };
        "~⍵" not<N>(w: N) -> i64 = |cx| ((!cx.flag(w)).into(), false);
        "⌊⍵" floor<N>(w: N) -> i64 = |cx| w.floor(cx.limits);
        "⌈⍵" ceil<N>(w: N) -> i64 = |cx| cx.floor(cx.neg(w)).overflowing_neg();
        "*⍵" exp(w: f64) -> f64 = |cx| exact(math::exp(w), cx.limits);
        "⍟⍵" ln(w: f64) -> f64 = |cx| exact(math::ln(w), cx.limits);
        "○⍵" times_pi(w: f64) -> f64 = |cx| exact(std::f64::consts::PI * w, cx.limits);
        "1○⍵" sin(w: f64) -> f64 = |cx| exact(math::sine(w, 0), cx.limits);
        "2○⍵" cos(w: f64) -> f64 = |cx| exact(math::sine(w, 1), cx.limits);
        "⍵*0.5" sqrt(w: f64) -> f64 = |cx| exact(w.sqrt(), cx.limits);
        "⍵*2" square<N>(w: N) -> N = |cx| {
            let square = w.times(w);
            cx.watch(square.0.if_float());
            square
        };
        "⍵*3" cube<N>(w: N) -> N = |cx| cx.watched(cx.square(w).times(w));
    }
}
