//! Reading arrays as the counts, indices, flags and text that primitives take.

use super::{Array, Char32, Converted, Kind, Scalar, Slice, shape_text};
use crate::base::bits::Bits;
use crate::base::memory;
use crate::base::memory::Scratch;
use crate::{Complex, Error, Result};
use std::borrow::Cow;

/// How far from a whole number a value may be, relatively, where an integer is needed.
const INTEGER_TOLERANCE: f64 = 1e-14;

impl Scalar {
    #[inline]
    pub fn to_complex(self) -> Option<Complex> {
        match self {
            Self::Int(value) => Some(Complex::new(value as f64, 0.0)),
            Self::Float(value) => Some(Complex::new(value, 0.0)),
            Self::Complex(value) => Some(value),
            Self::Decimal(value) => value.to_float().map(Complex::from),
            Self::Char(_) | Self::Null | Self::Reference(_) => None,
        }
    }

    /// The value, if it is real or has a negligible imaginary part.
    #[inline]
    pub fn to_float(self) -> Option<f64> {
        self.to_complex().filter(|z| z.im.abs() <= INTEGER_TOLERANCE * z.re.abs().max(1.0)).map(|z| z.re)
    }

    /// The value, if it is a whole number that fits.
    #[inline]
    pub fn to_int(self) -> Option<i64> {
        self.integer().or_else(|| self.nearly_integer())
    }

    #[cold]
    fn nearly_integer(self) -> Option<i64> {
        let value = self.to_float()?;
        let whole = value.round();
        let near = (value - whole).abs() <= INTEGER_TOLERANCE * whole.abs().max(1.0);
        (near && whole.abs() < i64::MAX as f64).then_some(whole as i64)
    }
}

/// The ravel of an array of Booleans, whatever its storage.
pub(crate) struct Mask<'a>(Cow<'a, Array>);

impl Mask<'_> {
    fn packed(items: Slice<'_>) -> Result<Self> {
        Array::copied_as(Kind::Bool, &[items.len()], items).map(|array| Self(Cow::Owned(array)))
    }

    #[inline]
    pub fn bits(&self) -> Bits<'_> {
        if let Slice::Bool(bits) = self.0.data() { bits } else { Bits::new(&[], 0) }
    }
}

impl Array {
    fn each_as<T>(&self, role: &str, wanted: &str, read: impl Fn(Scalar) -> Option<T>) -> Result<Vec<T>> {
        let mut values = memory::reserve(self.len())?;
        for item in self.items() {
            let value = item.as_scalar().and_then(&read);
            values.push(value.ok_or_else(|| Error::domain(format!("{role} must be {wanted}")))?);
        }
        Ok(values)
    }

    /// The items as integers. `role` names the array in the DOMAIN ERROR, as in "the left argument of ⍴".
    #[inline(always)]
    pub(crate) fn to_ints(&self, role: &str) -> Result<Converted<'_, i64>> {
        let (items, mut room) = (self.indexer(), [0; super::convert::FEW]);
        if items.len() <= room.len() && items.kind().is_integer() {
            room.iter_mut().take(items.len()).enumerate().for_each(|(at, slot)| *slot = items.int(at).unwrap_or(0));
            return Ok(Converted::SmallArguments(room, items.len()));
        }
        self.any_to_ints(role)
    }

    fn any_to_ints(&self, role: &str) -> Result<Converted<'_, i64>> {
        if self.kind().is_integer() || self.data().are_integers() {
            return self.data().to();
        }
        self.each_as(role, "whole numbers", Scalar::to_int).map(|items| Converted::Many(Scratch(items)))
    }

    /// The same array in integer storage, which is its own if it has that.
    #[inline]
    pub(crate) fn to_integers(&self, role: &str) -> Result<Cow<'_, Self>> {
        if self.kind().is_integer() {
            return Ok(Cow::Borrowed(self));
        }
        let items = self.to_ints(role)?;
        let items = Slice::I64(&items);
        Self::copied_as(items.narrowest_kind(), self.shape(), items).map(Cow::Owned)
    }

    pub(crate) fn to_floats(&self, role: &str) -> Result<Converted<'_, f64>> {
        if self.kind() <= Kind::Float {
            return self.data().to();
        }
        self.each_as(role, "real numbers", Scalar::to_float).map(|items| Converted::Many(Scratch(items)))
    }

    /// The items as bits, if they are all exactly 0 or 1.
    pub(crate) fn as_mask(&self) -> Result<Option<Mask<'_>>> {
        match self.data() {
            Slice::Bool(_) => Ok(Some(Mask(Cow::Borrowed(self)))),
            data if data.narrowest_kind() == Kind::Bool => Mask::packed(data).map(Some),
            _ => Ok(None),
        }
    }

    pub(crate) fn to_mask(&self, role: &str) -> Result<Mask<'_>> {
        if let Some(mask) = self.as_mask()? {
            return Ok(mask);
        }
        Mask::packed(Slice::I64(&self.each_as(role, "0 or 1", |item| item.to_int().filter(|n| matches!(n, 0 | 1)))?))
    }

    pub(crate) fn to_points(&self, role: &str) -> Result<Vec<Char32>> {
        self.each_as(role, "characters", |item| if let Scalar::Char(point) = item { Some(point) } else { None })
    }

    pub(crate) fn to_text(&self, role: &str) -> Result<String> {
        self.to_points(role)?.into_iter().map(|point| point.for_text(role)).collect()
    }

    /// The only item, as an integer.
    #[inline]
    pub(crate) fn to_int(&self, role: &str) -> Result<i64> {
        if let Some(Scalar::Int(value)) = self.as_scalar() {
            return Ok(value);
        }
        if self.len() != 1 {
            return Err(Error::length(format!(
                "{role} must be one number, but has shape {}",
                shape_text(self.shape())
            )));
        }
        Ok(self.to_ints(role)?[0])
    }
}

/// Whether a guard's condition is 1.
#[inline(always)]
pub(crate) fn holds(condition: &Array) -> Result<bool> {
    match condition.as_int() {
        Some(flag @ (0 | 1)) => Ok(flag == 1),
        _ => holds_in_general(&condition.alias()),
    }
}

#[cold]
fn holds_in_general(condition: &Array) -> Result<bool> {
    if condition.len() != 1 {
        let shape = super::shape_text(condition.shape());
        return Err(Error::length(format!("a condition must be one 0 or 1, but has shape {shape}")));
    }
    Ok(condition.to_mask("a condition")?.bits().get(0))
}
