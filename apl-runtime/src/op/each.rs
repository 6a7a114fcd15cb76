//! Each, and Depth, which repeats it down to a given level of nesting.

use super::rank::three_numbers;
use super::results::{FEW, few_items, items_after};
use super::{Commute, Inverse, scalar_op, trial_prototype};
use crate::array::{Builtin, Draft, Indexer, Kind, ScalarOp, Slice, SliceMut, ambivalent};
use crate::base::memory;
use crate::prim::scalar::conform;
use crate::{Array, Context, Function, Result};

/// `f¨`
#[derive(Clone, Copy, Debug)]
pub struct Each<F>(pub F);

impl<F: Function> Function for Each<F> {
    ambivalent!(|self, cx, a, w| each(cx, &self.0, a, w));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        each(cx, &Inverse(&self.0), a, w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        each(cx, &Inverse(&Commute(&self.0 as &dyn Function)), Some(right), w)
    }
}

pub(super) fn each(cx: &Context, f: &dyn Function, mut a: Option<Array>, mut w: Array) -> Result<Array> {
    let is_pervasive = |op: ScalarOp| a.is_some() || !(op.is_predicate() || matches!(op, ScalarOp::And | ScalarOp::Or));
    if scalar_op(f).is_some_and(is_pervasive) {
        return f.call(cx, a, w);
    }
    if let (None, None, &[len @ 1..=FEW]) = (&a, f.builtin(), w.shape()) {
        let mut right = Supply::of(&mut w);
        return few_items(&[len], &mut |index| f.monadic(cx, right.item(index)));
    }
    let shape = conform("¨", a.as_ref().unwrap_or(&w), &w)?;
    if shape.contains(&0) {
        let fill = |side: &Array| if side.len() == 1 { Ok(side.item(0)) } else { side.fill() };
        return Ok(Array::empty(&shape, trial_prototype(f.call(cx, a.as_ref().map(fill).transpose()?, fill(&w)?))?));
    }
    match (&a, f.builtin(), w.data()) {
        (None, Some(Builtin::Tally), Slice::Nested(items)) if let Some(tallies) = tallies(&shape, items)? => {
            return Ok(tallies);
        }
        (None, Some(Builtin::Tally), _) if w.kind() != Kind::Nested => return Array::filled(&shape, &Array::int(1)),
        (None, Some(Builtin::Pick), Slice::Nested(items)) if cx.settings().migration < 2 => {
            return firsts(&shape, items);
        }
        _ => {}
    }
    let mut right = Supply::of(&mut w);
    match a.as_mut().map(Supply::of) {
        Some(mut left) if matches!(shape[..], [..=FEW]) => {
            few_items(&shape, &mut |index| f.dyadic(cx, left.item(index), right.item(index)))
        }

        Some(mut left) => {
            let mut call = |index| f.dyadic(cx, left.item(index), right.item(index));
            items_after(&shape, call(0), call)
        }
        None => {
            let mut call = |index| f.monadic(cx, right.item(index));
            items_after(&shape, call(0), call)
        }
    }
}

