//! Stencil. The argument is padded once, and each window is then a few runs of it.

use super::{as_cells, filled, mix_none};
use crate::array::{Draft, Kind, Shape, item_count, shape_text, with_width};
use crate::base::memory;
use crate::prim::Take;
use crate::{Array, Context, Error, Function, Result};
use smallvec::SmallVec;

/// `f⌺g`
#[derive(Clone, Debug)]
pub struct Stencil<F>(pub F, pub Array);

impl<F: Function> Function for Stencil<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        stencil(cx, &self.0, &self.1, w)
    }
}

/// How the window moves along one axis.
struct Travel {
    length: usize,
    size: usize,
    step: usize,
}

impl Travel {
    fn stops(&self) -> usize {
        self.length.saturating_sub(1 - self.size % 2).div_ceil(self.step)
    }

    /// How much fill comes before the array.
    fn margin(&self) -> usize {
        (self.size - 1) / 2
    }

    /// The fill items that lead the window at `stop`, or minus the number that trail it.
    fn padding(&self, stop: usize) -> i64 {
        let start = (stop * self.step) as i64 - self.margin() as i64;
        if start < 0 { -start } else { (self.length as i64 - start - self.size as i64).min(0) }
    }
}

/// Where the windows lie.
pub(crate) struct Placements {
    travels: SmallVec<[Travel; 3]>,
    window: Shape,
}

impl Placements {
    pub fn new(operand: &Array, w: &Array) -> Result<Self> {
        let axes = operand.shape().last().copied().unwrap_or(1);
        let misfit = || {
            format!(
                "⌺ cannot use an operand of shape {} on shape {}",
                shape_text(operand.shape()),
                shape_text(w.shape())
            )
        };
        if operand.rank() > 2 {
            return Err(Error::rank(misfit()));
        }
        if axes > w.rank() || (operand.rank() == 2 && !matches!(operand.tally(), 1 | 2)) {
            return Err(Error::length(misfit()));
        }
        let numbers = operand.to_ints("the right operand of ⌺")?;
        if numbers.iter().any(|&number| number < 1) {
            return Err(Error::domain("the sizes and movements of ⌺ must be positive"));
        }
        let number = |index: usize| numbers.get(index).map_or(1, |&number| number as usize);
        let window: Shape = (0..axes).map(number).chain(w.shape()[axes..].iter().copied()).collect();
        let travel = |axis: usize| Travel { length: w.shape()[axis], size: window[axis], step: number(axes + axis) };
        Ok(Self { travels: (0..axes).map(travel).collect(), window })
    }

    pub fn frame(&self) -> Shape {
        self.travels.iter().map(Travel::stops).collect()
    }

    pub fn window_size(&self) -> Result<usize> {
        item_count(&self.window)
    }

    /// The windows of `w`, which is not empty.
    pub fn windows(&self, cx: &Context, w: &Array) -> Result<Windows<'_>> {
        let pad = |array: Array, length: fn(&Travel) -> i64| {
            Take.dyadic(cx, Array::ints(&self.travels.iter().map(length).collect::<SmallVec<[_; 3]>>()), array)
        };
        memory::require_addressable(self.window_size()?)?;
        let padded = pad(w.clone(), |travel| -((travel.length + travel.margin()) as i64))?;
        let padded = pad(padded, |travel| (travel.length + 2 * travel.margin()) as i64)?;
        let strides: Shape = (1..=self.travels.len()).map(|axis| padded.shape()[axis..].iter().product()).collect();
        let leading = self.travels.len().saturating_sub(1);
        let mut runs = vec![0];
        for (travel, &stride) in self.travels[..leading].iter().zip(&strides) {
            let starts = runs.iter().flat_map(|&start| (0..travel.size).map(move |at| start + at * stride));
            runs = memory::collect(runs.len() * travel.size, starts)?;
        }
        let (frame, run) = (self.frame(), self.window[leading..].iter().product());
        Ok(Windows { placements: self, padded, frame, strides, runs, run })
    }
}

pub(crate) struct Windows<'a> {
    placements: &'a Placements,
    padded: Array,
    frame: Shape,
    strides: Shape,
    /// Where each run of a window starts, from the window's own start, and how long they all are.
    runs: Vec<usize>,
    run: usize,
}

