//! The operators and methods that generated code builds a formula with.

use super::node::*;

use std::ops::{Add, Div, Mul, Neg, Not, Sub};

/// A formula, built with arithmetic operators and methods.
#[derive(Clone, Copy, Debug)]
pub struct Expr<T>(pub(super) T);

/// A constant as a formula.
#[inline(always)]
pub fn number(value: f64) -> Expr<f64> {
    Expr(value)
}

impl<T: Node> Node for Expr<T> {
    const IS_TOLERANT: bool = T::IS_TOLERANT;
    const STEPS: usize = T::STEPS;
    #[inline(always)]
    fn float<const MODE: Mode>(self, frame: &mut Floats<'_>) -> f64 {
        self.0.float::<MODE>(frame)
    }
    #[inline(always)]
    fn integer(self, frame: &mut Integers<'_>) -> Option<i64> {
        self.0.integer(frame)
    }
    #[inline]
    fn class(self, frame: &mut Classes<'_>) -> Class {
        self.0.class(frame)
    }
    fn plain<'a>(self, frame: &mut Arrays<'a>) -> Plain<'a> {
        self.0.plain(frame)
    }
}

/// The values that a formula computes first and then reads more than once: the latest, and its slot.
#[derive(Clone, Copy, Debug)]
pub struct Steps<T>(T, usize);

/// Starts a formula with a value to share.
#[inline(always)]
pub fn share<V: Node>(value: V) -> (Steps<V>, Expr<Shared>) {
    (Steps(value, 0), Expr(Shared(0)))
}

impl<T: Node> Steps<T> {
    /// Adds another value to share.
    #[inline(always)]
    pub fn share<V: Node>(self, value: V) -> (Steps<Share<T, V>>, Expr<Shared>) {
        (Steps(self.then(value), self.1 + 1), Expr(Shared(self.1 + 1)))
    }

    /// The whole formula, whose value is `result`.
    #[inline(always)]
    pub fn then<V: Node>(self, result: V) -> Share<T, V> {
        Share(self.0, self.1, result)
    }
}

macro_rules! builders {
    (infix $($trait:ident $method:ident $node:ident),*) => {$(
        impl<A: Node, W: Node> $trait<W> for Expr<A> {
            type Output = Expr<$node<W, A>>;
            #[inline(always)]
            fn $method(self, w: W) -> Self::Output { Expr($node { a: self.0, w }) }
        }
        impl<W: Node> $trait<Expr<W>> for f64 {
            type Output = Expr<$node<W, f64>>;
            #[inline(always)]
            fn $method(self, w: Expr<W>) -> Self::Output { Expr($node { a: self, w: w.0 }) }
        }
    )*};
    (prefix $($trait:ident $method:ident $node:ident),*) => {$(
        impl<W: Node> $trait for Expr<W> {
            type Output = Expr<$node<W>>;
            #[inline(always)]
            fn $method(self) -> Self::Output { Expr($node { w: self.0 }) }
        }
    )*};
    (dyadic $($apl:literal $method:ident $node:ident),*) => {
        impl<A: Node> Expr<A> {$(
            #[doc = concat!("`", $apl, "`")]
            #[inline(always)]
            pub fn $method<W: Node>(self, w: W) -> Expr<$node<W, A>> { Expr($node { a: self.0, w }) }
        )*}
    };
    (monadic $($apl:literal $method:ident $node:ident),*) => {
        impl<W: Node> Expr<W> {$(
            #[doc = concat!("`", $apl, "`")]
            #[inline(always)]
            pub fn $method(self) -> Expr<$node<W>> { Expr($node { w: self.0 }) }
        )*}
    };
}

builders!(infix Add add Sum, Sub sub Difference, Mul mul Product, Div div Quotient);
builders!(prefix Neg neg Negative, Not not Opposite);
builders!(dyadic "|" residue Remainder, "⌊" min Least, "⌈" max Greatest, "∧" and Both, "∨" or Either, "<" lt Less, "≤" le AtMost,
    "=" eq Equal, "≥" ge AtLeast, ">" gt Greater, "≠" ne Unequal);
builders!(monadic "×⍵" signum Sign, "÷⍵" recip Reciprocal, "|⍵" abs Magnitude, "*⍵" exp Exponential, "⍟⍵" ln Logarithm,
    "⌊⍵" floor Floor, "⌈⍵" ceil Ceiling, "○⍵" times_pi TimesPi, "1○⍵" sin Sine, "2○⍵" cos Cosine,
    "⍵*3" cube Cube, "⍵*2" square Square, "⍵*0.5" sqrt SquareRoot, "⍵×⍵" times_itself TimesItself);
