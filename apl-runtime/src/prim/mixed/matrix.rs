//! Matrix inverse and division: Gaussian elimination for square systems, Householder reflections for least squares.

use super::argument::misfit;
use super::functions;
use crate::array::{Flat, Kind, item_count, shape_text};
use crate::base::memory;
use crate::prim::arithmetic::complex;
use crate::{Array, Complex, Error, Result};
use num_complex::ComplexFloat;

functions! {
    /// `⌹`: matrix inverse and matrix divide.
    MatrixDivide {
        monadic: |_, w| divide(&identity_matrix(w.tally(), true)?, &w, &w.shape().iter().rev().copied().collect::<Vec<_>>()),
        dyadic: |_, a, w| {
            let trailing = [&w, &a].map(|side| side.shape().get(1..).unwrap_or_default());
            divide(&a, &w, &trailing.concat())
        },
        identity: |_, prototype| identity_matrix(prototype.tally(), true),
        inverse: |cx, a, w| Self.call(cx, a, w),
    }
}

/// The identity matrix with `order` rows.
/// `diagonal` on the diagonal, and its negation elsewhere.
pub(crate) fn identity_matrix(order: usize, diagonal: bool) -> Result<Array> {
    let count = item_count(&[order, order])?;
    Ok(Array::new(
        &[order, order],
        memory::collect(count, (0..count).map(|index| (index % (order + 1) == 0) == diagonal))?,
    ))
}

fn divide(a: &Array, w: &Array, shape: &[usize]) -> Result<Array> {
    if a.rank().max(w.rank()) > 2 {
        return Err(Error::rank(format!("⌹ takes matrices, not rank {}", a.rank().max(w.rank()))));
    }
    let [unknowns, sides] = [w, a].map(|side| side.shape().get(1).copied().unwrap_or(1));
    if a.tally() != w.tally() {
        return Err(Error::length(misfit("⌹", a.shape(), w.shape())));
    }
    if w.tally() < unknowns {
        return Err(Error::length(format!("⌹ needs no more columns than rows, not shape {}", shape_text(w.shape()))));
    }
    if item_count(shape)? == 0 {
        return Ok(Array::empty(shape, Array::int(0)));
    }
    let role = "the arguments of ⌹";
    let is_complex = |side: &Array| match side.kind() {
        Kind::Nested => side.items().any(|item| item.kind() == Kind::Complex),
        kind => kind == Kind::Complex,
    };
    if a.is_numeric() && w.is_numeric() && (is_complex(a) || is_complex(w)) {
        let complex =
            |side: &Array| memory::collect(side.len(), side.items().filter_map(|item| item.as_scalar()?.to_complex()));
        return System::new(&complex(w)?, unknowns, &complex(a)?, sides)?.solve(shape);
    }
    System::new(&w.to_floats(role)?, unknowns, &a.to_floats(role)?, sides)?.solve(shape)
}

/// A real or a complex number, which divides as `÷` does.
trait Number: ComplexFloat<Real = f64> + From<f64> + Flat {
    fn over(self, divisor: Self) -> Self;
}

impl Number for f64 {
    fn over(self, divisor: Self) -> Self {
        self / divisor
    }
}

impl Number for Complex {
    fn over(self, divisor: Self) -> Self {
        complex::divide(self, divisor)
    }
}

/// Linear equations. Each row holds its coefficients and then its right-hand sides.
struct System<T> {
    rows: Vec<Vec<T>>,
    unknowns: usize,
}

fn subtract_multiple<T: ComplexFloat>(target: &mut [T], factor: T, source: &[T]) {
    target.iter_mut().zip(source).for_each(|(target, &source)| *target = *target - factor * source);
}

impl<T: Number> System<T> {
    fn new(coefficients: &[T], unknowns: usize, values: &[T], sides: usize) -> Result<Self> {
        let rows = coefficients.chunks_exact(unknowns).zip(values.chunks_exact(sides));
        let rows = rows.map(|(left, right)| memory::collect(unknowns + sides, left.iter().chain(right).copied()));
        Ok(Self { rows: rows.collect::<Result<_>>()?, unknowns })
    }

    /// The Euclidean length of `column`, from row `top` down.
    fn length(&self, column: usize, top: usize) -> f64 {
        self.rows[top..].iter().fold(0.0, |length, row| row[column].abs().hypot(length))
    }

    fn solve(mut self, shape: &[usize]) -> Result<Array> {
        let unknowns = self.unknowns;
        let noise: Vec<f64> = (0..unknowns).map(|column| self.length(column, 0) * 4.0 * f64::EPSILON).collect();
        for (column, noise) in noise.into_iter().enumerate() {
            let length = self.length(column, column);
            if length <= noise {
                return Err(Error::domain("the matrix is singular"));
            }
            if self.rows.len() == unknowns { self.eliminate(column) } else { self.reflect(column, length) }
        }
        for column in (0..unknowns).rev() {
            let (above, rest) = self.rows.split_at_mut(column);
            let (coefficients, solved) = rest[0].split_at_mut(unknowns);
            solved.iter_mut().for_each(|value| *value = value.over(coefficients[column]));
            for row in above {
                let factor = row[column];
                subtract_multiple(&mut row[unknowns..], factor, solved);
            }
        }
        let values = self.rows[..unknowns].iter().flat_map(|row| &row[unknowns..]).copied();
        let values = memory::collect(item_count(shape)?, values)?;
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Error::domain("the result of ⌹ is too large"));
        }
        Ok(Array::new(shape, values))
    }

    /// Clears `column` below the diagonal, pivoting on its largest entry.
    fn eliminate(&mut self, column: usize) {
        let rows = &mut self.rows[column..];
        let largest = (0..rows.len()).max_by(|&i, &j| rows[i][column].abs().total_cmp(&rows[j][column].abs()));
        rows.swap(0, largest.unwrap_or(0));
        let (pivot, below) = rows.split_at_mut(1);
        for row in below {
            let factor = row[column].over(pivot[0][column]);
            subtract_multiple(&mut row[column..], factor, &pivot[0][column..]);
        }
    }

    /// Clears `column` below the diagonal with a reflection, which keeps the squared error of every solution.
    fn reflect(&mut self, column: usize, length: f64) {
        let real = <T as From<f64>>::from;
        let rows = &mut self.rows[column..];
        let mut normal: Vec<T> = rows.iter().map(|row| row[column].over(real(length))).collect();
        let lead = normal[0].abs();
        normal[0] = normal[0] + if lead == 0.0 { real(1.0) } else { normal[0] / real(lead) };
        let mut projection = vec![real(0.0); rows[0].len() - column];
        for (row, &weight) in rows.iter().zip(&normal) {
            subtract_multiple(&mut projection, -weight.conj(), &row[column..]);
        }
        for (row, &weight) in rows.iter_mut().zip(&normal) {
            subtract_multiple(&mut row[column..], weight / real(1.0 + lead), &projection);
        }
    }
}
