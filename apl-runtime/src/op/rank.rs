//! Rank.

use super::cells::at_once;
use super::{Commute, Inverse, as_cells, filled, mix_none, scalar_op};
use crate::array::{Cells, Kind, Shape, ambivalent, item_count, shape_text};
use crate::{Array, Context, Error, Function, Result};

/// `f⍤k`
#[derive(Clone, Debug)]
pub struct Rank<F>(pub F, pub Array);

impl<F: Function> Function for Rank<F> {
    ambivalent!(|self, cx, a, w| on_cells(cx, &self.0, &self.1, a, w));
    fn on_cells(&self, cx: &Context, a: Option<Cells<'_>>, w: Cells<'_>) -> Option<Array> {
        on_inner_cells(cx, &self.0, &self.1, a, w)
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        on_cells(cx, &Inverse(&self.0), &self.1, a, w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        on_cells(cx, &Commute(Inverse(&Commute(&self.0 as &dyn Function))), &self.1, Some(w), right)
    }
}

/// The monadic, left and right numbers that an operand of one to three stands for.
pub(super) fn three_numbers(operand: &Array, role: &str) -> Result<[i64; 3]> {
    if let Some(all) = operand.as_int() {
        return Ok([all; 3]);
    } else if operand.rank() > 1 {
        return Err(Error::rank(format!(
            "{role} must be a scalar or vector, not shape {}",
            shape_text(operand.shape())
        )));
    }
    match *operand.to_ints(role)? {
        [all] => Ok([all; 3]),
        [left, right] => Ok([right, left, right]),
        [monadic, left, right] => Ok([monadic, left, right]),
        _ => Err(Error::length(format!("{role} must have 1 to 3 items, not {}", operand.len()))),
    }
}

impl<'a> Cells<'a> {
    /// The cells of `rank` within each of these.
    fn within(self, rank: i64) -> Self {
        let own = self.shape().len();
        let axes = rank.unsigned_abs().min(own as u64) as usize;
        Self { axes: self.axes + if rank < 0 { axes } else { own - axes }, ..self }
    }

    /// The cell to try the operand on when there are none.
    fn fill(self) -> Result<Array> {
        if self.is_fixed() { Ok(self.array.clone()) } else { filled(self.shape(), self.array.fill()?) }
    }

    /// A function that gives each of `count` cells.
    fn getter(self, count: usize) -> impl Fn(usize) -> Result<Array> {
        let (shape, size) = (self.shape(), self.array.len() / count);
        move |index| if self.is_fixed() { Ok(self.array.clone()) } else { self.array.shared_part(index * size, shape) }
    }
}

/// The arguments of `f⍤ranks`, and the frame of its result.
pub(crate) struct Framed<'a> {
    pub a: Option<Cells<'a>>,
    pub w: Cells<'a>,
    pub frame: &'a [usize],
}

impl<'a> Framed<'a> {
    pub fn new(ranks: &Array, a: Option<&'a Array>, w: &'a Array) -> Result<Self> {
        let [monadic, left, right] = three_numbers(ranks, "the right operand of ⍤")?;
        let w = Cells::whole(w).within(if a.is_some() { right } else { monadic });
        let a = a.map(|a| Cells::whole(a).within(left));
        let frame = match a.map(Cells::frame) {
            Some(left) if w.is_fixed() => left,
            Some(left @ [_, ..]) if left != w.frame() => {
                let message = format!("⍤ cannot pair frame {} with frame {}", shape_text(left), shape_text(w.frame()));
                return Err(if left.len() == w.axes { Error::length(message) } else { Error::rank(message) });
            }
            _ => w.frame(),
        };
        Ok(Self { a, w, frame })
    }
}

fn on_cells(cx: &Context, f: &dyn Function, ranks: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    let Framed { a: left, w: right, frame } = Framed::new(ranks, a.as_ref(), &w)?;
    let count = item_count(frame)?;
    if count == 0 {
        return mix_none(frame, f.call(cx, left.map(Cells::fill).transpose()?, right.fill()?));
    }
    let is_aligned = |left: Cells| left.array.rank() == 0 || (left.axes == right.axes && left.shape() == right.shape());
    if frame.is_empty() || (scalar_op(f).is_some() && left.is_some_and(is_aligned)) {
        return f.call(cx, a, w);
    }
    if let Some(results) = at_once(cx, f, left, right) {
        return Ok(results);
    }
    // Small cells are quicker to make and to work on once they are narrow.
    let narrowed = (w.kind() == Kind::I64 && !right.is_fixed() && right.size() <= 256).then(|| w.clone().narrowed());
    let right = Cells { array: narrowed.as_ref().unwrap_or(&w), ..right }.getter(count);
    match left.map(|left| left.getter(count)) {
        Some(left) => as_cells(frame, &mut |index| f.dyadic(cx, left(index)?, right(index)?)),
        None => as_cells(frame, &mut |index| f.monadic(cx, right(index)?)),
    }
}

/// `f⍤ranks` on each of some cells is `f` on the cells of a longer frame.
fn on_inner_cells(cx: &Context, f: &dyn Function, ranks: &Array, a: Option<Cells<'_>>, w: Cells<'_>) -> Option<Array> {
    let [monadic, left, right] = three_numbers(ranks, "the ranks").ok()?;
    let Some(a) = a else { return at_once(cx, f, None, w.within(monadic)) };
    let inner = |side: Cells<'_>, rank| Shape::from_slice(&side.within(rank).frame()[side.axes..]);
    let (outer, inners) = (if w.is_fixed() { a.frame() } else { w.frame() }, [inner(a, left), inner(w, right)]);
    (inners[0] == inners[1] || inners.iter().any(Shape::is_empty)).then_some(())?;
    let frame: Shape = outer.iter().chain(&inners[usize::from(inners[0].is_empty())]).copied().collect();
    // Only a scalar function is sure to have a way, and a result as large as its stretched arguments.
    let largest = item_count(&frame).ok()?.saturating_mul(a.within(left).size().max(w.within(right).size()));
    (scalar_op(f).is_some() || largest <= a.array.len().max(w.array.len())).then_some(())?;
    let stretched = |side: Cells<'_>, rank| match side.within(rank) {
        cells if cells.is_fixed() => Some((side.array.clone(), 0)),
        _ if side.is_fixed() => Some((side.spread(outer)?, frame.len())),
        cells => Some((cells.spread(&frame)?, frame.len())),
    };
    let ((a, left), (w, right)) = (stretched(a, left)?, stretched(w, right)?);
    at_once(cx, f, Some(Cells { array: &a, axes: left }), Cells { array: &w, axes: right })
}