/// The items of an argument, each of which is asked for once.
enum Supply<'a> {
    /// Nothing else has them, so the operand may change them in place.
    Moved(&'a mut [Array]),
    Nested(&'a [Array]),
    Flat(Indexer<'a>),
    Repeated(Array),
}

impl<'a> Supply<'a> {
    #[inline]
    fn of(argument: &'a mut Array) -> Self {
        if argument.len() == 1 {
            return Self::Repeated(argument.item(0));
        }
        if argument.kind() == Kind::Nested && argument.is_unique() {
            return Self::Moved(if let Some(SliceMut::Nested(items)) = argument.data_mut() { items } else { &mut [] });
        }
        match argument.data() {
            Slice::Nested(items) => Self::Nested(items),
            _ => Self::Flat(argument.indexer()),
        }
    }

    #[inline(always)]
    fn item(&mut self, index: usize) -> Array {
        match self {
            Self::Moved(items) => std::mem::replace(&mut items[index], Array::NULL),
            Self::Nested(items) => items[index].clone(),
            Self::Flat(items) => items.get(index).unwrap_or(Array::NULL),
            Self::Repeated(item) => item.clone(),
        }
    }
}

/// `≢¨`, unless a tally needs more than 32 bits.
fn tallies(shape: &[usize], items: &[Array]) -> Result<Option<Array>> {
    if let (Some(tallies), [_, ..]) = ([0; FEW].get_mut(..items.len()), shape) {
        tallies.iter_mut().zip(items).for_each(|(slot, item)| *slot = item.tally() as i64);
        return Ok(Array::of_few_ints(shape, tallies));
    }
    let (mut draft, mut all) = (Draft::new(Kind::I32, shape)?, 0);
    for (slot, item) in draft.items::<i32>().iter_mut().zip(items) {
        all |= item.tally();
        *slot = item.tally() as i32;
    }
    let kind = Kind::of_indices(all);
    (kind <= Kind::I32).then(|| draft.finish().stored_as(kind)).transpose()
}

/// `⊃¨`. Vectors that are all stored alike, as words are, give their first bytes.
fn firsts(shape: &[usize], items: &[Array]) -> Result<Array> {
    let kind = items[0].kind();
    if kind.bits() == 8 {
        let mut draft = Draft::new(kind, shape)?;
        let first = |item: &Array| item.data().raw::<u8>().first().copied().filter(|_| item.kind() == kind);
        if draft.items().iter_mut().zip(items).all(|(slot, item)| first(item).map(|byte| *slot = byte).is_some()) {
            return Ok(draft.finish());
        }
    }
    let mut call = |index: usize| Ok(items[index].first());
    super::as_items(shape, &mut call)
}

/// `f⍥k`: `f` on the parts of depth at most `k`, or `-k` levels down if `k` is negative.
#[derive(Clone, Debug)]
pub struct Depth<F>(pub F, pub Array);

impl<F: Function> Function for Depth<F> {
    ambivalent!(|self, cx, a, w| at_depth(cx, &self.0, &self.1, a, w));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        at_depth(cx, &Inverse(&self.0), &self.1, a, w)
    }
}

fn at_depth(cx: &Context, f: &dyn Function, depths: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    let [monadic, left, right] = three_numbers(depths, "the right operand of ⍥")?;
    Descent { f, left, right: if a.is_some() { right } else { monadic } }.call(cx, a, w)
}

struct Descent<'a> {
    f: &'a dyn Function,
    left: i64,
    right: i64,
}

impl Function for Descent<'_> {
    ambivalent!(|self, cx, a, w| memory::unless_abandoned(|| {
        let has_arrived = |side: &Array, limit: i64| !is_deeper(side, limit.max(0));
        if has_arrived(&w, self.right) && a.as_ref().is_none_or(|a| has_arrived(a, self.left)) {
            return self.f.call(cx, a, w);
        }
        let step = |side: Array, limit: i64| match limit {
            _ if has_arrived(&side, limit) => (side.enclose(), i64::MAX),
            -1 => (side, i64::MAX),
            _ => (side, limit + i64::from(limit < 0)),
        };
        let (a, left) = a.map(|a| step(a, self.left)).unzip();
        let (w, right) = step(w, self.right);
        memory::with_stack(|| each(cx, &Descent { f: self.f, left: left.unwrap_or(0), right }, a, w))
    }));
}

fn is_deeper(w: &Array, limit: i64) -> bool {
    match limit {
        _ if w.as_scalar().is_some() => false,
        0 => true,
        i64::MAX => false,
        _ if w.is_simple() => false,
        _ if w.is_empty() => memory::with_stack_or(false, || is_deeper(&w.prototype(), limit - 1)),
        _ => memory::with_stack_or(false, || w.items().any(|item| is_deeper(&item, limit - 1))),
    }
}
