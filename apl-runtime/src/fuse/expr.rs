//! A kernel's formula as a type, so that one closure yields both the vector loop and the plain evaluation.
//!
//! The loop works in floats. Anything it cannot answer as the plain primitives would (an overflow, a zero divisor, an
//! integer too large to be exact, a complex result) becomes NaN or infinity and stays so to the end.

use super::View;
use crate::{Array, Context, Function, Result, prim};
use std::ops::{Add, Div, Mul, Neg, Not, Sub};

/// What kind of number a formula gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Bool,
    Int,
    Float,
}

/// The values that a formula's loop needs beside its inputs.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) tolerance: f64,
    /// Whole numbers below this are exact as floats, and too far apart to be tolerantly equal.
    pub(crate) exact_below: f64,
}

/// A node of a formula.
pub trait Node: Copy {
    /// The result for one item of each input. `EXACT` rejects whole numbers that may have lost digits.
    fn float<const EXACT: bool>(self, items: &[f64], limits: Limits) -> f64;
    /// The class of the result. Sets `exact` if any node does integer arithmetic.
    fn class(self, inputs: &[Class], exact: &mut bool) -> Class;
    /// The result by way of the plain primitives.
    fn plain(self, cx: &Context, inputs: &[View<'_>]) -> Result<Array>;
}

/// A formula, built with arithmetic operators and methods.
#[derive(Clone, Copy, Debug)]
pub struct Expr<T>(pub(super) T);

/// One of the kernel's inputs.
#[derive(Clone, Copy, Debug)]
pub struct Input(pub(super) usize);

/// A constant as a formula.
#[inline(always)]
pub fn number(value: f64) -> Expr<f64> {
    Expr(value)
}

impl<T: Node> Node for Expr<T> {
    #[inline(always)]
    fn float<const EXACT: bool>(self, items: &[f64], limits: Limits) -> f64 {
        self.0.float::<EXACT>(items, limits)
    }
    #[inline]
    fn class(self, inputs: &[Class], exact: &mut bool) -> Class {
        self.0.class(inputs, exact)
    }
    fn plain(self, cx: &Context, inputs: &[View<'_>]) -> Result<Array> {
        self.0.plain(cx, inputs)
    }
}

impl Node for Input {
    #[inline(always)]
    fn float<const EXACT: bool>(self, items: &[f64], _: Limits) -> f64 {
        items[self.0]
    }
    #[inline]
    fn class(self, inputs: &[Class], _: &mut bool) -> Class {
        inputs[self.0]
    }
    fn plain(self, _: &Context, inputs: &[View<'_>]) -> Result<Array> {
        inputs[self.0].array()
    }
}

impl Node for f64 {
    #[inline(always)]
    fn float<const EXACT: bool>(self, _: &[f64], _: Limits) -> f64 {
        self
    }
    #[inline]
    fn class(self, _: &[Class], _: &mut bool) -> Class {
        if self == f64::from(self as i32) { Class::Int } else { Class::Float }
    }
    fn plain(self, _: &Context, _: &[View<'_>]) -> Result<Array> {
        Ok(if self.class(&[], &mut false) == Class::Int { Array::int(self as i64) } else { Array::float(self) })
    }
}

/// Zero, or NaN if `x` is not finite. Added to results that would otherwise hide a failure.
#[inline(always)]
pub(super) fn taint(x: f64) -> f64 {
    x * 0.0
}

#[inline(always)]
fn unless(is_valid: bool, x: f64) -> f64 {
    if is_valid { x } else { f64::NAN }
}

#[inline(always)]
fn truth(holds: bool, a: f64, w: f64) -> f64 {
    (if holds { 1.0 } else { 0.0 }) + (taint(a) + taint(w))
}

#[inline(always)]
fn is_bool(x: f64) -> bool {
    (x == 0.0) | (x == 1.0)
}

#[inline(always)]
fn larger(a: f64, w: f64) -> f64 {
    if a > w { a } else { w }
}

impl Limits {
    /// Tolerant equality.
    #[inline(always)]
    pub(crate) fn near(self, a: f64, w: f64) -> bool {
        (a - w).abs() <= self.tolerance * larger(a.abs(), w.abs())
    }
}

/// How a node's class follows from the widest of its arguments.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Arithmetic,
    Same,
    Always(Class),
}

impl Rule {
    #[inline]
    fn class(self, widest: Class, exact: &mut bool) -> Class {
        *exact |= self == Self::Arithmetic && widest != Class::Float;
        match self {
            Self::Arithmetic => widest.max(Class::Int),
            Self::Same => widest,
            Self::Always(class) => class,
        }
    }
}

const BOOL: Rule = Rule::Always(Class::Bool);
const FLOAT: Rule = Rule::Always(Class::Float);

macro_rules! nodes {
    ($($name:ident($($argument:ident $type:ident),+), $limits:pat => $float:expr, $rule:expr, |$cx:ident| $plain:expr;)*) => {$(
        #[derive(Clone, Copy, Debug)]
        pub struct $name<$($type),+> { $($argument: $type),+ }

        impl<$($type: Node),+> Node for $name<$($type),+> {
            #[inline(always)]
            fn float<const EXACT: bool>(self, items: &[f64], limits: Limits) -> f64 {
                $(let $argument = self.$argument.float::<EXACT>(items, limits);)+
                let $limits = limits;
                let result = $float;
                if EXACT && matches!($rule, Rule::Arithmetic) { unless(result.abs() < limits.exact_below, result) } else { result }
            }
            #[inline]
            fn class(self, inputs: &[Class], exact: &mut bool) -> Class {
                $rule.class(Class::Bool $(.max(self.$argument.class(inputs, exact)))+, exact)
            }
            fn plain(self, $cx: &Context, inputs: &[View<'_>]) -> Result<Array> {
                $(let $argument = self.$argument.plain($cx, inputs)?;)+
                $plain
            }
        }
    )*};
}

// `w` comes first, since APL evaluates it first.
nodes! {
    Sum(w W, a A), _ => a + w, Rule::Arithmetic, |cx| prim::Plus.dyadic(cx, a, w);
    Difference(w W, a A), _ => a - w, Rule::Arithmetic, |cx| prim::Minus.dyadic(cx, a, w);
    Product(w W, a A), _ => a * w, Rule::Arithmetic, |cx| prim::Times.dyadic(cx, a, w);
    Quotient(w W, a A), _ => a / w + taint(w), FLOAT, |cx| prim::Divide.dyadic(cx, a, w);
    Least(w W, a A), _ => (if a < w { a } else { w }) + (taint(a) + taint(w)), Rule::Same, |cx| prim::Min.dyadic(cx, a, w);
    Greatest(w W, a A), _ => larger(a, w) + (taint(a) + taint(w)), Rule::Same, |cx| prim::Max.dyadic(cx, a, w);
    Both(w W, a A), _ => unless(is_bool(a) & is_bool(w), a * w), BOOL, |cx| prim::And.dyadic(cx, a, w);
    Either(w W, a A), _ => unless(is_bool(a) & is_bool(w), larger(a, w)), BOOL, |cx| prim::Or.dyadic(cx, a, w);
    Less(w W, a A), limits => truth((a < w) & !limits.near(a, w), a, w), BOOL, |cx| prim::Less.dyadic(cx, a, w);
    AtMost(w W, a A), limits => truth((a < w) | limits.near(a, w), a, w), BOOL, |cx| prim::LessEqual.dyadic(cx, a, w);
    Equal(w W, a A), limits => truth(limits.near(a, w), a, w), BOOL, |cx| prim::Equal.dyadic(cx, a, w);
    AtLeast(w W, a A), limits => truth((a > w) | limits.near(a, w), a, w), BOOL, |cx| prim::GreaterEqual.dyadic(cx, a, w);
    Greater(w W, a A), limits => truth((a > w) & !limits.near(a, w), a, w), BOOL, |cx| prim::Greater.dyadic(cx, a, w);
    Unequal(w W, a A), limits => truth(!limits.near(a, w), a, w), BOOL, |cx| prim::NotEqual.dyadic(cx, a, w);
    Negative(w W), _ => -w, Rule::Arithmetic, |cx| prim::Minus.monadic(cx, w);
    Sign(w W), _ => truth(w > 0.0, w, w) - truth(w < 0.0, w, w), Rule::Always(Class::Int), |cx| prim::Times.monadic(cx, w);
    Reciprocal(w W), _ => 1.0 / w + taint(w), FLOAT, |cx| prim::Divide.monadic(cx, w);
    Magnitude(w W), _ => w.abs(), Rule::Same, |cx| prim::Residue.monadic(cx, w);
    Exponential(w W), _ => w.exp() + taint(w), FLOAT, |cx| prim::Power.monadic(cx, w);
    Logarithm(w W), _ => w.ln(), FLOAT, |cx| prim::Log.monadic(cx, w);
    TimesPi(w W), _ => std::f64::consts::PI * w, FLOAT, |cx| prim::Circle.monadic(cx, w);
    Opposite(w W), _ => unless(is_bool(w), 1.0 - w), BOOL, |cx| prim::Without.monadic(cx, w);
    Square(w W), _ => w * w, Rule::Arithmetic, |cx| prim::Power.dyadic(cx, w, Array::int(2));
    SquareRoot(w W), _ => w.sqrt(), FLOAT, |cx| prim::Power.dyadic(cx, w, Array::float(0.5));
    TimesItself(w W), _ => w * w, Rule::Arithmetic, |cx| prim::Times.dyadic(cx, w.clone(), w);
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
builders!(dyadic "⌊" min Least, "⌈" max Greatest, "∧" and Both, "∨" or Either, "<" lt Less, "≤" le AtMost,
    "=" eq Equal, "≥" ge AtLeast, ">" gt Greater, "≠" ne Unequal);
builders!(monadic "×⍵" signum Sign, "÷⍵" recip Reciprocal, "|⍵" abs Magnitude, "*⍵" exp Exponential, "⍟⍵" ln Logarithm,
    "○⍵" times_pi TimesPi, "⍵*2" square Square, "⍵*0.5" sqrt SquareRoot, "⍵×⍵" times_itself TimesItself);
