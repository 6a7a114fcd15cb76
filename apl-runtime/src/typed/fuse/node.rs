//! A kernel's formula as a type, so that one closure yields both the vector loop and the plain evaluation.
//!
//! The loop works in floats. Anything it cannot answer as the plain primitives would (an overflow, a zero divisor, an
//! integer too large to be exact, a complex result) becomes NaN or infinity and stays so to the end.
//!
//! Any float may be an integer, so the first loop rejects every large sum, product or compared value. A block that it
//! rejects is tried again by a careful loop, which rejects only what may be a wide integer.

use crate::array::Builtin;
use crate::array::integer::{is_integer, may_be_rounded};
use crate::base::simd::math;
use crate::prim::arithmetic::real::{self, are_close, tolerantly_equal};
use crate::prim::arithmetic::{divide, max, min, minus, plus, residue, times};
use crate::{Array, Context, Function, Result, prim};
use smallvec::SmallVec;
use std::borrow::Cow;

/// The most values that one formula shares between its parts.
const MOST_SHARED: usize = 16;

/// What kind of number a formula gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    #[default]
    Bool,
    Int,
    Float,
}

/// What a loop must watch for. Only a number can be a const parameter.
pub(super) type Mode = u8;
/// Whatever reaches [`Limits::exact_below`] is rejected, by one test for each item.
pub(super) const QUICK: Mode = 0;
/// The same, and every value is known to be whole, so none needs tolerance.
pub(super) const WHOLE: Mode = 1;
/// Large numbers pass, and each node tests whether its arguments are integers.
pub(super) const CAREFUL: Mode = 2;

/// What arithmetic in floats must know of `⎕CT`.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) tolerance: f64,
    /// Whole numbers below this are exact as floats, and too far apart to be tolerantly equal.
    pub(crate) exact_below: f64,
}

impl Limits {
    #[inline]
    pub(crate) fn of(cx: &Context) -> Self {
        let with =
            |tolerance: f64| Self { tolerance, exact_below: min::unchecked(0.5 / tolerance, (1_u64 << 51) as f64) };
        // The usual tolerance needs no division.
        let usual = crate::array::Settings::default().tolerance;
        if cx.tolerance() == usual { with(usual) } else { with(std::hint::black_box(cx.tolerance())) }
    }
}

/// The values that a formula reads, in one of its evaluations.
pub struct Frame<'a, T, State, Slots = [T; MOST_SHARED]> {
    inputs: &'a [T],
    shared: Slots,
    pub(super) state: State,
}

impl<'a, T, State, Slots> Frame<'a, T, State, Slots> {
    #[inline(always)]
    pub(super) fn new(inputs: &'a [T], shared: Slots, state: State) -> Self {
        Self { inputs, shared, state }
    }
}

pub(super) type Floats<'a> = Frame<'a, f64, Watch>;
pub(super) type Integers<'a> = Frame<'a, i64, ()>;
pub(super) type Classes<'a> = Frame<'a, Class, Survey>;
/// The state counts the functions applied so far.
pub(super) type Arrays<'a> = Frame<'a, &'a Array, (&'a Context, usize), SmallVec<[Array; 2]>>;
/// An input is read where it is.
pub(super) type Plain<'a> = Result<Cow<'a, Array>>;

/// The greatest magnitude so far at which it would matter whether a value is an integer.
pub struct Watch {
    limits: Limits,
    largest: Option<f64>,
}

impl Watch {
    #[inline(always)]
    fn note(&mut self, magnitude: f64) {
        self.largest = Some(self.largest.map_or(magnitude, |largest| max::unchecked(magnitude, largest)));
    }

    #[inline(always)]
    fn unless_large(&self, result: f64) -> f64 {
        unless(self.largest.is_none_or(|largest| largest < self.limits.exact_below), result)
    }
}

/// What the nodes so far have met.
#[derive(Default)]
pub struct Survey {
    /// Whether any value on the way may be a fraction.
    pub(super) has_float: bool,
    /// The widest class that any function gives.
    pub(super) widest: Class,
    /// Whether any function gives integers that are likely to be narrower than its arguments.
    pub(super) narrows: bool,
}

impl Arrays<'_> {
    #[inline]
    fn apply(&mut self, function: impl Function, a: Option<Cow<'_, Array>>, w: Cow<'_, Array>) -> Plain<'static> {
        let (cx, step) = self.state;
        self.state.1 += 1;
        let outcome = match (function.builtin(), a) {
            (Some(Builtin::Scalar(op)), Some(a)) => op.on_any(cx, &a, &w),
            (_, a) => function.call(cx, a.map(Cow::into_owned), w.into_owned()),
        };
        outcome.map(Cow::Owned).map_err(|error| error.at_kernel_step(step))
    }
}

