//! Inner products of scalar functions.
//!
//! Booleans, and the common pairs on real numbers, have loops of their own. Any other product takes one step for each
//! position along its shortest axis, and each step is a scalar function on the other two axes whole.

mod booleans;
mod floats;
mod small;

pub(super) use small::sums_of_products;

use super::fibres::Along;
use super::reduce::{fold_right, reduce};
use crate::array::{Kind, ScalarOp, from_ravels};
use crate::prim::Transpose;
use crate::prim::scalar::{DynamicScalar, Extended};
use crate::{Array, Context, Function, Result};

/// `a f.g w`, where `a` is read as `rows` by `length` and `w` as `length` by `columns`. None of these is zero.
#[derive(Clone, Copy)]
pub(super) struct Product<'a> {
    pub f: ScalarOp,
    pub g: ScalarOp,
    pub a: &'a Array,
    pub w: &'a Array,
    pub rows: usize,
    pub length: usize,
    pub columns: usize,
    pub shape: &'a [usize],
}

impl Product<'_> {
    pub fn result(self, cx: &Context) -> Result<Array> {
        let known = match self.a.kind().join(self.w.kind()) {
            Kind::Bool => self.of_booleans(cx)?,
            kind if kind <= Kind::Float => self.in_floats(kind)?,
            _ => None,
        };
        known.map_or_else(|| self.in_steps(cx), Ok)
    }

    fn in_steps(self, cx: &Context) -> Result<Array> {
        let Self { f, g, a, w, rows, length, columns, shape } = self;
        let by_row = |row: &Array| {
            let terms = g.paired(cx, &[length, columns], Extended { array: row, times: columns }, Extended::of(w))?;
            reduce(cx, &DynamicScalar(f), Along::First, None, terms)
        };
        let by_column = |column: &Array| {
            let terms = g.paired(cx, &[rows, length], Extended::of(a), Extended::of(column))?;
            reduce(cx, &DynamicScalar(f), Along::Last, None, terms)
        };
        let line = |matrix: &Array, at: usize, count: usize| matrix.shared_part(at * count, &[count]);
        if columns == 1 || rows == 1 {
            return if columns == 1 { by_column(w) } else { by_row(a) }?.reshaped(shape);
        }
        if rows <= length.min(columns) {
            return from_ravels(shape, &mut (0..rows).map(|row| by_row(&line(a, row, length)?)));
        }
        if length <= columns {
            let left = transposed(cx, a, [rows, length])?;
            return fold_right(cx, &DynamicScalar(f), length, |at| {
                g.paired(
                    cx,
                    shape,
                    Extended { array: &line(&left, at, rows)?, times: columns },
                    Extended::of(&line(w, at, columns)?),
                )
            });
        }
        let right = transposed(cx, w, [length, columns])?;
        let totals = from_ravels(&[columns, rows], &mut (0..columns).map(|at| by_column(&line(&right, at, length)?)))?;
        Transpose.monadic(cx, totals)?.reshaped(shape)
    }
}

fn transposed(cx: &Context, items: &Array, shape: [usize; 2]) -> Result<Array> {
    Transpose.monadic(cx, items.clone().reshaped(&shape)?)
}
