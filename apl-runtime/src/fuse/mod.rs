//! Fused kernels: a tree of scalar functions, and the reduction that consumes it, in one pass.
//!
//! Types and shapes are tested once a call. Real inputs of one shape, or scalars, go through the kernel's loop;
//! everything else, and any result that the loop cannot vouch for, goes through the plain primitives.

mod expr;
mod loops;
mod pass;

pub use expr::{Expr, Input, Node, number};

use crate::array::{Kind, Scalar, Slice};
use crate::prim::Builtin;
use crate::{Array, Context, Error, Function, Result, host, op};
use expr::Class;
pub(crate) use expr::Limits;
use loops::built;
pub(crate) use loops::vectorised;
use pass::Pass;

/// Longer rows are summed faster by the plain reduction, which vectorises along them.
const SHORT_ROW: usize = 64;

/// A kernel's input, read in place.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    data: Slice<'a>,
    origin: Origin<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Origin<'a> {
    Array(&'a Array),
    /// A Rust slice, with its shape.
    Lent([usize; 1]),
    /// A Rust value that could not be converted.
    Invalid(&'a Error),
}

impl Array {
    #[doc(hidden)]
    #[inline]
    pub fn view(&self) -> View<'_> {
        View { data: self.data(), origin: Origin::Array(self) }
    }
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn vector(data: Slice<'a>) -> Self {
        Self { data, origin: Origin::Lent([data.len()]) }
    }

    #[inline]
    pub(crate) fn of(array: Result<&'a Array, &'a Error>) -> Self {
        array.map_or_else(|error| Self { data: Slice::Nested(&[]), origin: Origin::Invalid(error) }, Array::view)
    }

    #[inline]
    pub(crate) fn shape(&self) -> &[usize] {
        match &self.origin {
            Origin::Array(array) => array.shape(),
            Origin::Lent(shape) => shape,
            Origin::Invalid(_) => &[],
        }
    }

    pub(crate) fn array(&self) -> Result<Array> {
        match self.origin {
            Origin::Array(array) => Ok(array.clone()),
            Origin::Lent(_) => host::copied(self.data),
            Origin::Invalid(error) => Err(error.clone()),
        }
    }

    #[inline]
    fn class(&self) -> Class {
        match self.data.kind() {
            Kind::Bool => Class::Bool,
            Kind::Byte | Kind::Int => Class::Int,
            _ => Class::Float,
        }
    }

    /// The value of a real scalar that a float holds exactly.
    #[inline]
    pub(crate) fn real(&self, limits: Limits) -> Option<f64> {
        let Origin::Array(array) = self.origin else { return None };
        match array.as_scalar()? {
            Scalar::Int(value) => Some(value as f64).filter(|value| value.abs() < limits.exact_below),
            Scalar::Float(value) => Some(value),
            _ => None,
        }
    }
}

#[inline]
pub(crate) fn limits(cx: &Context) -> Limits {
    let tolerance = cx.tolerance();
    Limits { tolerance, exact_below: (0.5 / tolerance).min((1_u64 << f64::MANTISSA_DIGITS) as f64) }
}

#[inline]
fn scalar(value: f64, class: Class) -> Array {
    if class == Class::Float { Array::float(value) } else { Array::int(value as i64) }
}

