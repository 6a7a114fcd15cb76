//! The items that simple indexing selects, for reading and for assignment.
//!
//! Scalar indices only move the base, and axes that are taken whole merge with their neighbours, so most selections
//! come down to rows at a fixed step or to one list of cells.

use super::axis::{around, span};
use crate::array::moves::{
    Batch, Cells, Mover, Step, Stretch, fill_rows, in_batches, interleaved, moved, prefers_bytes, through_bytes,
};
use crate::array::{Kind, Shape, Slice, SliceMut, item_count, shape_text};
use crate::base::memory::Scratch;
use crate::{Array, Context, Error, Result};
use smallvec::SmallVec;
use std::borrow::Cow;

pub(super) fn index_count_text(count: usize, shape: &[usize]) -> String {
    format!("{count} indices do not fit shape {}", shape_text(shape))
}

/// `index`, counted from 0, if it lies within `length`.
#[inline]
pub(super) fn position(origin: i64, index: i64, length: usize) -> Result<usize> {
    #[cold]
    fn outside(index: i64, length: usize) -> Error {
        Error::index(format!("index {} is outside an axis of length {length}", index.to_string().replace('-', "¯")))
    }
    let position = index.wrapping_sub(origin) as usize;
    if position < length { Ok(position) } else { Err(outside(index, length)) }
}

/// `w` with one axis replaced by `frame`, which holds its positions at `indices`. Those are integers, and in range.
pub(super) fn cells_along(w: &Array, axis: usize, indices: Slice<'_>, origin: i64, frame: &[usize]) -> Result<Array> {
    let [rows, length, cell] = around(w.shape(), axis);
    let joined: Shape;
    let shape = if w.rank() == 1 {
        frame
    } else {
        joined = w.shape()[..axis].iter().chain(frame).chain(&w.shape()[axis + 1..]).copied().collect();
        &joined
    };
    if prefers_bytes(w, cell, item_count(shape)?) {
        return through_bytes(w, &|w| cells_along(w, axis, indices, origin, frame));
    }
    if w.kind() == Kind::I64 && w.len() >= 1 << 12 && item_count(shape)? >= w.len() / 2 {
        // A table that is read about as much as it is long is worth narrowing, and so is the result.
        if let kind @ (Kind::Bool | Kind::I8 | Kind::I16 | Kind::I32) = w.data().narrowest_kind() {
            return cells_along(&w.clone().stored_as(kind)?, axis, indices, origin, frame);
        }
    }
    let cells = Cells::of(indices, origin, length, cell);

    moved(w, shape, |mover| if rows == 1 { mover.gather(0, cells) } else { mover.columns(rows, length * cell, cells) })
}

/// Positions `stride` apart: `count` consecutive ones, or those of `count` that are listed, with their origin.
struct Axis<'a> {
    listed: Option<(Cow<'a, Array>, i64)>,
    count: usize,
    stride: usize,
}

impl Axis<'_> {
    fn len(&self) -> usize {
        self.listed.as_ref().map_or(self.count, |(indices, _)| indices.len())
    }

    fn cells(&self, base: usize, len: usize) -> Option<Cells<'_>> {
        let (indices, origin) = self.listed.as_ref()?;
        Some(Cells { indices: indices.data(), origin: *origin, length: self.count, base, stride: self.stride, len })
    }
}

/// Every combination of one position from each axis. It is built an axis at a time, from the first.
pub(crate) struct Grid<'a> {
    /// The shape of the selection.
    pub shape: Shape,
    /// The axes of the source that are still to come.
    rest: &'a [usize],
    base: usize,
    axes: SmallVec<[Axis<'a>; 3]>,
}

impl<'a> Grid<'a> {
    #[inline]
    pub fn over(source: &'a [usize]) -> Self {
        Self { shape: Shape::new(), rest: source, base: 0, axes: SmallVec::new() }
    }

    /// What brackets select, where `None` is an omitted index.
    #[inline]
    pub fn new(cx: &Context, source: &'a [usize], indices: &'a [Option<Array>]) -> Result<Self> {
        if indices.len() != source.len() && !matches!(indices, [None]) {
            return Err(Error::rank(index_count_text(indices.len(), source)));
        }
        let mut grid = Self::over(source);
        for axis in 0..source.len() {
            match indices.get(axis) {
                Some(Some(index)) => grid.index(cx.origin(), index)?,
                _ => grid.whole(),
            }
        }
        Ok(grid)
    }

