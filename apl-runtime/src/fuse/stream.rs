//! Producers: arrays whose items a kernel makes as it needs them.
//!
//! Each constructor raises the errors of its primitive, and stores that primitive's result for any arguments that it
//! has no rule for.

use super::node::Limits;
use super::view::{Origin, View};
use crate::array::integer::is_in_wide_range;
use crate::array::{Draft, Kind, Shape, item_count};
use crate::host::Argument;
use crate::prim::scalar::real::{larger, smaller};
use crate::prim::{self, Builtin, ScalarOp};
use crate::simd::{every, math, vectorised};
use crate::{Array, Context, Function, Result, memory, op};
use std::ops::Range;

/// Shorter arrays are quicker to make whole.
const FEWEST_ITEMS: usize = 64;
const MOST_WIDENED: usize = 1 << 14;

/// An array that may not have been made yet.
#[derive(Clone)]
pub struct Stream<'a>(Producer<'a>);

#[derive(Clone)]
enum Producer<'a> {
    Stored(Array),
    Host(View<'a>),
    Iota {
        shape: [usize; 1],
        origin: i64,
    },
    Moved(Box<Moved<'a>>),
    /// A scan of a vector.
    Running(Box<Stream<'a>>, ScalarOp),
}

/// The items of `source` in other places.
#[derive(Clone)]
struct Moved<'a> {
    source: Stream<'a>,
    shape: Shape,
    route: Route,
    /// A short source that is read again and again, as floats.
    floats: Option<Vec<f64>>,
}

#[derive(Clone, Copy)]
enum Route {
    /// Each item so many times.
    Repeated(usize),
    /// Each `period` items come from a block of the source, starting at `offset` and wrapping round at `block`.
    /// Those blocks lie `stride` apart.
    Shifted { period: usize, offset: usize, block: usize, stride: usize },
}

impl Route {
    /// Where item `index` comes from, and how many items from it on lie in a row there, or repeat it.
    #[inline]
    fn run(self, index: usize) -> (usize, usize) {
        match self {
            Self::Repeated(times) => (index / times, times - index % times),
            Self::Shifted { period, offset, block, stride } => {
                let (start, position) = (index / period * stride, index % period);
                let within = if position + offset < block { position + offset } else { position + offset - block };
                (start + within, (period - position).min(block - within))
            }
        }
    }

    /// The runs that make up `range`.
    fn runs(self, mut range: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        std::iter::from_fn(move || {
            let (start, length) = (!range.is_empty()).then(|| self.run(range.start))?;
            let length = length.min(range.len());
            range.start += length;
            Some((start, length))
        })
    }
}

impl From<Array> for Stream<'_> {
    fn from(array: Array) -> Self {
        Self(Producer::Stored(array))
    }
}

impl<'a> From<&'a Argument<'_>> for Stream<'a> {
    fn from(argument: &'a Argument<'_>) -> Self {
        Self(Producer::Host(argument.view()))
    }
}

