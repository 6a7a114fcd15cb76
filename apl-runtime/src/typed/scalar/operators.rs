//! Operators on a scalar version, with no array for each item: `¨` and `∘.` on several threads, and reductions.

use super::{Call, Number, Rules, Unboxed};
use crate::array::integer::is_small;
use crate::array::{Fibre, Flat, Shape, Slice, item_count};
use crate::base::memory::StackBuffer;
use crate::base::parallel::{self, Slots};
use crate::prim::scalar::conform;
use crate::typed::fuse::View;
use crate::{Array, Context, Function, Result, op};
use std::mem::ManuallyDrop;
use std::ops::Range;

/// Each item may loop for long, so the parts are many and small.
const PARTS: usize = 256;

/// Both versions as one loop, over a run of positions in each argument. A run of one serves for all of the other.
trait Loop: Fn(&Rules<'_>, [Slice<'_>; 2], [Range<usize>; 2], &mut Slots<'_, f64>) -> Option<()> + Sync {}

impl<F: Fn(&Rules<'_>, [Slice<'_>; 2], [Range<usize>; 2], &mut Slots<'_, f64>) -> Option<()> + Sync> Loop for F {}

/// Calls `then` with a number or a nested item.
#[inline(always)]
fn with_item<T>(data: Slice<'_>, index: usize, then: impl FnOnce(View<'_>) -> Option<T>) -> Option<T> {
    let number = match data {
        Slice::Char8(_) | Slice::Char16(_) | Slice::Char32(_) => data.item(index),
        Slice::Bool(bits) => Array::from(bits.get(index)),
        Slice::I8(items) => Array::int(items[index].into()),
        Slice::I16(items) => Array::int(items[index].into()),
        Slice::I32(items) => Array::int(items[index].into()),
        Slice::I64(items) => Array::int(items[index]),
        Slice::Float(items) => Array::float(items[index]),
        _ => Array::NULL,
    };
    // This scalar is an allocation, so it is dropped.
    let complex = matches!(data, Slice::Complex(_)).then(|| data.item(index));
    let number = ManuallyDrop::new(number);
    then(if let Slice::Nested(items) = data { items[index].view() } else { complex.as_ref().unwrap_or(&number).view() })
}

fn looped<I: Number, F: Number>(
    in_integers: impl Fn(Call<'_, i64>, View<'_>, View<'_>) -> Option<I> + Sync,
    in_floats: impl Fn(Call<'_, f64>, View<'_>, View<'_>) -> Option<F> + Sync,
) -> impl Loop {
    move |rules: &Rules<'_>, [a, w]: [Slice<'_>; 2], [left, right]: [Range<usize>; 2], slots: &mut Slots<'_, f64>| {
        for offset in 0..left.len().max(right.len()) {
            let at = |run: &Range<usize>| run.start + offset.min(run.len() - 1);
            let call = |a: View<'_>, w: View<'_>| match in_integers(rules.call(), a, w) {
                Some(result) => Some(result.convert(rules.limits)),
                None => Some(in_floats(rules.call(), a, w)?.convert(rules.limits)),
            };
            let result = with_item(a, at(&left), |a| with_item(w, at(&right), |w| call(a, w)))?;
            slots.extend_checked(std::iter::once(result))?;
        }
        Some(())
    }
}

/// An operator on a dfn, which runs `fast` first.
struct Applied<F, L> {
    general: F,
    fast: L,
    is_outer: bool,
}

impl<F: Function, L: Loop> Function for Applied<F, L> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        apply(cx, &self.general, &self.fast, self.is_outer, None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        apply(cx, &self.general, &self.fast, self.is_outer, Some(a), w)
    }
}