    /// Positions in a ravel of `count` items, which are integers and in range.
    pub fn of_positions(positions: &'a Array, origin: i64, count: usize) -> Self {
        let mut grid = Self { shape: Shape::from_slice(positions.shape()), ..Self::over(&[]) };
        grid.axes.push(Axis { listed: Some((Cow::Borrowed(positions), origin)), count, stride: 1 });
        grid
    }

    /// A selection that starts at `base`, to be built by the methods that take a stride.
    pub fn from(base: usize) -> Self {
        Self { base, ..Self::over(&[]) }
    }

    /// The length and stride of the next axis of the source.
    #[inline]
    fn next_axis(&mut self) -> (usize, usize) {
        (self.rest.split_off_first().copied().unwrap_or(1), span(self.rest))
    }

    /// Takes the next axis whole.
    #[inline]
    pub fn whole(&mut self) {
        let (length, stride) = self.next_axis();
        self.run(length, stride);
    }

    /// Takes the positions of the next axis that `indices` name.
    #[inline]
    pub fn index(&mut self, origin: i64, indices: &'a Array) -> Result<()> {
        let (length, stride) = self.next_axis();
        self.listed(origin, indices, length, stride)
    }

    /// The same for a simple scalar.
    #[inline]
    pub fn single(&mut self, origin: i64, index: &Array) -> Result<()> {
        let (length, stride) = self.next_axis();
        self.skip(origin, index, length, stride)
    }

    /// Adds an axis of `count` positions. Products wrap only for a source with no items, from which none are selected.
    #[inline]
    pub fn run(&mut self, count: usize, stride: usize) {
        self.shape.push(count);
        match self.axes.last_mut() {
            _ if count == 1 => {}
            Some(outer @ Axis { listed: None, .. }) if outer.stride == count.wrapping_mul(stride) => {
                (outer.count, outer.stride) = (outer.count.wrapping_mul(count), stride);
            }
            _ => self.axes.push(Axis { listed: None, count, stride }),
        }
    }

    #[inline]
    fn skip(&mut self, origin: i64, index: &Array, length: usize, stride: usize) -> Result<()> {
        let position = position(origin, index.to_int("an index")?, length)?;
        self.base = self.base.wrapping_add(position.wrapping_mul(stride));
        Ok(())
    }

    /// Adds the axes of `indices`, which choose among `length` positions.
    pub fn listed(&mut self, origin: i64, indices: &'a Array, length: usize, stride: usize) -> Result<()> {
        indices.shape().iter().for_each(|&length| self.shape.push(length));
        if indices.len() == 1 {
            return self.skip(origin, indices, length, stride);
        }
        let indices = indices.to_integers("an index")?;
        if !indices.data().are_indices(origin, length) {
            indices.items().try_for_each(|index| position(origin, index.integer().unwrap_or(0), length).map(drop))?;
        }
        self.axes.push(Axis { listed: Some((indices, origin)), count: length, stride });
        Ok(())
    }

    /// The axes that choose cells, and how many consecutive items a cell has.
    #[inline]
    fn cut(&self) -> (&[Axis<'a>], usize) {
        match &self.axes[..] {
            [outer @ .., Axis { listed: None, count, stride: 1 }] => (outer, *count),
            all => (all, 1),
        }
    }

    /// How many consecutive items a cell has.
    pub fn cell_len(&self) -> usize {
        self.cut().1
    }

    /// The position in the ravel of the first item, if there is one.
    pub fn first(&self) -> usize {
        let offset = |axis: &Axis<'_>| {
            let (indices, origin) = axis.listed.as_ref()?;
            Some((indices.first().integer()? - origin) as usize * axis.stride)
        };
        self.base + self.axes.iter().filter_map(offset).sum::<usize>()
    }