/// Moves to the next window in row-major order.
#[inline]
fn advance(stops: &mut [usize], frame: &[usize]) {
    for (stop, &length) in stops.iter_mut().zip(frame).rev() {
        *stop += 1;
        if *stop < length {
            return;
        }
        *stop = 0;
    }
}

impl Windows<'_> {
    /// `count` windows from the `first` on, as major cells.
    pub fn band(&self, mut first: usize, count: usize) -> Result<Array> {
        let mut stops = self.frame.clone();
        stops.iter_mut().rev().for_each(|stop| (*stop, first) = (first % *stop, first / *stop));
        self.copied(&mut stops, count, &[count].iter().chain(&self.placements.window).copied().collect::<Shape>())
    }

    /// An array of `shape` that holds `count` windows from `stops` on, which move past them.
    fn copied(&self, stops: &mut [usize], count: usize, shape: &[usize]) -> Result<Array> {
        let (data, kind, run) = (self.padded.data(), self.padded.kind(), self.run);
        let (mut draft, mut at) = (Draft::new(kind, shape)?, 0);
        if kind == Kind::Bool || kind == Kind::Nested {
            let mut out = draft.data();
            self.each_run(stops, count, |start| {
                out.write(at, data, start..start + run);
                at += run;
            });
            return Ok(draft.finish());
        }
        with_width!(kind, |Width| {
            let (items, out) = (data.raw::<Width>(), draft.items::<Width>());
            self.each_run(stops, count, move |start| {
                // A copy of a fixed size is quicker, and what it writes beyond the run is overwritten.
                match (out[at..].first_chunk_mut::<8>(), items[start..].first_chunk()) {
                    (Some(slots), Some(items)) if run <= 8 => *slots = *items,
                    _ => out[at..][..run].copy_from_slice(&items[start..][..run]),
                }
                at += run;
            })
        });
        Ok(draft.finish())
    }

    /// Gives `visit` the start of each run of `count` windows, a row of windows at a time.
    #[inline(always)]
    fn each_run(&self, stops: &mut [usize], mut count: usize, mut visit: impl FnMut(usize)) {
        let (travels, strides, runs) = (&self.placements.travels[..], &self.strides[..], &self.runs[..]);
        let Some(last) = stops.len().checked_sub(1) else { return visit(0) };
        while count > 0 {
            let places = stops.iter().zip(travels).zip(strides);
            let first: usize = places.map(|((stop, travel), stride)| stop * travel.step * stride).sum();
            let taken = count.min(self.frame[last] - stops[last]);
            for corner in (0..taken).map(|at| first + at * travels[last].step * strides[last]) {
                for offset in runs {
                    visit(corner + offset);
                }
            }
            (stops[last], count) = (stops[last] + taken - 1, count - taken);
            advance(stops, &self.frame);
        }
    }
}

fn stencil(cx: &Context, f: &dyn Function, operand: &Array, w: Array) -> Result<Array> {
    let placements = Placements::new(operand, &w)?;
    let (frame, Placements { travels, window }) = (placements.frame(), &placements);
    let unpadded = Array::ints(&[0; crate::array::MAX_RANK][..travels.len()]);
    if item_count(&frame)? == 0 {
        return mix_none(&frame, f.dyadic(cx, unpadded, filled(window, w.fill()?)?));
    }
    let windows = (!w.is_empty()).then(|| placements.windows(cx, &w)).transpose()?;
    let mut stops = Shape::from_elem(0, frame.len());
    as_cells(&frame, &mut |_| {
        let paddings = travels.iter().zip(&stops).map(|(travel, &stop)| travel.padding(stop));
        let padding = if paddings.clone().all(|padding| padding == 0) {
            unpadded.clone()
        } else {
            Array::ints(&paddings.collect::<SmallVec<[_; 3]>>())
        };
        let Some(windows) = &windows else {
            advance(&mut stops, &frame);
            return f.dyadic(cx, padding, w.without_items(window)?);
        };
        f.dyadic(cx, padding, windows.copied(&mut stops, 1, window)?)
    })
}
