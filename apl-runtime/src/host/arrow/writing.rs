//! Arrays to columns.

use crate::array::{Kind, Slice, deeper, shape_text};
use crate::host::converted;
use crate::host::function::FromArray;
use crate::{Array, Error, Function, Result, prim};
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{self as arrow, ArrayRef, OffsetSizeTrait, PrimitiveArray};
use arrow_buffer::{Buffer, OffsetBuffer, ScalarBuffer};
use arrow_schema::{ArrowError, DataType, Field, FieldRef};
use std::panic::AssertUnwindSafe;
use std::ptr::NonNull;
use std::sync::Arc;

/// Arrow's types nest by recursion, in its code too.
const MOST_DEPTH: usize = 64;

pub(super) fn refused(error: ArrowError) -> Error {
    Error::domain(error.to_string())
}

fn require_rank(array: &Array, is_right: bool, wanted: &str) -> Result<()> {
    let found = || shape_text(array.shape());
    is_right.then_some(()).ok_or_else(|| Error::rank(format!("wanted {wanted} for a column, found shape {}", found())))
}

/// The storage of `array`, which the buffer keeps alive and unchanged.
fn shared(array: Array) -> Result<Buffer> {
    let keeper = Arc::new(AssertUnwindSafe(array.owned()?));
    let bytes = keeper.data().raw::<u8>();
    // SAFETY: the bytes belong to the keeper, which the buffer holds and nothing can change.
    Ok(unsafe { Buffer::from_custom_allocation(NonNull::from(bytes).cast(), bytes.len(), keeper.clone()) })
}

fn numbers<T: ArrowPrimitiveType>(array: Array, kind: Option<Kind>) -> Result<ArrayRef>
where
    Vec<T::Native>: FromArray,
{
    let values = match array.len() {
        len @ 1.. if Some(array.kind()) == kind => ScalarBuffer::new(shared(array)?, 0, len),
        _ => converted::<Vec<_>>(array)?.into(),
    };
    Ok(Arc::new(PrimitiveArray::<T>::new(values, None)))
}

fn too_long() -> Error {
    Error::limit("the column is too long for offsets of its type")
}

fn texts<O: OffsetSizeTrait>(array: Array) -> Result<ArrayRef> {
    let texts: Vec<String> = array.try_into()?;
    O::from_usize(texts.iter().map(String::len).sum()).ok_or_else(too_long)?;
    Ok(Arc::new(arrow::GenericStringArray::<O>::from_iter_values(texts)))
}

/// The major cells of all the items of a nested vector, one after another.
fn joined(array: &Array) -> Result<Array> {
    match array.data() {
        Slice::Nested([_, ..]) => prim::Raze.monadic(&crate::Context::new(), array.clone()),
        Slice::Nested([]) => Ok(Array::empty(&[0], array.prototype().fill()?)),
        _ => Ok(array.clone()),
    }
}

fn lists<O: OffsetSizeTrait>(array: &Array, field: &FieldRef) -> Result<ArrayRef> {
    let (lengths, all) = match *array.shape() {
        [rows, columns, ..] => (vec![columns; rows], merged(array)?),
        _ => (array.items().map(|item| item.tally()).collect(), joined(array)?),
    };
    O::from_usize(all.tally()).ok_or_else(too_long)?;
    let (offsets, values) = (OffsetBuffer::<O>::from_lengths(lengths), to_column(all, field.data_type())?);
    Ok(Arc::new(arrow::GenericListArray::try_new(field.clone(), offsets, values, None).map_err(refused)?))
}

/// With its first two axes as one.
fn merged(array: &Array) -> Result<Array> {
    let shape = array.shape();
    array.clone().reshaped(&[&[shape[0].saturating_mul(shape[1])], &shape[2..]].concat())
}