    /// Calls `visit` with some of the cells of a selection that is not empty, and how many came before those.
    pub fn each_cells(&self, visit: &mut dyn FnMut(usize, Cells<'_>)) {
        /// So many indices are worth a call of their own.
        const MANY: usize = 32;
        fn each_base(axes: &[Axis<'_>], base: usize, visit: &mut dyn FnMut(usize)) {
            let [axis, rest @ ..] = axes else { return visit(base) };
            let mut next = |base| if rest.is_empty() { visit(base) } else { each_base(rest, base, visit) };
            match axis.cells(base, 1) {
                Some(cells) => cells.each_start(&mut |_, starts| starts.iter().for_each(|&start| next(start as usize))),
                None => (0..axis.count).for_each(|at| next(base + at * axis.stride)),
            }
        }
        let (axes, len) = self.cut();
        let [outer @ .., last] = axes else { return visit(0, Cells::at(&[self.base as i64], len)) };
        let (count, mut offsets, mut done) = (last.len(), [0; MANY], 0);
        if let Some(cells) = last.cells(0, len) {
            if count >= MANY || outer.is_empty() {
                return each_base(outer, self.base, &mut |base| {
                    visit(done, Cells { base, ..cells });
                    done += count;
                });
            }
            cells.each_start(&mut |_, starts| offsets[..count].copy_from_slice(starts));
        }
        let produce = &mut |batch: &mut Batch<'_>| match last.listed {
            Some(_) => each_base(outer, self.base, &mut |base| batch.extend(count, |at| base + offsets[at] as usize)),
            None => each_base(outer, self.base, &mut |base| batch.extend(count, |at| base + at * last.stride)),
        };
        in_batches(produce, &mut |done, starts| visit(done, Cells::at(starts, len)));
    }

    /// The selected items of `w`.
    pub fn read(&self, w: &Array) -> Result<Array> {
        let (count, (axes, len)) = (item_count(&self.shape)?, self.cut());
        match axes {
            _ if count == 0 => w.without_items(&self.shape),
            [] => w.part(self.base, &self.shape),
            &[Axis { listed: None, count, stride }] => {
                let rows = Stretch::Rows { items: w.data(), start: self.base, step: stride, len };
                interleaved(w.kind(), &self.shape, count, [rows, Stretch::NONE])
            }
            _ if prefers_bytes(w, len, count) => through_bytes(w, &|w| self.read(w)),
            [rows @ Axis { listed: None, .. }, columns]
                if let Some(cells) =
                    columns.cells(self.base, len).filter(|_| rows.stride.is_multiple_of(columns.stride)) =>
            {
                moved(w, &self.shape, |mover| mover.columns(rows.count, rows.stride, cells))
            }
            _ => moved(w, &self.shape, |mover| self.each_cells(&mut |done, cells| mover.gather(done * len, cells))),
        }
    }

    /// The position in the ravel of each item of a selection that is not empty, counted from 1.
    pub fn numbers(&self) -> Result<Array> {
        let mut numbers = crate::base::memory::reserve(item_count(&self.shape)?)?;
        self.each_cells(&mut |_, cells| {
            cells.each_start(&mut |_, starts| {
                starts.iter().for_each(|start| numbers.extend((start + 1..).take(cells.len)))
            });
        });
        Ok(Array::new(&self.shape, numbers))
    }

    /// What `write` needs for the only item of `value`, which has the type of the target: none, or a cell of copies.
    pub fn cell_to_repeat(&self) -> usize {
        match self.cut() {
            ([] | [Axis { listed: None, .. }], _) => 1,
            (_, len) => len,
        }
    }

    /// Writes a selection that is not empty. `values` are all of its items, or else `cell_to_repeat` copies of one.
    pub fn write(&self, out: SliceMut<'_>, values: Slice<'_>, is_repeated: bool) {
        let (axes, len) = self.cut();
        let (count, stride) = match axes {
            [] => (1, len),
            &[Axis { listed: None, count, stride }] => (count, stride),
            _ => {
                let (mut mover, step) = (Mover::new(out, values), if is_repeated { 0 } else { len });
                return self.each_cells(&mut |done, cells| mover.scatter(done * step, step, cells));
            }
        };
        if is_repeated {
            return fill_rows(out, &values.item(0), self.base, len, count, stride);
        }
        Mover::new(out, values).rows(self.base, 0, len, Step::new(count, len, stride));
    }

    /// Whether no item is selected twice.
    pub fn is_distinct(&self) -> Result<bool> {
        for axis in &self.axes {
            let Some(cells) = axis.cells(0, 1) else { continue };
            let (count, mut are_distinct) = (axis.len(), true);
            if count > axis.count {
                return Ok(false);
            } else if count <= 8 {
                let indices = cells.indices.to::<i64>()?;
                are_distinct = (1..count).all(|at| !indices[..at].contains(&indices[at]));
            } else if axis.count / 1024 <= count {
                let mut seen = Scratch(crate::base::memory::filled(axis.count.div_ceil(64), 0_u64)?);
                Cells { stride: 1, ..cells }.each_start(&mut |_, positions| {
                    for (word, bit) in positions.iter().map(|&at| (at as usize / 64, 1 << (at % 64))) {
                        are_distinct &= seen[word] & bit == 0;
                        seen[word] |= bit;
                    }
                });
            } else {
                let mut sorted = Scratch::<i64>::blank(count)?;
                cells.indices.read(0, &mut sorted);
                sorted.sort_unstable();
                are_distinct = sorted.windows(2).all(|pair| pair[0] != pair[1]);
            }
            if !are_distinct {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