impl<'a> Stream<'a> {
    /// The stream as a kernel's input.
    pub fn view(&self) -> View<'_> {
        match &self.0 {
            Producer::Stored(array) => array.view(),
            Producer::Host(view) => *view,
            _ => View(Origin::Stream(self)),
        }
    }

    pub(super) fn shape(&self) -> &[usize] {
        match &self.0 {
            Producer::Stored(_) | Producer::Host(_) => self.view().shape(),
            Producer::Iota { shape, .. } => shape,
            Producer::Moved(moved) => &moved.shape,
            Producer::Running(source, _) => source.shape(),
        }
    }

    pub(super) fn kind(&self) -> Kind {
        match &self.0 {
            Producer::Stored(_) | Producer::Host(_) => self.view().kind(),
            Producer::Iota { shape, .. } => Kind::of_indices(shape[0]),
            Producer::Moved(moved) => moved.source.kind(),
            Producer::Running(source, _) => source.kind(),
        }
    }

    /// Whether it must be read in order, from the start.
    pub(super) fn is_sequential(&self) -> bool {
        matches!(self.0, Producer::Running(..))
    }

    pub(super) fn array(&self) -> Result<Array> {
        match &self.0 {
            Producer::Stored(_) | Producer::Host(_) => self.view().array(),
            Producer::Running(source, function) => {
                op::Scan(prim::scalar::Chosen(*function)).monadic(&Context::new(), source.array()?)
            }
            _ => self.part(0..item_count(self.shape())?, self.shape()),
        }
    }

    pub(super) fn part(&self, range: Range<usize>, shape: &[usize]) -> Result<Array> {
        match &self.0 {
            Producer::Iota { origin, .. } => prim::mixed::consecutive(range.start as i64 + origin, range.len()),
            Producer::Moved(moved) => {
                let source = moved.source.array()?;
                if let (Route::Shifted { .. }, (start, length)) = (moved.route, moved.route.run(range.start))
                    && length >= range.len()
                {
                    return source.shared_part(start, shape);
                }
                let (mut draft, mut at) = (Draft::new(source.storage_kind(), shape)?, 0);
                let mut items = draft.data();
                for (start, length) in moved.route.runs(range) {
                    match moved.route {
                        Route::Repeated(_) => items.fill(at..at + length, &source.item(start)),
                        Route::Shifted { .. } => items.write(at, source.data(), start..start + length),
                    }
                    at += length;
                }
                Ok(draft.finish())
            }
            _ => self.array()?.view().part(range, shape),
        }
    }

    /// Whether [`Self::part`] takes time in proportion to the part alone.
    pub(super) fn has_cheap_parts(&self) -> bool {
        match &self.0 {
            Producer::Moved(moved) => moved.source.view().data().is_some(),
            _ => !self.is_sequential(),
        }
    }

    pub(super) fn floats(&self, range: Range<usize>) -> Option<&[f64]> {
        let Producer::Moved(moved) = &self.0 else { return None };
        let (start, length) = matches!(moved.route, Route::Shifted { .. }).then(|| moved.route.run(range.start))?;
        let range = (length >= range.len()).then_some(start..start + range.len())?;
        moved
            .floats
            .as_ref()
            .map_or_else(|| moved.source.view().floats(range.clone()), |floats| floats.get(range.clone()))
    }

    pub(super) fn read(&self, start: usize, mut buffer: &mut [f64], limits: Limits, carry: &mut f64) -> Option<()> {
        match &self.0 {
            Producer::Stored(_) | Producer::Host(_) => self.view().read(start, buffer, limits, carry)?,
            Producer::Iota { origin, .. } => {
                let indices = buffer.iter_mut().zip(start as i64 + origin..);
                vectorised(|| indices.for_each(|(slot, index)| *slot = math::to_float(index)));
            }
            Producer::Moved(moved) => {
                if let (Route::Repeated(_), (item, length)) = (moved.route, moved.route.run(start)) {
                    // The carry says which item, counted from 1, fills the buffer already.
                    let filler = if length >= buffer.len() { item as f64 + 1.0 } else { 0.0 };
                    if std::mem::replace(carry, filler) == filler && filler > 0.0 {
                        return Some(());
                    }
                }
                for (start, length) in moved.route.runs(start..start + buffer.len()) {
                    let run = buffer.split_off_mut(..length)?;
                    let repeats = matches!(moved.route, Route::Repeated(_));
                    let (read, rest) = run.split_at_mut(if repeats { 1 } else { length });
                    moved.source.read(start, read, limits, &mut 0.0)?;
                    vectorised(|| rest.fill(read[0]));
                }
            }
            Producer::Running(source, function) => {
                source.read(start, buffer, limits, &mut 0.0)?;
                return scan_block(*function, source.kind(), buffer, (start > 0).then_some(*carry), limits)
                    .map(|last| *carry = last);
            }
        }
        Some(())
    }

    fn moved(self, shape: Shape, route: Route) -> Result<Self> {
        Ok(Self(Producer::Moved(Moved { source: self.settled()?, shape, route, floats: None }.into())))
    }

    /// A stream that can be read in any order.
    fn settled(self) -> Result<Self> {
        if self.is_sequential() { self.array().map(Self::from) } else { Ok(self) }
    }

    fn is_long(&self) -> bool {
        item_count(self.shape()).is_ok_and(|count| count >= FEWEST_ITEMS)
    }

    /// `length` positions of an axis from `start` on, wrapping round at its end.
    fn along(self, axis: usize, start: usize, length: usize) -> Result<Self> {
        let mut shape = Shape::from_slice(self.shape());
        let inner = item_count(&shape[axis + 1..])?;
        let block = std::mem::replace(&mut shape[axis], length) * inner;
        self.moved(shape, Route::Shifted { period: length * inner, offset: start * inner, block, stride: block })
    }
}

