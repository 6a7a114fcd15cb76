//! Ways to say that Rust's items are a matrix, or have any other shape.

use super::{IntoArray, Lend};
use crate::array::{Shape, item_count, shape_text};
use crate::base::memory;
use crate::typed::Argument;
use crate::{Array, Error, Result};

/// A slice with a shape, which APL reads in place. [`shaped`] makes one.
#[derive(Debug)]
pub struct Shaped<'a, T, const RANK: usize> {
    items: &'a [T],
    shape: [usize; RANK],
}

impl<T, const RANK: usize> Clone for Shaped<'_, T, RANK> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, const RANK: usize> Copy for Shaped<'_, T, RANK> {}

fn require_fit(shape: &[usize], count: usize) -> Result<()> {
    match item_count(shape)? == count && shape.iter().all(|&length| i64::try_from(length).is_ok()) {
        true => Ok(()),
        false => Err(Error::length(format!("{count} items do not fill shape {}", shape_text(shape)))),
    }
}

/// Borrows `items`, in row-major order, as an array of `shape`. It is a LENGTH ERROR if they do not fill that.
pub fn shaped<T: Lend, const RANK: usize>(items: &[T], shape: [usize; RANK]) -> Result<Shaped<'_, T, RANK>> {
    require_fit(&shape, items.len()).map(|()| Shaped { items, shape })
}

#[diagnostic::do_not_recommend]
impl<T: Lend, const RANK: usize> Lend for Shaped<'_, T, RANK> {
    fn to_array(&self) -> Result<Array> {
        self.lend().array()
    }

    fn lend(&self) -> Argument<'_> {
        Self::into_argument(*self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend, const RANK: usize> IntoArray for Shaped<'_, T, RANK> {
    fn into_array(self) -> Result<Array> {
        self.to_array()
    }

    fn into_argument<'a>(self) -> Argument<'a>
    where
        Self: 'a,
    {
        T::lend_slice(self.items).reshaped(&self.shape)
    }
}

/// A matrix with a copy of each of `rows`. It is a LENGTH ERROR if their lengths differ.
pub fn rows<T: Lend + Clone>(rows: &[impl AsRef<[T]>]) -> Result<Array> {
    let width = rows.first().map_or(0, |row| row.as_ref().len());
    if let Some((index, row)) = rows.iter().map(AsRef::as_ref).enumerate().find(|(_, row)| row.len() != width) {
        return Err(Error::length(format!("row {index} has {} items, but row 0 has {width}", row.len())));
    }
    let mut items = memory::reserve(item_count(&[rows.len(), width])?)?;
    rows.iter().for_each(|row| items.extend_from_slice(row.as_ref()));
    Array::from_shape([rows.len(), width], items)
}

impl Array {
    /// An array of `items`, in row-major order. It is a LENGTH ERROR if they do not fill `shape`.
    pub fn from_shape<T: Lend>(shape: impl AsRef<[usize]>, items: Vec<T>) -> Result<Self> {
        let shape = Shape::from_slice(shape.as_ref());
        require_fit(&shape, items.len())?;
        T::move_vec(items)?.reshaped(&shape)
    }
}
