//! Conversions to and from `nalgebra`. Its matrices go by columns, so they are copied.

use super::{IntoArray, Lend};
use crate::array::shape_text;
use crate::base::memory;
use crate::typed::Argument;
use crate::{Array, Error, Result};
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, Matrix, OMatrix, RawStorage, Scalar};

/// A type with exactly one column is a vector.
fn is_vector<C: Dim>() -> bool {
    C::try_to_usize() == Some(1)
}

#[diagnostic::do_not_recommend]
impl<T: Lend + Scalar, R: Dim, C: Dim, S: RawStorage<T, R, C>> Lend for Matrix<T, R, C, S> {
    fn to_array(&self) -> Result<Array> {
        let (rows, columns) = self.shape();
        let items = memory::collect(self.len(), (0..self.len()).map(|at| self[(at / columns, at % columns)].clone()))?;
        Array::from_shape(&[rows, columns][..2 - usize::from(is_vector::<C>())], items)
    }

    fn lend(&self) -> Argument<'_> {
        match is_vector::<C>() && self.data.is_contiguous() {
            // SAFETY: the items have no gaps between them.
            true => T::lend_slice(unsafe { self.data.as_slice_unchecked() }),
            false => Argument::converted(self.to_array()),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend + Scalar, R: Dim, C: Dim, S: RawStorage<T, R, C>> IntoArray for Matrix<T, R, C, S> {
    fn into_array(self) -> Result<Array> {
        self.to_array()
    }
}

impl<T: TryFrom<Array, Error: Into<Error>> + Scalar, R: Dim, C: Dim> TryFrom<Array> for OMatrix<T, R, C>
where
    DefaultAllocator: Allocator<R, C>,
{
    type Error = Error;

    fn try_from(array: Array) -> Result<Self> {
        let found = shape_text(array.shape());
        let (rows, columns) = match *array.shape() {
            [rows] if is_vector::<C>() => (rows, 1),
            [columns] if is_vector::<R>() => (1, columns),
            [rows, columns] => (rows, columns),
            _ => return Err(Error::rank(format!("wanted a matrix, found an array of shape {found}"))),
        };
        let wanted = [R::try_to_usize().unwrap_or(rows), C::try_to_usize().unwrap_or(columns)];
        if wanted != [rows, columns] {
            return Err(Error::length(format!("wanted shape {}, found shape {found}", shape_text(&wanted))));
        }
        let items = Vec::<T>::try_from(array.reshaped(&[rows * columns])?)?;
        Ok(Self::from_row_slice_generic(R::from_usize(rows), C::from_usize(columns), &items))
    }
}
