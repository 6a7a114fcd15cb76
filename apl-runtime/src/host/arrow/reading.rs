//! Columns to arrays.

use super::from_batch;
use crate::array::{Draft, Element, Flat, Kind};
use crate::base::memory;
use crate::host::{IntoArray, Lend};
use crate::typed::argument::require_finite;
use crate::{Array, Error, Result};
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{self as arrow, Array as Column, OffsetSizeTrait, RecordBatch};
use arrow_buffer::{ArrowNativeType, BooleanBuffer, ScalarBuffer};
use arrow_schema::DataType;

/// What to do with a null. It is never read as a number.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Nulls {
    /// Give a DOMAIN ERROR that names the column and the row.
    Refuse,
    /// Put this item in its place.
    Fill(Array),
    /// Give a pair: the items with zeros or empty ones for the nulls, and a mask that is 1 for the others.
    Mask,
}

/// The values that must not be read as they are, and what goes in their place.
struct Reader<'a> {
    nulls: &'a Nulls,
    /// The column, as messages call it.
    name: &'a str,
}

/// A vector of a column's rows, or for a fixed-size list a matrix.
pub fn from_column(column: &dyn Column, nulls: &Nulls) -> Result<Array> {
    read(column, nulls, "the column")
}

/// The same, where messages call the column `name`.
pub(super) fn read(column: &dyn Column, nulls: &Nulls, name: &str) -> Result<Array> {
    Reader { nulls, name }.whole(column)
}

fn shared<T: Flat + ArrowNativeType>(values: &ScalarBuffer<T>) -> Result<Array> {
    require_finite(<T as Element>::lend(values))?;
    Array::foreign(values.clone(), |values| <T as Element>::lend(values))
}

fn bits(values: &BooleanBuffer) -> Result<Array> {
    let mut draft = Draft::new(Kind::Bool, &[values.len()])?;
    draft.items::<u64>().iter_mut().zip(values.bit_chunks().iter_padded()).for_each(|(slot, word)| *slot = word);
    Ok(draft.finish())
}