/// A node of a formula.
pub trait Node: Copy {
    /// Whether it is a constant, so that tests of its value are settled by the compiler.
    const IS_NUMBER: bool = false;
    /// Whether it compares or rounds anything, and so is worth a loop of its own for whole numbers.
    const IS_TOLERANT: bool = false;
    /// How many functions it applies.
    const STEPS: usize = 0;
    /// The result for one item of each input.
    fn float<const MODE: Mode>(self, frame: &mut Floats<'_>) -> f64;
    /// The result for scalars, if it and every value on the way are integers.
    fn integer(self, frame: &mut Integers<'_>) -> Option<i64>;
    /// The class of the result.
    fn class(self, frame: &mut Classes<'_>) -> Class;
    /// The result by way of the plain primitives.
    fn plain<'a>(self, frame: &mut Arrays<'a>) -> Plain<'a>;
}

macro_rules! leaves {
    ($($(#[$doc:meta])* $name:ident $field:ident $form:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name(pub(super) usize);

        impl Node for $name {
            #[inline(always)]
            fn float<const MODE: Mode>(self, frame: &mut Floats<'_>) -> f64 { frame.$field[self.0] }
            #[inline(always)]
            fn integer(self, frame: &mut Integers<'_>) -> Option<i64> { Some(frame.$field[self.0]) }
            #[inline]
            fn class(self, frame: &mut Classes<'_>) -> Class { frame.$field[self.0] }
            #[inline]
            fn plain<'a>(self, frame: &mut Arrays<'a>) -> Plain<'a> { Ok(Cow::$form(Clone::clone(&frame.$field[self.0]))) }
        }
    )*};
}

leaves! {
    /// One of the kernel's inputs.
    Input inputs Borrowed,
    /// A value that an earlier [`Share`] kept.
    Shared shared Owned,
}

impl Node for f64 {
    const IS_NUMBER: bool = true;
    #[inline(always)]
    fn float<const MODE: Mode>(self, _: &mut Floats<'_>) -> f64 {
        self
    }
    #[inline(always)]
    fn integer(self, _: &mut Integers<'_>) -> Option<i64> {
        is_integer(self).then_some(self as i64)
    }
    #[inline]
    fn class(self, _: &mut Classes<'_>) -> Class {
        if self == f64::from(self as i32) { Class::Int } else { Class::Float }
    }
    #[inline]
    fn plain<'a>(self, _: &mut Arrays<'a>) -> Plain<'a> {
        Ok(Cow::Owned(if self == f64::from(self as i32) { Array::int(self as i64) } else { Array::float(self) }))
    }
}

/// Keeps a node's value in a slot, and then gives that of the next.
#[derive(Clone, Copy, Debug)]
pub struct Share<V, Next>(pub(super) V, pub(super) usize, pub(super) Next);

impl<V: Node, Next: Node> Node for Share<V, Next> {
    const IS_TOLERANT: bool = V::IS_TOLERANT || Next::IS_TOLERANT;
    const STEPS: usize = V::STEPS + Next::STEPS;
    #[inline(always)]
    fn float<const MODE: Mode>(self, frame: &mut Floats<'_>) -> f64 {
        frame.shared[self.1] = self.0.float::<MODE>(frame);
        self.2.float::<MODE>(frame)
    }
    #[inline(always)]
    fn integer(self, frame: &mut Integers<'_>) -> Option<i64> {
        frame.shared[self.1] = self.0.integer(frame)?;
        self.2.integer(frame)
    }
    #[inline]
    fn class(self, frame: &mut Classes<'_>) -> Class {
        frame.shared[self.1] = self.0.class(frame);
        self.2.class(frame)
    }
    fn plain<'a>(self, frame: &mut Arrays<'a>) -> Plain<'a> {
        // Slots are filled in order.
        let value = self.0.plain(frame)?;
        frame.shared.push(value.into_owned());
        self.2.plain(frame)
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
    (if holds { 1.0 } else { 0.0 }) + taint(a - w)
}

#[inline(always)]
fn is_bool(x: f64) -> bool {
    (x == 0.0) | (x == 1.0)
}

/// The functions that depend on `⎕CT`.
struct Tolerant<'a, const MODE: Mode> {
    watch: &'a mut Watch,
    /// Tolerance never makes a number equal to zero.
    is_of_zero: bool,
}

impl<const MODE: Mode> Tolerant<'_, MODE> {
    #[inline(always)]
    fn equal(self, a: f64, w: f64) -> bool {
        match MODE {
            _ if self.is_of_zero => a == w,
            WHOLE => a == w,
            CAREFUL => tolerantly_equal(a, w, self.watch.limits.tolerance),
            _ => {
                self.watch.note(max::unchecked(a.abs(), w.abs()));
                are_close(a, w, self.watch.limits.tolerance)
            }
        }
    }