/// A column of this type, with a row for each major cell of `array`.
pub fn to_column(array: Array, wanted: &DataType) -> Result<ArrayRef> {
    let is_flat = wanted.is_numeric() || *wanted == DataType::Boolean;
    require_rank(&array, array.rank() == 1 || (array.rank() > 1 && !is_flat), "a vector")?;
    match wanted {
        DataType::Boolean => Ok(Arc::new(arrow::BooleanArray::from(Vec::<bool>::try_from(array)?))),
        DataType::Int8 => numbers::<Int8Type>(array, Some(Kind::I8)),
        DataType::Int16 => numbers::<Int16Type>(array, Some(Kind::I16)),
        DataType::Int32 => numbers::<Int32Type>(array, Some(Kind::I32)),
        DataType::Int64 => numbers::<Int64Type>(array, Some(Kind::I64)),
        DataType::Float64 => numbers::<Float64Type>(array, Some(Kind::Float)),
        DataType::UInt8 => numbers::<UInt8Type>(array, None),
        DataType::UInt16 => numbers::<UInt16Type>(array, None),
        DataType::UInt32 => numbers::<UInt32Type>(array, None),
        DataType::UInt64 => numbers::<UInt64Type>(array, None),
        DataType::Float32 => numbers::<Float32Type>(array, None),
        DataType::Utf8 => texts::<i32>(array),
        DataType::LargeUtf8 => texts::<i64>(array),
        DataType::Utf8View => Ok(Arc::new(arrow::StringViewArray::from_iter_values(Vec::<String>::try_from(array)?))),
        DataType::List(field) => deeper(|| lists::<i32>(&array, field)),
        DataType::LargeList(field) => deeper(|| lists::<i64>(&array, field)),
        DataType::FixedSizeList(field, size) => {
            require_rank(
                &array,
                array.shape().get(1).copied() == usize::try_from(*size).ok(),
                &format!("rows of {size}"),
            )?;
            let values = deeper(|| to_column(merged(&array)?, field.data_type()))?;
            Ok(Arc::new(
                arrow::FixedSizeListArray::try_new_with_length(field.clone(), *size, values, None, array.tally())
                    .map_err(refused)?,
            ))
        }
        other => Err(Error::nonce(format!("Arrow's type {other} is not supported"))),
    }
}

/// The type for an array that is given none. Its numbers are `Float64` if they are stored as floats, and else `Int64`.
fn natural_type(array: &Array, depth: usize) -> Result<DataType> {
    if depth > MOST_DEPTH {
        return Err(Error::limit(format!("a column cannot nest more than {MOST_DEPTH} deep")));
    }
    let field =
        |inner: Array| natural_type(&inner, depth + 1).map(|inner| Arc::new(Field::new_list_field(inner, true)));
    Ok(match (array.shape(), array.kind()) {
        ([_] | [_, _], kind) if kind.is_text() => DataType::Utf8,
        (&[_, size, ..], _) => {
            DataType::FixedSizeList(field(merged(array)?)?, size.try_into().map_err(|_| too_long())?)
        }
        (_, Kind::Nested) if !array.is_simple() => match joined(array)? {
            all if all.rank() == 1 && all.kind().is_text() => DataType::Utf8,
            all => DataType::List(field(all)?),
        },
        (_, kind) if kind.is_integer() => DataType::Int64,
        _ => DataType::Float64,
    })
}

impl TryFrom<Array> for ArrayRef {
    type Error = Error;

    fn try_from(array: Array) -> Result<Self> {
        natural_type(&array, 0).and_then(|wanted| to_column(array, &wanted))
    }
}

/// The type of the items of the lists that `array` would be.
fn item_field(array: &Array) -> Result<FieldRef> {
    let all = if array.rank() > 1 { merged(array) } else { joined(array) }?;
    Ok(Arc::new(Field::new_list_field(natural_type(&all, 1)?, true)))
}

macro_rules! columns {
    ($([$($generics:tt)*] $type:ty: |$array:pat_param| $wanted:expr, $cast:ident;)*) => {$(
        impl<$($generics)*> TryFrom<Array> for $type {
            type Error = Error;

            fn try_from(array: Array) -> Result<Self> {
                let $array = &array;
                let wanted = $wanted;
                Ok(to_column(array, &wanted)?.$cast().clone())
            }
        }
    )*};
}

columns! {
    [T: ArrowPrimitiveType] PrimitiveArray<T>: |_| T::DATA_TYPE, as_primitive;
    [O: OffsetSizeTrait] arrow::GenericStringArray<O>: |_| Self::DATA_TYPE, as_string;
    [] arrow::BooleanArray: |_| DataType::Boolean, as_boolean;
    [] arrow::StringViewArray: |_| DataType::Utf8View, as_string_view;
    [O: OffsetSizeTrait] arrow::GenericListArray<O>: |array| Self::DATA_TYPE_CONSTRUCTOR(item_field(array)?), as_list;
    [] arrow::FixedSizeListArray: |array| {
        require_rank(array, array.rank() > 1, "a matrix")?;
        DataType::FixedSizeList(item_field(array)?, array.shape()[1].try_into().map_err(|_| too_long())?)
    }, as_fixed_size_list;
}
