//! Fused kernels: a tree of scalar functions, with its producers and its consumer, in one pass.
//!
//! Types and shapes are tested once a call. Real inputs of one shape, or scalars, go through the kernel's loop;
//! everything else, and any result that the loop cannot vouch for, goes through the plain primitives.

mod expr;
mod few;
mod loops;
mod node;
mod pass;
mod pieces;
mod reduce;
mod stream;
mod view;

pub use expr::{Expr, number, share};
pub use node::{Input, Node};
pub use stream::{
    columns, drop, earlier, gathered, iota, later, left_along, right_along, rotate, rotate_first, rows, scan,
};
pub use view::View;

pub(crate) use node::Limits;

use crate::array::{Builtin, Kind};
use crate::{Array, Context, Function, Result, op, prim};
use loops::built;
use node::Class;
use pass::Pass;
use pieces::Pieces;
use smallvec::SmallVec;
use std::borrow::Cow;

#[inline]
fn scalar(value: f64, class: Class) -> Array {
    if class == Class::Float { Array::float(value) } else { Array::int(value as i64) }
}

/// The shape of the result, if every input is a scalar or has that shape.
fn common_shape<'a>(inputs: &[View<'a>]) -> Option<&'a [usize]> {
    let shape = inputs.iter().map(|input| input.shape()).find(|shape| !shape.is_empty()).unwrap_or_default();
    let fits = |input: &View<'_>| input.scalar().is_some() || (!shape.is_empty() && input.shape().iter().eq(shape));
    inputs.iter().all(fits).then_some(shape)
}

/// What to do with a formula's items.
#[derive(Clone, Copy)]
enum Consumer<'a> {
    Collect,
    Reduce {
        function: &'a dyn Function,
        along_first: bool,
    },
    /// `mask/source` or `mask⌿source`
    Compress {
        function: &'a dyn Function,
        source: View<'a>,
    },
    Where,
}

impl Consumer<'_> {
    /// Consumes the formula's whole result.
    #[inline]
    fn of_array(self, cx: &Context, items: Array) -> Result<Array> {
        match self {
            Self::Collect => Ok(items),
            Self::Where => prim::Where.monadic(cx, items),
            Self::Compress { function, source } => function.dyadic(cx, items, source.array()?),
            Self::Reduce { function, along_first: true } => op::ReduceFirst(function).monadic(cx, items),
            Self::Reduce { function, along_first: false } => op::Reduce(function).monadic(cx, items),
        }
    }
}

/// A formula by way of the plain primitives.
type Plain<'a> = &'a dyn Fn(&[&Array]) -> Result<Array>;

