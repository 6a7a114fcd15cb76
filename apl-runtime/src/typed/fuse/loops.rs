//! The loops that are compiled for each kernel.

use super::expr::Expr;
use super::node::{self, CAREFUL, Input, Limits, Mode, Node, QUICK, WHOLE};
use crate::base::simd::vectorised;
use std::array::from_fn;

/// How many partial sums a float sum keeps: enough to hide the adder's latency.
pub(super) const LANES: usize = 16;

pub(super) type Sums = [f64; LANES];

/// What to do with one block of items.
pub(super) enum Job<'a> {
    Store(&'a mut [f64], Mode),
    /// Adds up `count` items. One whose magnitude reaches `bound` makes its sum NaN.
    Sum {
        sums: &'a mut Sums,
        count: usize,
        bound: f64,
    },
}

#[inline(always)]
pub(super) fn built<const N: usize, E>(formula: &impl Fn([Expr<Input>; N]) -> E) -> E {
    formula(from_fn(|index| Expr(Input(index))))
}

/// Whether everything that it stored is finite.
#[inline]
pub(super) fn run<const N: usize, E: Node>(
    formula: &impl Fn([Expr<Input>; N]) -> E,
    blocks: &[&[f64]],
    limits: Limits,
    job: Job<'_>,
) -> bool {
    vectorised(
        #[inline(always)]
        || match job {
            Job::Store(out, CAREFUL) => store::<N, CAREFUL>(built(formula), blocks, limits, out),
            Job::Store(out, WHOLE) if E::IS_TOLERANT => store::<N, WHOLE>(built(formula), blocks, limits, out),
            Job::Store(out, _) => store::<N, QUICK>(built(formula), blocks, limits, out),
            Job::Sum { sums, count, bound } => {
                let limits = Limits { exact_below: limits.exact_below.min(bound), ..limits };
                sum::<N>(built(formula), blocks, limits, sums, count);
                true
            }
        },
    )
}

#[inline(always)]
fn store<const N: usize, const MODE: Mode>(
    formula: impl Node,
    blocks: &[&[f64]],
    limits: Limits,
    out: &mut [f64],
) -> bool {
    let blocks: [&[f64]; N] = from_fn(|input| &blocks[input][..out.len()]);
    let mut taints = 0;
    for index in 0..out.len() {
        out[index] = node::float::<MODE>(formula, &from_fn::<_, N, _>(|input| blocks[input][index]), limits);
        taints |= node::taint(out[index]).to_bits();
    }
    taints << 1 == 0
}

#[inline(always)]
fn sum<const N: usize>(formula: impl Node, blocks: &[&[f64]], limits: Limits, sums: &mut Sums, count: usize) {
    let rows: [&[Sums]; N] = from_fn(|input| &blocks[input].as_chunks().0[..count / LANES]);
    let mut totals = *sums;
    for row in (0..count / LANES).map(|row| from_fn::<_, N, _>(|input| &rows[input][row])) {
        for lane in 0..LANES {
            totals[lane] += node::term(formula, &from_fn::<_, N, _>(|input| row[input][lane]), limits);
        }
    }
    *sums = totals;
    for (total, index) in sums.iter_mut().zip(count / LANES * LANES..count) {
        *total += node::term(formula, &from_fn::<_, N, _>(|input| blocks[input][index]), limits);
    }
}