/// Scans a block in place, after `carry`, and gives its last result.
fn scan_block(function: ScalarOp, kind: Kind, block: &mut [f64], carry: Option<f64>, limits: Limits) -> Option<f64> {
    fn scan(block: &mut [f64], start: f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
        block.iter_mut().fold(start, |total, item| {
            *item = combine(total, *item);
            *item
        })
    }
    /// Two items at a time halves the chain of operations that must wait for one another.
    fn scan_exactly(block: &mut [f64], start: f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
        let (pairs, rest) = block.as_chunks_mut();
        let total = pairs.iter_mut().fold(start, |total, [first, second]| {
            (*first, *second) = (combine(total, *first), combine(total, combine(*first, *second)));
            *second
        });
        scan(rest, total, combine)
    }
    // A maximum or minimum would pass over NaN.
    crate::simd::all_finite(block).then_some(())?;
    let last = match function {
        ScalarOp::Max => scan_exactly(block, carry.unwrap_or(f64::MIN), larger),
        ScalarOp::Min => scan_exactly(block, carry.unwrap_or(f64::MAX), smaller),
        _ => scan(block, carry.unwrap_or(0.0), |total, item| total + item),
    };
    let is_exact = match kind {
        Kind::Float => function != ScalarOp::Plus || every(block, |total| !is_in_wide_range(total)),
        _ => every(block, |total| total.abs() < limits.exact_below),
    };
    is_exact.then_some(last)
}

/// The value of a scalar integer.
fn amount(a: &Array) -> Option<i64> {
    a.as_scalar()?.to_int()
}

/// `⍳w`
pub fn iota<'a>(cx: &Context, w: Array) -> Result<Stream<'a>> {
    // Beyond this no array could hold them, and the primitive says so at once.
    const MOST_INDICES: usize = u32::MAX as usize;
    match amount(&w).and_then(|count| usize::try_from(count).ok()) {
        Some(count @ FEWEST_ITEMS..MOST_INDICES) => Ok(Stream(Producer::Iota { shape: [count], origin: cx.origin() })),
        _ => prim::Iota.monadic(cx, w).map(Stream::from),
    }
}

fn rotated<'a>(cx: &Context, function: &dyn Function, axis: usize, a: Array, w: Stream<'a>) -> Result<Stream<'a>> {
    match (amount(&a), w.is_long().then(|| w.shape()[axis])) {
        (Some(amount), Some(length)) => w.along(axis, amount.rem_euclid(length as i64) as usize, length),
        _ => function.dyadic(cx, a, w.array()?).map(Stream::from),
    }
}

/// `a⌽w`
pub fn rotate<'a>(cx: &Context, a: Array, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    let w = w.into();
    rotated(cx, &prim::Rotate, w.shape().len().saturating_sub(1), a, w)
}

/// `a⊖w`
pub fn rotate_first<'a>(cx: &Context, a: Array, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    rotated(cx, &prim::RotateFirst, 0, a, w.into())
}

