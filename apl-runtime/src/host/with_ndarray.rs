//! Conversions to and from `ndarray`.

use super::{IntoArray, Lend};
use crate::array::shape_text;
use crate::base::memory;
use crate::prim::mixed::reshape;
use crate::typed::Argument;
use crate::{Array, Error, Result};
use ndarray::{ArrayBase, ArrayRef, ArrayView, Dimension};

#[diagnostic::do_not_recommend]
impl<T: Lend + Clone, D: Dimension> Lend for ArrayRef<T, D> {
    fn to_array(&self) -> Result<Array> {
        self.lend().array()
    }

    fn lend(&self) -> Argument<'_> {
        let copied = || Argument::converted(memory::collect(self.len(), self.iter().cloned()).and_then(T::move_vec));
        self.as_slice().map_or_else(copied, T::lend_slice).reshaped(self.shape())
    }
}

#[diagnostic::do_not_recommend]
impl<S: ndarray::Data<Elem: Lend + Clone>, D: Dimension> Lend for ArrayBase<S, D> {
    fn to_array(&self) -> Result<Array> {
        (**self).to_array()
    }

    fn lend(&self) -> Argument<'_> {
        (**self).lend()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend + Clone, D: Dimension> IntoArray for ArrayView<'_, T, D> {
    fn into_array(self) -> Result<Array> {
        self.to_array()
    }

    fn into_argument<'a>(self) -> Argument<'a>
    where
        Self: 'a,
    {
        self.to_slice()
            .map_or_else(|| Argument::converted(self.to_array()), |items| T::lend_slice(items).reshaped(self.shape()))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend + Clone, D: Dimension> IntoArray for ndarray::Array<T, D> {
    fn into_array(self) -> Result<Array> {
        if !self.is_standard_layout() {
            return self.to_array();
        }
        let (shape, count) = (self.shape().to_vec(), self.len());
        let (mut items, start) = self.into_raw_vec_and_offset();
        items.drain(..start.unwrap_or(0));
        items.truncate(count);
        crate::array::item_count(&shape).and_then(|_| T::move_vec(items)?.reshaped(&shape))
    }
}

impl<T: TryFrom<Array, Error: Into<Error>> + 'static, D: Dimension> TryFrom<Array> for ndarray::Array<T, D> {
    type Error = Error;

    fn try_from(array: Array) -> Result<Self> {
        let (shape, found) = (array.shape().to_vec(), shape_text(array.shape()));
        if let Some(rank) = D::NDIM.filter(|&rank| rank != shape.len()) {
            return Err(Error::rank(format!("wanted an array of rank {rank}, found one of shape {found}")));
        }
        let converted = ndarray::ArrayD::from_shape_vec(shape, Vec::try_from(reshape(&[array.len()], array)?)?);
        converted
            .and_then(ArrayBase::into_dimensionality)
            .map_err(|_| Error::limit(format!("ndarray cannot hold shape {found}")))
    }
}
