//! Arrays to Rust types. A conversion that would lose information is an error, except that `f32` rounds.

use crate::array::{Flat, Kind, Scalar, Slice, shape_text, text_of};
use crate::base::memory;
use crate::{Array, Complex, Error, ErrorKind, Result};
use apl_language::EXACT_LIMIT;
use std::any::Any;

fn mismatch(kind: ErrorKind, array: &Array, wanted: &str) -> Error {
    let found = match array.as_scalar() {
        Some(Scalar::Char(point)) => match point.to_char() {
            Some(character) => format!("the character {character:?}"),
            None => format!("the surrogate ⎕UCS {}", point.0),
        },
        Some(Scalar::Int(value)) => value.to_string(),
        Some(Scalar::Float(value)) if value.abs() >= 1e21 => format!("{value:e}"),
        Some(Scalar::Float(value)) if value.abs() >= EXACT_LIMIT => format!("{value:e}, which may have been rounded"),
        Some(Scalar::Float(value)) => value.to_string(),
        Some(_) => array.to_string(),
        None if array.rank() == 0 => "an enclosed array".into(),
        None => format!("an array of shape {}", shape_text(array.shape())),
    };
    Error::new(kind, format!("wanted {wanted}, found {found}"))
}

/// Reads an array that holds one simple scalar.
#[inline]
fn single<T>(array: &Array, wanted: &str, read: impl Fn(Scalar) -> Option<T>) -> Result<T> {
    if array.len() != 1 {
        return Err(mismatch(ErrorKind::Length, array, wanted));
    }
    let item = array.item(0);
    item.as_scalar().and_then(read).ok_or_else(|| mismatch(ErrorKind::Domain, &item, wanted))
}

fn whole(scalar: Scalar) -> Option<i128> {
    match scalar {
        Scalar::Int(value) => Some(value.into()),
        Scalar::Decimal(value) => value.whole(),
        Scalar::Float(value) if value.fract() == 0.0 && value.abs() < EXACT_LIMIT => Some(value as i128),
        _ => None,
    }
}

fn real(scalar: Scalar) -> Option<f64> {
    match scalar {
        Scalar::Int(value) => Some(value as f64).filter(|&float| float as i128 == i128::from(value)),
        Scalar::Float(value) => Some(value),
        Scalar::Decimal(value) => value.to_float(),
        _ => None,
    }
}

/// Almost no computed float is exactly an `f32`, so this rounds, and refuses only what is too large.
fn nearest_f32(scalar: Scalar) -> Option<f32> {
    match scalar {
        Scalar::Int(value) => Some(value as f32),
        Scalar::Float(value) => Some(value as f32).filter(|rounded| rounded.is_finite()),
        Scalar::Decimal(value) => value.to_string().parse().ok().filter(|rounded: &f32| rounded.is_finite()),
        _ => None,
    }
}

macro_rules! scalars {
    ($($($type:ty),+ => $read:expr;)*) => {$($(
        impl TryFrom<Array> for $type {
            type Error = Error;
            #[inline]
            fn try_from(array: Array) -> Result<Self> { Self::try_from(&array) }
        }

        impl TryFrom<&Array> for $type {
            type Error = Error;
            #[inline]
            fn try_from(array: &Array) -> Result<Self> { single(array, stringify!($type), $read) }
        }
    )+)*};
}

scalars! {
    i8, i16, i32, i64, isize, u8, u16, u32, u64, u128, usize => |scalar| whole(scalar)?.try_into().ok();
    i128 => whole;
    bool => |scalar| whole(scalar).filter(|value| matches!(value, 0 | 1)).map(|value| value == 1);
    f64 => real;
    f32 => nearest_f32;
    Complex => |scalar| if let Scalar::Complex(value) = scalar { Some(value) } else { real(scalar).map(Complex::from) };
    char => |scalar| if let Scalar::Char(point) = scalar { point.to_char() } else { None };
}

