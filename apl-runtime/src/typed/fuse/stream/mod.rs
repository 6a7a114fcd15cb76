//! Producers: arrays whose items a kernel makes as it needs them.

mod steps;

pub use steps::{
    columns, drop, earlier, gathered, iota, later, left_along, right_along, rotate, rotate_first, rows, scan,
};

use super::node::Limits;
use super::view::{Origin, View};
use crate::array::integer::is_in_wide_range;
use crate::array::moves::{Cells, moved};
use crate::array::{Draft, Kind, ScalarOp, Shape, each_integer, item_count};
use crate::base::simd::{every, math, vectorised};
use crate::prim::arithmetic::{max, min, plus};
use crate::typed::Argument;
use crate::{Array, Context, Function, Result, op, prim};
use std::ops::Range;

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
    /// The items of a vector of floats at indices, which are in range and count from this origin.
    Gathered(Box<[Array; 2]>, i64),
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

    pub(crate) fn shape(&self) -> &[usize] {
        match &self.0 {
            Producer::Stored(_) | Producer::Host(_) => self.view().shape(),
            Producer::Iota { shape, .. } => shape,
            Producer::Moved(moved) => &moved.shape,
            Producer::Gathered(sides, _) => sides[1].shape(),
            Producer::Running(source, _) => source.shape(),
        }
    }

    pub(super) fn kind(&self) -> Kind {
        match &self.0 {
            Producer::Stored(_) | Producer::Host(_) => self.view().kind(),
            Producer::Iota { shape, .. } => Kind::of_indices(shape[0]),
            Producer::Moved(moved) => moved.source.kind(),
            Producer::Gathered(..) => Kind::Float,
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
                op::Scan(prim::scalar::DynamicScalar(*function)).monadic(&Context::new(), source.array()?)
            }
            _ => self.part(0..item_count(self.shape())?, self.shape()),
        }
    }

    pub(super) fn part(&self, range: Range<usize>, shape: &[usize]) -> Result<Array> {
        match &self.0 {
            Producer::Iota { origin, .. } => prim::mixed::consecutive(range.start as i64 + origin, range.len()),
            Producer::Gathered(sides, origin) => {
                let indices = sides[1].shared_part(range.start, &[range.len()])?;
                moved(&sides[0], shape, |mover| mover.gather(0, Cells::of(indices.data(), *origin, sides[0].len(), 1)))
            }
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
            Producer::Gathered(sides, origin) => {
                let (items, slots) = (sides[0].data().raw::<f64>(), buffer.iter_mut());
                each_integer!(Slice, sides[1].data(), |indices| {
                    slots.zip(&indices[start..]).for_each(|(slot, &index)| *slot = items[(Into::<i64>::into(index) - origin) as usize])
                }, _ => return None);
            }
            Producer::Running(source, function) => {
                source.read(start, buffer, limits, &mut 0.0)?;
                return scan_block(*function, source.kind(), buffer, (start > 0).then_some(*carry), limits)
                    .map(|last| *carry = last);
            }
        }
        Some(())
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
    crate::base::simd::all_finite(block).then_some(())?;
    let last = match function {
        ScalarOp::Max => scan_exactly(block, carry.unwrap_or(f64::MIN), max::unchecked),
        ScalarOp::Min => scan_exactly(block, carry.unwrap_or(f64::MAX), min::unchecked),
        _ => scan(block, carry.unwrap_or(0.0), plus::unchecked),
    };
    let is_exact = match kind {
        Kind::Float => function != ScalarOp::Plus || every(block, |total| !is_in_wide_range(total)),
        _ => every(block, |total| total.abs() < limits.exact_below),
    };
    is_exact.then_some(last)
}