    #[inline(always)]
    fn less(self, a: f64, w: f64) -> bool {
        if MODE == WHOLE || self.is_of_zero { a < w } else { (a < w) & !self.equal(a, w) }
    }

    #[inline(always)]
    fn floor(self, w: f64) -> f64 {
        let limits = self.watch.limits;
        if MODE == WHOLE { w } else { unless(w.abs() < limits.exact_below, real::floor(w, limits.tolerance)) }
    }

    /// For whole numbers only, whose quotient is then too far from a whole number to round to it.
    #[inline(always)]
    fn residue(self, a: f64, w: f64) -> f64 {
        let are_whole = (a.floor() == a) & (w.floor() == w) & (a.abs() + w.abs() < self.watch.limits.exact_below);
        unless(MODE == WHOLE || are_whole, residue::whole(a, w))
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
    fn class(self, widest: Class, survey: &mut Survey) -> Class {
        survey.has_float |= widest == Class::Float || self == FLOAT;
        survey.narrows |= self == INT;
        let class = match self {
            Self::Arithmetic => widest.max(Class::Int),
            Self::Same => widest,
            Self::Always(class) => class,
        };
        survey.widest = survey.widest.max(class);
        class
    }
}

const BOOL: Rule = Rule::Always(Class::Bool);
const INT: Rule = Rule::Always(Class::Int);
const FLOAT: Rule = Rule::Always(Class::Float);

#[inline(always)]
fn number(value: i64) -> Cow<'static, Array> {
    Cow::Owned(Array::int(value))
}

/// A node's function on integers. `~` is the only one that is not a scalar function by its glyph.
#[inline(always)]
fn on_ints(function: Option<Builtin>, a: Option<Cow<'_, Array>>, w: Cow<'_, Array>) -> Option<i64> {
    let (a, w) = (a.map(|a| a.integer()), w.integer()?);
    match (function, a) {
        (_, Some(None)) => None,
        (Some(Builtin::Scalar(op)), _) => op.on_ints(a.flatten(), w),
        _ => matches!(w, 0 | 1).then(|| 1 - w),
    }
}

macro_rules! nodes {
    ($($name:ident($($argument:ident $type:ident),+) $($tolerant:ident)? => $float:expr, $rule:expr, $function:ident($a:expr, $w:expr);)*) => {$(
        #[derive(Clone, Copy, Debug)]
        pub struct $name<$($type),+> { $(pub(super) $argument: $type),+ }

        impl<$($type: Node),+> Node for $name<$($type),+> {
            const IS_TOLERANT: bool = !stringify!($($tolerant)?).is_empty() $(|| $type::IS_TOLERANT)+;
            const STEPS: usize = 1 $(+ $type::STEPS)+;
            #[inline(always)]
            fn float<const MODE: Mode>(self, frame: &mut Floats<'_>) -> f64 {
                $(let $argument = self.$argument.float::<MODE>(frame);)+
                let _is_of_zero = false $(|| ($type::IS_NUMBER && $argument == 0.0))+;
                $(let $tolerant = Tolerant::<MODE> { watch: &mut frame.state, is_of_zero: _is_of_zero };)?
                let result = $float;
                let is_of_fraction = false $(|| ($type::IS_NUMBER && $argument.fract() != 0.0))+;
                if !matches!($rule, Rule::Arithmetic) || is_of_fraction {
                    result
                } else if MODE == CAREFUL {
                    unless(!may_be_rounded([$($argument),+], result), result)
                } else {
                    frame.state.note(result.abs());
                    result
                }
            }
            #[inline(always)]
            fn integer(self, frame: &mut Integers<'_>) -> Option<i64> {
                $(let $argument = number(self.$argument.integer(frame)?);)+
                on_ints(prim::$function.builtin(), $a, $w)
            }
            #[inline]
            fn class(self, frame: &mut Classes<'_>) -> Class {
                $rule.class(Class::Bool $(.max(self.$argument.class(frame)))+, &mut frame.state)
            }
            fn plain<'a>(self, frame: &mut Arrays<'a>) -> Plain<'a> {
                $(let $argument = self.$argument.plain(frame)?;)+
                frame.apply(prim::$function, $a, $w)
            }
        }
    )*};
}

