//! Stencil with an operand that is arithmetic on fixed items and totals of its window, or that has been lifted.

use super::stencil::reduced;
use crate::array::{Draft, Kind, Shape};
use crate::op::{self, Placements};
use crate::prim::Take;
use crate::typed::in_bands;
use crate::{Array, Context, Error, Function, Result};

/// How many items of windows are made at a time.
const BAND_ITEMS: usize = 1 << 15;

/// `f⌺sizes`: a function of the whole argument, `f` and `sizes`.
#[derive(Clone, Debug)]
pub struct Shiftwise<W, F>(pub W, pub F, pub Array);

/// `f⌺sizes`: `f` as lifted to many windows, `f` and `sizes`.
#[derive(Clone, Debug)]
pub struct Windowwise<W, F>(pub W, pub F, pub Array);

/// `{⍺⌷⍵}⌺sizes`, which only has to work for flat arrays and windows that span every axis.
#[derive(Clone, Debug)]
pub struct WindowItem(pub Array);

/// `{f/,⍵}⌺sizes`, which only has to work where a loop covers it.
#[derive(Clone, Debug)]
pub struct WindowTotal<F>(pub F, pub Array);

fn is_flat(w: &Array) -> bool {
    w.kind() != Kind::Nested && !w.is_empty()
}

impl<W: Function, F: Function> Function for Shiftwise<W, F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        let results = is_flat(&w).then(|| self.0.monadic(cx, w.clone()).ok()).flatten();
        results.map_or_else(|| op::Stencil(&self.1, self.2.clone()).monadic(cx, w), Ok)
    }
}

impl<W: Function, F: Function> Function for Windowwise<W, F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        on_windows(cx, &self.0, &self.2, &w).map_or_else(|| op::Stencil(&self.1, self.2.clone()).monadic(cx, w), Ok)
    }
}

fn on_windows(cx: &Context, lifted: &dyn Function, sizes: &Array, w: &Array) -> Option<Array> {
    let placements = Placements::new(sizes, w).ok().filter(|_| is_flat(w))?;
    let band = Some(BAND_ITEMS / placements.window_size().ok()?).filter(|&band| band >= 32)?;
    let windows = placements.windows(cx, w).ok()?;
    in_bands(&placements.frame(), band, &mut |start, count| lifted.monadic(cx, windows.band(start, count)?))
}

fn declined() -> Error {
    Error::nonce("these windows must be made one at a time")
}

impl<F: Function> Function for WindowTotal<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        reduced(cx, self.0.builtin(), &self.1, &w).ok_or_else(declined)
    }
}

impl Function for WindowItem {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        let (sizes, indices) = (self.0.to_ints("the sizes")?, a.to_ints("an index")?);
        if self.0.rank() > 1 || sizes.len() != w.rank() || indices.len() != w.rank() {
            return Err(declined());
        }
        let (mut offsets, mut stops) = (Vec::new(), Vec::new());
        for ((&size, &index), &length) in sizes.iter().zip(&*indices).zip(w.shape()) {
            let position = Some(index.saturating_sub(cx.origin())).filter(|position| (0..size).contains(position));
            offsets.push(position.ok_or_else(declined)? - (size - 1) / 2);
            stops.push(Some(length as i64 - (1 - size % 2)).filter(|&stops| stops > 0).ok_or_else(declined)?);
        }
        let items = shifted(w, &offsets)?;
        if sizes.iter().all(|size| size % 2 == 1) { Ok(items) } else { Take.dyadic(cx, Array::ints(&stops), items) }
    }
}

/// Each item's neighbour at `offsets`, or fill. The ravel moves as one, and then what has crossed an edge is covered.
fn shifted(w: Array, offsets: &[i64]) -> Result<Array> {
    let (len, fill, shape) = (w.len(), w.fill()?, Shape::from_slice(w.shape()));
    if offsets.iter().all(|&offset| offset == 0) {
        return Ok(w);
    }
    if offsets.iter().zip(&shape).any(|(offset, &length)| offset.unsigned_abs() >= length as u64) {
        return Array::filled(&shape, &fill);
    }
    let distance = offsets.iter().zip(&shape).fold(0, |distance, (offset, &length)| distance * length as i64 + offset);
    let (mut draft, mut block) = (Draft::new(w.kind(), &shape)?, len);
    let (mut out, to, from) = (draft.data(), (-distance).max(0) as usize, distance.max(0) as usize);
    out.write(to, w.data(), from..len - to);
    for (&offset, &length) in offsets.iter().zip(&shape) {
        let covered = offset.unsigned_abs() as usize * (block / length);
        let starts = (if offset < 0 { 0 } else { block - covered }..len).step_by(block);
        starts.take_while(|_| covered > 0).for_each(|start| out.fill(start..start + covered, &fill));
        block /= length;
    }
    Ok(draft.finish())
}
