//! The loops that are compiled for each kernel, with AVX2 chosen at run time.

use super::expr::{Expr, Input, Limits, Node};
use std::array::from_fn;

/// How many partial sums a float sum keeps: enough to hide the adder's latency.
pub(super) const LANES: usize = 16;

pub(super) type Sums = [f64; LANES];

/// What to do with one block of items.
pub(super) enum Job<'a> {
    Store(&'a mut [f64]),
    StoreExact(&'a mut [f64]),
    Sum(&'a mut Sums, usize),
}

#[inline(always)]
pub(super) fn built<const N: usize, E>(formula: &impl Fn([Expr<Input>; N]) -> E) -> E {
    formula(from_fn(|index| Expr(Input(index))))
}

#[inline]
pub(super) fn run<const N: usize, E: Node>(
    formula: &impl Fn([Expr<Input>; N]) -> E,
    blocks: &[&[f64]],
    limits: Limits,
    job: Job<'_>,
) {
    vectorised(
        #[inline(always)]
        || match job {
            Job::Store(out) => store::<N, false>(built(formula), blocks, limits, out),
            Job::StoreExact(out) => store::<N, true>(built(formula), blocks, limits, out),
            Job::Sum(sums, count) => sum::<N>(built(formula), blocks, limits, sums, count),
        },
    );
}

/// Runs `work`, which must be inlined, compiled for the widest vectors that the processor has.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(target_arch = "x86_64", not(debug_assertions)))]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2, as just checked.
        return unsafe { with_avx2(work) };
    }
    work()
}

#[inline(always)]
fn store<const N: usize, const EXACT: bool>(formula: impl Node, blocks: &[&[f64]], limits: Limits, out: &mut [f64]) {
    let blocks: [&[f64]; N] = from_fn(|input| &blocks[input][..out.len()]);
    for index in 0..out.len() {
        out[index] = formula.float::<EXACT>(&from_fn::<_, N, _>(|input| blocks[input][index]), limits);
    }
}

#[inline(always)]
fn sum<const N: usize>(formula: impl Node, blocks: &[&[f64]], limits: Limits, sums: &mut Sums, count: usize) {
    let rows: [&[Sums]; N] = from_fn(|input| &blocks[input].as_chunks().0[..count / LANES]);
    let mut totals = *sums;
    for row in (0..count / LANES).map(|row| from_fn::<_, N, _>(|input| &rows[input][row])) {
        for input in row {
            prefetch_beyond(input);
        }
        for lane in 0..LANES {
            totals[lane] += formula.float::<false>(&from_fn::<_, N, _>(|input| row[input][lane]), limits);
        }
    }
    *sums = totals;
    for (total, index) in sums.iter_mut().zip(count / LANES * LANES..count) {
        *total += formula.float::<false>(&from_fn::<_, N, _>(|input| blocks[input][index]), limits);
    }
}

/// Asks for the row a page ahead, since the processor's own prefetching stops at each page's end.
#[inline(always)]
fn prefetch_beyond(_row: &Sums) {
    #[cfg(target_arch = "x86_64")]
    for offset in [4096, 4096 + 64] {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 has SSE, and a prefetch of any address is harmless.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(_row.as_ptr().cast::<i8>().wrapping_add(offset)) };
    }
}
