//! Running sums and products that keep integers exact, for the loops whose floats or integers could not.

use crate::array::integer::is_integer;
use crate::array::{Scalar, Slice};
use crate::base::memory;
use crate::{Array, Result};
use std::ops::{Add, Mul};

/// A sum is exact for as long as every term is an integer, and so the same in any order.
#[derive(Clone, Copy)]
pub(crate) enum Total {
    Exact(i128),
    Rounded(f64),
}

impl Total {
    /// Each item, if all are real numbers.
    pub fn each(data: Slice<'_>) -> Result<Option<Vec<Self>>> {
        let totals = (0..data.len()).map(|index| match data.item(index).as_scalar()? {
            Scalar::Int(value) => Some(value.into()),
            Scalar::Float(value) => Some(value.into()),
            _ => None,
        });
        let are_real = totals.clone().all(|total| total.is_some());
        are_real.then(|| memory::collect(data.len(), totals.flatten())).transpose()
    }

    /// An array of `totals`, if all are finite.
    pub fn stored(shape: &[usize], totals: &[Self]) -> Result<Option<Array>> {
        if !totals.iter().all(|total| total.float().is_finite()) {
            return Ok(None);
        }
        Ok(Some(if totals.iter().any(|total| total.scalar().is_wide()) {
            Array::new(shape, memory::collect(totals.len(), totals.iter().map(|total| Array::from(total.scalar())))?)
        } else {
            Array::new(shape, memory::collect(totals.len(), totals.iter().map(|total| total.float()))?)
        }))
    }

    /// An integer if it is exact and fits. A float may not be finite.
    #[inline]
    pub fn scalar(self) -> Scalar {
        match self {
            Self::Exact(value) if let Ok(value) = value.try_into() => Scalar::Int(value),
            _ => Scalar::Float(self.float()),
        }
    }

    #[inline]
    pub fn float(self) -> f64 {
        match self {
            // Converting 128 bits is a library call.
            Self::Exact(value) => i64::try_from(value).map_or_else(|_| value as f64, |value| value as f64),
            Self::Rounded(value) => value,
        }
    }
}

impl Default for Total {
    fn default() -> Self {
        Self::Exact(0)
    }
}

impl From<i64> for Total {
    #[inline]
    fn from(value: i64) -> Self {
        Self::Exact(value.into())
    }
}

impl From<f64> for Total {
    #[inline]
    fn from(value: f64) -> Self {
        if is_integer(value) { (value as i64).into() } else { Self::Rounded(value) }
    }
}

impl Add for Total {
    type Output = Self;
    #[inline]
    fn add(self, w: Self) -> Self {
        match (self, w) {
            (Self::Exact(a), Self::Exact(w)) => Self::Exact(a + w),
            _ => Self::Rounded(self.float() + w.float()),
        }
    }
}

impl Mul for Total {
    type Output = Self;
    #[inline]
    fn mul(self, w: Self) -> Self {
        match (self.scalar(), w.scalar()) {
            (Scalar::Int(a), Scalar::Int(w)) => {
                a.checked_mul(w).map_or_else(|| Self::Rounded((i128::from(a) * i128::from(w)) as f64), Self::from)
            }
            _ => (self.float() * w.float()).into(),
        }
    }
}