macro_rules! operators {
    ($($apl:literal $name:ident $is_outer:literal)*) => {$(
        #[doc = concat!("`", $apl, "`, given `f` and its scalar versions. A monadic one ignores its left argument.")]
        pub fn $name<I: Number, F: Number>(
            general: impl Function,
            in_integers: impl Fn(Call<'_, i64>, View<'_>, View<'_>) -> Option<I> + Sync,
            in_floats: impl Fn(Call<'_, f64>, View<'_>, View<'_>) -> Option<F> + Sync,
        ) -> impl Function {
            Applied { general, fast: looped(in_integers, in_floats), is_outer: $is_outer }
        }
    )*};
}

operators!("f¨" each false "∘.f" outer true);

fn apply(
    cx: &Context,
    general: &dyn Function,
    fast: &dyn Loop,
    is_outer: bool,
    a: Option<Array>,
    w: Array,
) -> Result<Array> {
    match results(cx, fast, is_outer, a.as_ref().unwrap_or(&w), &w) {
        Some(results) => Ok(results),
        None if is_outer => op::Outer(general).call(cx, a, w),
        None => op::Each(general).call(cx, a, w),
    }
}

fn results(cx: &Context, fast: &dyn Loop, is_outer: bool, a: &Array, w: &Array) -> Option<Array> {
    let shape: Shape =
        if is_outer { a.shape().iter().chain(w.shape()).copied().collect() } else { conform("¨", a, w).ok()? };
    let (count, data) = (item_count(&shape).ok().filter(|&count| count > 0)?, [a.data(), w.data()]);
    let (settings, depth) = (cx.settings(), cx.depth.get());
    let work = |mut range: Range<usize>, slots: &mut Slots<'_, f64>| {
        // A part may run on another thread.
        Rules::enter(&Context { settings: settings.into(), depth: depth.into(), ..Context::new() }, |rules| {
            if !is_outer {
                return fast(rules, data, data.map(|side| if side.len() == 1 { 0..1 } else { range.clone() }), slots);
            }
            while !range.is_empty() {
                let (row, column) = (range.start / w.len(), range.start % w.len());
                let length = range.len().min(w.len() - column);
                fast(rules, data, [row..row + 1, column..column + length], slots)?;
                range.start += length;
            }
            Some(())
        })
    };
    let values = parallel::fill(count, count.div_ceil(PARTS).max(16), &work).ok()??;
    Some(Array::new(&shape, values).narrowed())
}

/// Takes items, right to left, into a total, unless a scalar version gives up.
type Steps<'a, N> = &'a dyn Fn(&Rules<'_>, &[N], N) -> Option<N>;

fn steps<N: Number + Flat, R: Number>(
    version: impl Fn(Call<'_, N>, View<'_>, View<'_>) -> Option<R>,
) -> impl Fn(&Rules<'_>, &[N], N) -> Option<N> {
    move |rules, items, total| {
        items.iter().try_rfold(total, |total, item| {
            let (a, w) = (ManuallyDrop::new(item.to_array()), ManuallyDrop::new(total.to_array()));
            let result = version(rules.call(), a.view(), w.view())?;
            let (total, has_failed) = result.convert(rules.limits);
            let would_be_wide = N::KIND.is_integer() && result.if_float().is_some_and(|value| !is_small(value));
            super::unless_failed(has_failed | would_be_wide, total)
        })
    }
}

struct Folding<F, I, R> {
    general: F,
    in_integers: I,
    in_floats: R,
}

impl<F, I, R> Function for Folding<F, I, R>
where
    F: Function,
    I: Fn(&Rules<'_>, &[i64], i64) -> Option<i64>,
    R: Fn(&Rules<'_>, &[f64], f64) -> Option<f64>,
{
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.general.dyadic(cx, a, w)
    }

    fn fold(&self, cx: &Context, fibre: Fibre<'_>) -> Option<Array> {
        fold(cx, &self.in_integers, &self.in_floats, fibre)
    }
}

/// The operand `f` of a reduction or a scan, given with its scalar versions.
pub fn folding<I: Number, F: Number>(
    general: impl Function,
    in_integers: impl Fn(Call<'_, i64>, View<'_>, View<'_>) -> Option<I>,
    in_floats: impl Fn(Call<'_, f64>, View<'_>, View<'_>) -> Option<F>,
) -> impl Function {
    Folding { general, in_integers: steps(in_integers), in_floats: steps(in_floats) }
}

fn fold(cx: &Context, in_integers: Steps<'_, i64>, in_floats: Steps<'_, f64>, fibre: Fibre<'_>) -> Option<Array> {
    fn run<N: Flat + Unboxed>(rules: &Rules<'_>, steps: Steps<'_, N>, fibre: Fibre<'_>) -> Option<Array> {
        let (mut room, mut end) = (StackBuffer::<4096>::new(), fibre.len - 1);
        let (room, mut total) = (room.blank::<N>(), N::from_item(&fibre.item(end)));
        while end > 0 {
            let start = end.saturating_sub(room.len());
            let items = &mut room[..end - start];
            match fibre.step {
                1 => fibre.data.read(fibre.start + start, items),
                _ => items
                    .iter_mut()
                    .zip(start..)
                    .for_each(|(slot, position)| *slot = N::from_item(&fibre.item(position))),
            }
            (total, end) = (steps(rules, items, total)?, start);
        }
        Some(total.boxed(rules.limits))
    }
    let kind = Some(fibre.data.kind()).filter(|&kind| kind <= crate::array::Kind::Float)?;
    // A wide integer becomes a float that the version refuses to read.
    Rules::enter(cx, |rules| {
        kind.is_integer().then(|| run(rules, in_integers, fibre)).flatten().or_else(|| run(rules, in_floats, fibre))
    })
}