impl Reader<'_> {
    fn whole(&self, column: &dyn Column) -> Result<Array> {
        let items = self.rows(column, &|row| row)?;
        Ok(match self.nulls {
            Nulls::Mask => {
                let present = column
                    .logical_nulls()
                    .map_or_else(|| BooleanBuffer::new_set(column.len()), |nulls| nulls.into_inner());
                Array::strand([items, bits(&present)?])
            }
            _ => items,
        })
    }

    /// `row_of` gives the row of the outermost column that each of this one's is in.
    fn rows(&self, column: &dyn Column, row_of: &dyn Fn(usize) -> usize) -> Result<Array> {
        let Some(nulls) = column.nulls().filter(|nulls| nulls.null_count() > 0) else {
            return self.values(column, row_of);
        };
        let blank = self.values(&column.slice(0, 0), row_of)?;
        let fill = match self.nulls {
            Nulls::Fill(fill) => Lend::to_array(fill)?,
            Nulls::Mask => blank.prototype(),
            Nulls::Refuse => {
                return Err(self.null_at(row_of(nulls.iter().position(|is_present| !is_present).unwrap_or(0))));
            }
        };
        // What lies under a null may be anything, so only the runs between them are read.
        let (shape, size) =
            ([&[column.len()], &blank.shape()[1..]].concat(), blank.shape()[1..].iter().product::<usize>());
        let mut items = memory::filled(column.len() * size, fill)?;
        for (start, end) in nulls.valid_slices() {
            let run = self.values(&column.slice(start, end - start), &|row| row_of(start + row))?;
            items[start * size..].iter_mut().zip(run.items()).for_each(|(slot, item)| *slot = item);
        }
        Ok(blank.derive(&shape, items))
    }

    fn null_at(&self, row: usize) -> Error {
        Error::domain(format!("{} has a null in row {row}; give a fill or a mask with `arrow::Nulls`", self.name))
    }

    /// The items of lists. A mask has no place for their nulls.
    fn inner(&self, values: &dyn Column, row_of: &dyn Fn(usize) -> usize) -> Result<Array> {
        let nulls = if matches!(self.nulls, Nulls::Mask) { &Nulls::Refuse } else { self.nulls };
        Reader { nulls, ..*self }.rows(values, row_of)
    }

    fn lists<O: OffsetSizeTrait>(
        &self,
        lists: &arrow::GenericListArray<O>,
        row_of: &dyn Fn(usize) -> usize,
    ) -> Result<Array> {
        let (ends, first) = (&lists.offsets()[1..], lists.offsets()[0].as_usize());
        let count = ends.last().map_or(0, |last| last.as_usize() - first);
        let all = self.inner(&lists.values().slice(first, count), &|at| {
            row_of(ends.partition_point(|end| end.as_usize() <= first + at))
        })?;
        let part = |start: usize, len: usize| {
            let shape = [&[len], &all.shape()[1..]].concat();
            all.shared_part(start * shape[1..].iter().product::<usize>(), &shape)
        };
        let parts =
            lists.offsets().windows(2).map(|pair| part(pair[0].as_usize() - first, (pair[1] - pair[0]).as_usize()));
        if lists.is_empty() {
            Ok(Array::empty(&[0], part(0, 0)?))
        } else {
            memory::try_collect(parts).map(Array::strand)
        }
    }

    /// A column that has no nulls of its own.
    fn values(&self, column: &dyn Column, row_of: &dyn Fn(usize) -> usize) -> Result<Array> {
        fn widened<T: ArrowPrimitiveType<Native: Lend>>(column: &dyn Column) -> Result<Array> {
            column.as_primitive::<T>().values()[..].to_array()
        }
        fn texts<'a>(texts: impl ExactSizeIterator<Item = Option<&'a str>>) -> Result<Array> {
            memory::collect(texts.len(), texts.map(Option::unwrap_or_default))?.into_array()
        }
        let flat = match column.data_type() {
            DataType::Boolean => bits(column.as_boolean().values()),
            DataType::Int8 => shared(column.as_primitive::<Int8Type>().values()),
            DataType::Int16 => shared(column.as_primitive::<Int16Type>().values()),
            DataType::Int32 => shared(column.as_primitive::<Int32Type>().values()),
            DataType::Int64 => shared(column.as_primitive::<Int64Type>().values()),
            DataType::Float64 => shared(column.as_primitive::<Float64Type>().values()),
            DataType::UInt8 => widened::<UInt8Type>(column),
            DataType::UInt16 => widened::<UInt16Type>(column),
            DataType::UInt32 => widened::<UInt32Type>(column),
            DataType::UInt64 => widened::<UInt64Type>(column),
            DataType::Float32 => widened::<Float32Type>(column),
            DataType::Utf8 => texts(column.as_string::<i32>().iter()),
            DataType::LargeUtf8 => texts(column.as_string::<i64>().iter()),
            DataType::Utf8View => texts(column.as_string_view().iter()),
            DataType::List(_) => return self.lists(column.as_list::<i32>(), row_of),
            DataType::LargeList(_) => return self.lists(column.as_list::<i64>(), row_of),
            &DataType::FixedSizeList(_, size) => {
                let all = self.inner(column.as_fixed_size_list().values(), &|at| row_of(at / size as usize))?;
                return all.clone().reshaped(&[&[column.len(), size as usize], &all.shape()[1..]].concat());
            }
            other => {
                return Err(Error::nonce(format!("{} has Arrow's type {other}, which is not supported", self.name)));
            }
        };
        flat.map_err(|error| Error::new(error.kind(), format!("{}: {}", self.name, error.message())))
    }
}

macro_rules! columns {
    ($([$($generics:tt)*] $type:ty: $read:ident,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Lend for $type {
            fn to_array(&self) -> Result<Array> {
                $read(self, &Nulls::Refuse)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> IntoArray for $type {
            fn into_array(self) -> Result<Array> {
                self.to_array()
            }
        }
    )*};
}

columns! {
    [T: ArrowPrimitiveType] arrow::PrimitiveArray<T>: from_column,
    [O: OffsetSizeTrait] arrow::GenericStringArray<O>: from_column,
    [O: OffsetSizeTrait] arrow::GenericListArray<O>: from_column,
    [] arrow::BooleanArray: from_column,
    [] arrow::StringViewArray: from_column,
    [] arrow::FixedSizeListArray: from_column,
    [] RecordBatch: from_batch,
}

#[diagnostic::do_not_recommend]
impl Lend for dyn Column + '_ {
    fn to_array(&self) -> Result<Array> {
        from_column(self, &Nulls::Refuse)
    }
}