// `w` comes first, since APL evaluates it first.
nodes! {
    Sum(w W, a A) => plus::unchecked(a, w), Rule::Arithmetic, Plus(Some(a), w);
    Difference(w W, a A) => minus::unchecked(a, w), Rule::Arithmetic, Minus(Some(a), w);
    Product(w W, a A) => times::unchecked(a, w), Rule::Arithmetic, Times(Some(a), w);
    Quotient(w W, a A) => divide::unchecked(a, w) + taint(w), FLOAT, Divide(Some(a), w);
    Remainder(w W, a A) with => with.residue(a, w), INT, Residue(Some(a), w);
    Least(w W, a A) => min::unchecked(a, w) + taint(a - w), Rule::Same, Min(Some(a), w);
    Greatest(w W, a A) => max::unchecked(a, w) + taint(a - w), Rule::Same, Max(Some(a), w);
    Both(w W, a A) => unless(is_bool(a) & is_bool(w), a * w), BOOL, And(Some(a), w);
    Either(w W, a A) => unless(is_bool(a) & is_bool(w), max::unchecked(a, w)), BOOL, Or(Some(a), w);
    Less(w W, a A) with => truth(with.less(a, w), a, w), BOOL, Less(Some(a), w);
    AtMost(w W, a A) with => truth(!with.less(w, a), a, w), BOOL, LessEqual(Some(a), w);
    Equal(w W, a A) with => truth(with.equal(a, w), a, w), BOOL, Equal(Some(a), w);
    AtLeast(w W, a A) with => truth(!with.less(a, w), a, w), BOOL, GreaterEqual(Some(a), w);
    Greater(w W, a A) with => truth(with.less(w, a), a, w), BOOL, Greater(Some(a), w);
    Unequal(w W, a A) with => truth(!with.equal(a, w), a, w), BOOL, NotEqual(Some(a), w);
    Negative(w W) => -w, Rule::Arithmetic, Minus(None, w);
    Sign(w W) => truth(w > 0.0, w, 0.0) - truth(w < 0.0, 0.0, 0.0), INT, Times(None, w);
    Reciprocal(w W) => 1.0 / w + taint(w), FLOAT, Divide(None, w);
    Magnitude(w W) => w.abs(), Rule::Same, Residue(None, w);
    Floor(w W) with => with.floor(w), INT, Min(None, w);
    Ceiling(w W) with => -with.floor(-w), INT, Max(None, w);
    Exponential(w W) => math::exp(w) + taint(w), FLOAT, Power(None, w);
    Logarithm(w W) => math::ln(w), FLOAT, Log(None, w);
    TimesPi(w W) => std::f64::consts::PI * w, FLOAT, Circle(None, w);
    Sine(w W) => math::sine(w, 0), FLOAT, Circle(Some(number(1)), w);
    Cosine(w W) => math::sine(w, 1), FLOAT, Circle(Some(number(2)), w);
    Opposite(w W) => unless(is_bool(w), 1.0 - w), BOOL, Without(None, w);
    Square(w W) => w * w, Rule::Arithmetic, Power(Some(w), number(2));
    Cube(w W) => w * w * w, Rule::Arithmetic, Power(Some(w), number(3));
    SquareRoot(w W) => w.sqrt(), FLOAT, Power(Some(w), Cow::Owned(Array::float(0.5)));
    TimesItself(w W) => w * w, Rule::Arithmetic, Times(Some(w.clone()), w);
}

#[inline(always)]
pub(super) fn float<const MODE: Mode>(formula: impl Node, items: &[f64], limits: Limits) -> f64 {
    let mut frame = Frame::new(items, [0.0; MOST_SHARED], Watch { limits, largest: None });
    let result = formula.float::<MODE>(&mut frame);
    frame.state.unless_large(result)
}

#[inline(always)]
pub(super) fn integer(formula: impl Node, items: &[i64]) -> Option<i64> {
    formula.integer(&mut Frame::new(items, [0; MOST_SHARED], ()))
}

/// Like [`float`] in the quick loop, for a result that must itself be within the limit.
#[inline(always)]
pub(super) fn term(formula: impl Node, items: &[f64], limits: Limits) -> f64 {
    let mut frame = Frame::new(items, [0.0; MOST_SHARED], Watch { limits, largest: None });
    let result = formula.float::<QUICK>(&mut frame);
    frame.state.note(result.abs());
    frame.state.unless_large(result)
}

/// The class of the result, the mode of the loop, and what the nodes met.
#[inline]
pub(super) fn class<E: Node>(formula: E, inputs: &[Class]) -> (Class, Mode, Survey) {
    let mut frame = Frame::new(inputs, [Class::Bool; MOST_SHARED], Survey::default());
    let class = formula.class(&mut frame);
    (class, if E::IS_TOLERANT && !frame.state.has_float { WHOLE } else { QUICK }, frame.state)
}

#[inline]
pub(super) fn plain(formula: impl Node, cx: &Context, inputs: &[&Array]) -> Result<Array> {
    formula.plain(&mut Frame::new(inputs, SmallVec::new(), (cx, 0))).map(Cow::into_owned)
}