fn require_list(array: &Array, wanted: &str) -> Result<()> {
    if array.rank() > 1 { Err(mismatch(ErrorKind::Rank, array, wanted)) } else { Ok(()) }
}

impl TryFrom<Array> for String {
    type Error = Error;

    fn try_from(array: Array) -> Result<Self> {
        require_list(&array, "a character vector")?;
        if !array.kind().is_text() {
            array.items().try_for_each(|item| char::try_from(item).map(drop))?;
        }
        text_of(&array, "a string")
    }
}

/// The items of a vector, or the major cells of an array of higher rank.
impl<T: TryFrom<Array, Error: Into<Error>> + 'static> TryFrom<Array> for Vec<T> {
    type Error = Error;

    fn try_from(array: Array) -> Result<Self> {
        let array = match of_numbers(array) {
            Ok(items) => return items,
            Err(array) => array,
        };
        let mut items = memory::reserve(array.tally())?;
        for index in 0..array.tally() {
            let item = if array.rank() > 1 { array.cell(&array.shape()[1..], index)? } else { array.item(index) };
            memory::push(&mut items, T::try_from(item).map_err(Into::into)?)?;
        }
        Ok(items)
    }
}

/// A whole vector at once, if `T` is a type that its storage converts to without loss.
fn of_numbers<T: 'static>(array: Array) -> Result<Result<Vec<T>>, Array> {
    fn fill<S: Flat>(slot: &mut dyn Any, array: &mut Option<Array>) {
        let suits = |array: &mut Array| array.kind() <= S::KIND && (S::KIND != Kind::Float || !array.data().has_wide());
        if let Some(slot) = slot.downcast_mut::<Option<Result<Vec<S>>>>() {
            *slot = array.take_if(suits).map(Array::into_vec);
        }
    }
    if array.rank() != 1 {
        return Err(array);
    }
    let mut items: Option<Result<Vec<T>>> = None;
    let slot: &mut dyn Any = &mut items;
    if let (Slice::Bool(bits), Some(slot)) = (array.data(), slot.downcast_mut()) {
        *slot = Some(memory::collect(bits.len(), bits.iter()));
    }
    let mut array = Some(array);
    [fill::<i8>, fill::<i16>, fill::<i32>, fill::<i64>, fill::<f64>].iter().for_each(|fill| fill(slot, &mut array));
    items.ok_or_else(|| array.unwrap_or(Array::NULL))
}

/// Like a `Vec`, of exactly this length.
impl<T: TryFrom<Array, Error: Into<Error>> + 'static, const N: usize> TryFrom<Array> for [T; N] {
    type Error = Error;

    fn try_from(array: Array) -> Result<Self> {
        let misfit = mismatch(ErrorKind::Length, &array, &format!("{N} items"));
        Vec::try_from(array)?.try_into().map_err(|_| misfit)
    }
}

macro_rules! from_a_borrow {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> TryFrom<&Array> for $type where Self: TryFrom<Array, Error = Error> {
            type Error = Error;

            fn try_from(array: &Array) -> Result<Self> {
                array.clone().try_into()
            }
        }
    )*};
}
from_a_borrow!([] String, [T] Vec<T>, [T, const N: usize] [T; N]);

macro_rules! through_a_vec {
    ($($type:ty),*) => {$(
        impl<T: TryFrom<Array, Error: Into<Error>> + 'static> TryFrom<Array> for $type {
            type Error = Error;

            fn try_from(array: Array) -> Result<Self> {
                Vec::try_from(array).map(Self::from)
            }
        }
    )*};
}
through_a_vec!(std::collections::VecDeque<T>, Box<[T]>, std::sync::Arc<[T]>);

/// The items of a vector that must have `N`.
pub(crate) fn exactly<const N: usize>(array: &Array) -> Result<[Array; N]> {
    if array.shape() != [N] {
        return Err(mismatch(ErrorKind::Length, array, &format!("a vector of {N} items")));
    }
    Ok(std::array::from_fn(|index| array.item(index)))
}