/// `a↓w`
pub fn drop<'a>(cx: &Context, a: Array, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    let w = w.into();
    match (amount(&a), w.is_long().then(|| w.shape()[0])) {
        (Some(amount), Some(length)) if amount.unsigned_abs() < length as u64 => {
            w.along(0, amount.max(0) as usize, length - amount.unsigned_abs() as usize)
        }
        _ => prim::Drop.dyadic(cx, a, w.array()?).map(Stream::from),
    }
}

fn neighbours<'a>(cx: &Context, side: &dyn Function, start: usize, w: Stream<'a>) -> Result<Stream<'a>> {
    match *w.shape() {
        [ref frame @ .., length @ (2..)] if w.is_long() => {
            let axis = frame.len();
            w.along(axis, start, length - 1)
        }
        _ => op::Reduce(side).dyadic(cx, Array::int(2), w.array()?).map(Stream::from),
    }
}

/// `2⊣/w`: the left arguments of `f` in `2 f/w`.
pub fn earlier<'a>(cx: &Context, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    neighbours(cx, &prim::Left, 0, w.into())
}

/// `2⊢/w`: the right arguments of `f` in `2 f/w`.
pub fn later<'a>(cx: &Context, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    neighbours(cx, &prim::Right, 1, w.into())
}

fn outer<'a>(cx: &Context, a: Stream<'a>, w: Stream<'a>, is_left: bool) -> Result<Stream<'a>> {
    let shape: Shape = a.shape().iter().chain(w.shape()).copied().collect();
    let (count, row) = (item_count(&shape)?, item_count(w.shape())?);
    // Nothing may be allocated for the items, so a product that could never be finished is refused here.
    memory::require_addressable(count)?;
    // A side is small beside the product, and can be cut into pieces only if it is stored.
    let stored =
        |side: Stream<'a>| if side.view().data().is_some() { Ok(side) } else { side.array().map(Stream::from) };
    match is_left {
        _ if count == 0 => op::Outer(prim::NotEqual).dyadic(cx, a.array()?, w.array()?).map(Stream::from),
        _ if shape.is_empty() => Ok(if is_left { a } else { w }),
        true => stored(a)?.moved(shape, Route::Repeated(row)),
        false => {
            let mut floats = (w.kind() <= Kind::I64 && row <= MOST_WIDENED).then(|| vec![0.0; row]);
            floats.take_if(|floats| w.read(0, floats, Limits::of(cx), &mut 0.0).is_none());
            let route = Route::Shifted { period: row, offset: 0, block: row, stride: 0 };
            Ok(Stream(Producer::Moved(Moved { source: stored(w)?, shape, route, floats }.into())))
        }
    }
}

/// `a∘.⊣w`: the left arguments of `f` in `a∘.f w`.
pub fn rows<'a>(cx: &Context, a: impl Into<Stream<'a>>, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    outer(cx, a.into(), w.into(), true)
}

/// `a∘.⊢w`: the right arguments of `f` in `a∘.f w`.
pub fn columns<'a>(cx: &Context, a: impl Into<Stream<'a>>, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    outer(cx, a.into(), w.into(), false)
}

/// `a⊣⍤0⍤0 1⊢w`: each item of `a` for all of a row of `w`, which is not empty.
pub fn spread<'a>(_: &Context, a: impl Into<Stream<'a>>, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    let (a, w) = (a.into(), w.into());
    match w.shape() {
        [_, .., row] if !a.shape().is_empty() => a.moved(w.shape().into(), Route::Repeated(*row)),
        _ => Ok(a),
    }
}

/// `function\w`
pub fn scan<'a>(cx: &Context, function: impl Function, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    let w = w.into();
    match function.builtin() {
        Some(Builtin::Scalar(op @ (ScalarOp::Plus | ScalarOp::Min | ScalarOp::Max)))
            if w.shape().len() == 1
                && w.is_long()
                && !w.is_sequential()
                && matches!(w.kind(), Kind::I64 | Kind::Float) =>
        {
            Ok(Stream(Producer::Running(w.into(), op)))
        }
        _ => op::Scan(function).monadic(cx, w.array()?).map(Stream::from),
    }
}