/// The part of a kernel that is compiled for each formula.
#[inline(never)]
fn evaluate<const N: usize, E: Node>(
    cx: &Context,
    consumer: Consumer<'_>,
    inputs: &[View<'_>; N],
    formula: &(impl Fn([Expr<Input>; N]) -> E + Sync),
) -> Result<Array> {
    const { assert!(N <= pass::MOST_INPUTS) };
    if let Some(outcome) = few::consumed(cx, consumer, inputs, built(formula)) {
        return outcome;
    }
    // One primitive needs no temporary array, and a few on small arrays cost less than planning a pass.
    let is_one_step = E::STEPS + usize::from(matches!(consumer, Consumer::Reduce { .. })) <= 1;
    let is_plain = |array: &Array| {
        is_one_step || array.len() <= if array.kind() == Kind::Float { pass::FEW } else { 4 * pass::FEW }
    };
    let plain = |arrays: &[&Array]| node::plain(built(formula), cx, arrays);
    if inputs.iter().all(|input| input.stored().is_some_and(is_plain)) {
        static NONE: Array = Array::NULL;
        let items = plain(&inputs.each_ref().map(|input| input.stored().unwrap_or(&NONE)));
        return if let Consumer::Collect = consumer { items } else { consumer.of_array(cx, items?) };
    }
    let limits = Limits::of(cx);
    let (class, mode, survey) = node::class(built(formula), &inputs.each_ref().map(View::class));
    let run = |blocks: &[&[f64]], job: loops::Job<'_>| loops::run(formula, blocks, limits, job);
    consume(cx, consumer, Pass { inputs, shape: &[], class, mode, survey, limits, run: &run }, is_one_step, &plain)
}

fn whole(inputs: &[View<'_>], plain: Plain<'_>) -> Result<Array> {
    let mut arrays = SmallVec::<[Cow<'_, Array>; 4]>::new();
    for input in inputs {
        arrays.push(input.stored().map_or_else(|| input.array().map(Cow::Owned), |array| Ok(Cow::Borrowed(array)))?);
    }
    plain(&arrays.iter().map(|array| &**array).collect::<SmallVec<[_; 4]>>())
}

fn consume(cx: &Context, consumer: Consumer<'_>, pass: Pass<'_>, is_one_step: bool, plain: Plain<'_>) -> Result<Array> {
    if let Some(items) = few::in_one_block(&pass) {
        return consumer.of_array(cx, items);
    }
    let inputs = pass.inputs;
    let are_at_hand = inputs.iter().all(|input| input.is_at_hand());
    let shape =
        common_shape(inputs).filter(|shape| !(is_one_step && are_at_hand || shape.is_empty() || shape.contains(&0)));
    let is_real = inputs.iter().all(|input| input.kind() <= Kind::Float);
    // Booleans and narrow integers have quicker loops of their own.
    let reads_floats = inputs.iter().any(|input| input.scalar().is_none() && input.kind() == Kind::Float);
    let is_wide = (pass.survey.has_float || reads_floats || pass.has_long_integers())
        && !(are_at_hand && pass.survey.widest == Class::Bool);
    let pass = shape.filter(|_| is_real && is_wide).map(|shape| Pass { shape, ..pass });
    let is_reduced = matches!(consumer, Consumer::Reduce { .. });
    let pieces = shape.filter(|_| pass.is_none()).and_then(|shape| Pieces::new(inputs, shape, plain, is_reduced));
    // A pass that finishes has seen every item, and none was NaN or infinite.
    let vouch = |_: &Array| inputs.iter().for_each(|input| input.vouch());
    if let Consumer::Reduce { function, along_first } = consumer {
        if let (Some(pass), Some(Builtin::Scalar(op))) = (&pass, function.builtin())
            && pass.count() > pass::FEW
            && let Some(result) = pass.reduce(op, along_first).inspect(vouch)
        {
            return Ok(result);
        }
        if let Some(pieces) = &pieces {
            return pieces.reduce(cx, function, along_first);
        }
    }
    let items = match (pass.as_ref().and_then(Pass::collect).inspect(vouch), &pieces) {
        (Some(items), _) => items,
        (None, Some(pieces)) => pieces.collect()?,
        (None, None) => whole(inputs, plain)?,
    };
    consumer.of_array(cx, items)
}

/// The array that `formula` gives.
#[inline]
pub fn collect<const N: usize, E: Node>(
    cx: &Context,
    inputs: [View<'_>; N],
    formula: impl Fn([Expr<Input>; N]) -> E + Sync,
) -> Result<Array> {
    let mut integers = [0; N];
    let read = |(item, input): (&mut i64, &View<'_>)| input.integer().map(|value| *item = value).is_some();
    if integers.iter_mut().zip(&inputs).all(read)
        && let Some(result) = node::integer(built(&formula), &integers)
    {
        return Ok(Array::int(result));
    }
    let (limits, mut items) = (Limits::of(cx), [0.0; N]);
    if items.iter_mut().zip(&inputs).all(|(item, input)| input.real(limits).map(|value| *item = value).is_some()) {
        let result = node::float::<{ node::QUICK }>(built(&formula), &items, limits);
        if result.is_finite() {
            return Ok(scalar(result, node::class(built(&formula), &inputs.each_ref().map(View::class)).0));
        }
    }
    evaluate(cx, Consumer::Collect, &inputs, &formula)
}

macro_rules! consumers {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) $consumer:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name<const N: usize, E: Node>(
            cx: &Context,
            $($argument: $type,)*
            inputs: [View<'_>; N],
            formula: impl Fn([Expr<Input>; N]) -> E + Sync,
        ) -> Result<Array> {
            evaluate(cx, $consumer, &inputs, &formula)
        }
    )*};
}

consumers! {
    /// `function/` of the array that `formula` gives, for an associative scalar function.
    reduce(function: impl Function) Consumer::Reduce { function: &function, along_first: false };
    /// The same for `function⌿`.
    reduce_first(function: impl Function) Consumer::Reduce { function: &function, along_first: true };
    /// `mask function source`, where `formula` gives the mask and `function` is `/` or `⌿`.
    compress(function: impl Function, source: View<'_>) Consumer::Compress { function: &function, source };
    /// `⍸` of the array that `formula` gives.
    indices() Consumer::Where;
}

/// `≢` of the array that `formula` gives. Its items are left to the reduction that shares the formula.
pub fn tally<const N: usize, E: Node>(
    cx: &Context,
    inputs: [View<'_>; N],
    formula: impl Fn([Expr<Input>; N]) -> E,
) -> Result<Array> {
    let tally = match common_shape(&inputs) {
        Some(shape) => shape.first().copied().unwrap_or(1),
        None => whole(&inputs, &|arrays| node::plain(built(&formula), cx, arrays))?.tally(),
    };
    Ok(Array::int(tally as i64))
}