/// The shape of the result, if every input is real and is a scalar or has that shape.
fn common_shape<'a>(inputs: &'a [View<'_>]) -> Option<&'a [usize]> {
    let shape = inputs.iter().map(View::shape).find(|shape| !shape.is_empty()).unwrap_or_default();
    let fits =
        |input: &View<'_>| input.data.kind() <= Kind::Float && (input.shape().is_empty() || input.shape() == shape);
    inputs.iter().all(fits).then_some(shape)
}

/// What to do with a formula's items.
#[derive(Clone, Copy)]
enum Consumer<'a> {
    Collect,
    Reduce { function: &'a dyn Function, along_first: bool },
}

/// The part of a kernel that is compiled for each formula.
fn evaluate<const N: usize, E: Node>(
    cx: &Context,
    consumer: Consumer<'_>,
    inputs: &[View<'_>; N],
    formula: &impl Fn([Expr<Input>; N]) -> E,
) -> Result<Array> {
    let (limits, mut is_exact) = (limits(cx), false);
    let class = built(formula).class(&inputs.each_ref().map(View::class), &mut is_exact);
    let run = |blocks: &[&[f64]], job: loops::Job<'_>| loops::run(formula, blocks, limits, job);
    let pass = common_shape(inputs).map(|shape| Pass { inputs, shape, class, is_exact, limits, run: &run });
    consume(cx, consumer, pass, &|| built(formula).plain(cx, inputs))
}

fn consume(
    cx: &Context,
    consumer: Consumer<'_>,
    pass: Option<Pass<'_>>,
    plain: &dyn Fn() -> Result<Array>,
) -> Result<Array> {
    let pass = pass.filter(|pass| !pass.shape.contains(&0));
    let items = || pass.as_ref().and_then(Pass::collect).map_or_else(plain, Ok);
    let Consumer::Reduce { function, along_first } = consumer else { return items() };
    if let (Some(pass @ Pass { shape: [_], .. }), Some(Builtin::Scalar(op))) = (&pass, function.builtin())
        && let Some(result) = pass.reduce(op)
    {
        return Ok(result);
    }
    if !along_first
        && function.builtin() == Some(Builtin::Scalar(crate::prim::ScalarOp::Plus))
        && let Some(sums) =
            pass.as_ref().filter(|pass| matches!(pass.shape, [_, .., ..=SHORT_ROW])).and_then(Pass::row_sums)
    {
        return Ok(sums);
    }
    if along_first {
        op::ReduceFirst(function).monadic(cx, items()?)
    } else {
        op::Reduce(function).monadic(cx, items()?)
    }
}

/// The array that `formula` gives.
#[inline]
pub fn collect<const N: usize, E: Node>(
    cx: &Context,
    inputs: [View<'_>; N],
    formula: impl Fn([Expr<Input>; N]) -> E,
) -> Result<Array> {
    let (limits, mut items) = (limits(cx), [0.0; N]);
    if items.iter_mut().zip(&inputs).all(|(item, input)| input.real(limits).map(|value| *item = value).is_some()) {
        let result = built(&formula).float::<true>(&items, limits);
        if result.is_finite() {
            return Ok(scalar(result, built(&formula).class(&inputs.each_ref().map(View::class), &mut false)));
        }
    }
    evaluate(cx, Consumer::Collect, &inputs, &formula)
}

/// `function/` of the array that `formula` gives.
pub fn reduce<const N: usize, E: Node>(
    cx: &Context,
    function: impl Function,
    inputs: [View<'_>; N],
    formula: impl Fn([Expr<Input>; N]) -> E,
) -> Result<Array> {
    evaluate(cx, Consumer::Reduce { function: &function, along_first: false }, &inputs, &formula)
}

/// `function⌿` of the array that `formula` gives.
pub fn reduce_first<const N: usize, E: Node>(
    cx: &Context,
    function: impl Function,
    inputs: [View<'_>; N],
    formula: impl Fn([Expr<Input>; N]) -> E,
) -> Result<Array> {
    evaluate(cx, Consumer::Reduce { function: &function, along_first: true }, &inputs, &formula)
}

/// `≢` of the array that `formula` gives. Its items are left to the reduction that shares the formula.
pub fn tally<const N: usize, E: Node>(
    cx: &Context,
    inputs: [View<'_>; N],
    formula: impl Fn([Expr<Input>; N]) -> E,
) -> Result<Array> {
    let tally = match common_shape(&inputs) {
        Some(shape) => shape.first().copied().unwrap_or(1),
        None => built(&formula).plain(cx, &inputs)?.tally(),
    };
    Ok(Array::int(tally as i64))
}
