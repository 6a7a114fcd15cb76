//! A column that grows, in storage no wider than its items need.

use crate::array::integer::is_wide;
use crate::array::{Scalar, item_count, text_array};
use crate::base::memory;
use crate::{Array, Result};

pub(super) enum Column {
    Ints(Vec<i64>),
    Floats(Vec<f64>),
    Items(Vec<Array>),
    /// The rows of a matrix, end to end, and how many characters each has.
    Rows(String, Vec<u32>),
}

impl Column {
    pub fn push_text(&mut self, text: &str) -> Result<()> {
        match self {
            Self::Rows(all, lengths) => {
                memory::push_str(all, text).and_then(|()| memory::push(lengths, text.chars().count() as u32))
            }
            _ => self.push(text_array(text)?),
        }
    }

    pub fn push(&mut self, item: Array) -> Result<()> {
        match (&mut *self, item.as_scalar()) {
            (Self::Items(items), _) => return memory::push(items, item),
            (Self::Ints(ints), Some(Scalar::Int(whole))) => return memory::push(ints, whole),
            (Self::Floats(floats), Some(Scalar::Float(value))) => return memory::push(floats, value),
            (Self::Floats(floats), Some(Scalar::Int(whole))) if !is_wide(whole) => {
                return memory::push(floats, whole as f64);
            }
            (Self::Ints(ints), Some(Scalar::Float(_))) if ints.iter().all(|&whole| !is_wide(whole)) => {
                *self = Self::Floats(std::mem::take(ints).into_iter().map(|whole| whole as f64).collect())
            }
            _ => {
                *self =
                    Self::Items(std::mem::replace(self, Self::Items(Vec::new())).finish(Array::int(0))?.into_items()?)
            }
        }
        self.push(item)
    }

    /// `fill` is the prototype, if there are no items.
    pub fn finish(self, fill: Array) -> Result<Array> {
        fn fitted<T>(mut items: Vec<T>) -> Vec<T> {
            items.shrink_to_fit();
            items
        }
        Ok(match self {
            Self::Ints(ints) => Array::vector(fitted(ints)).narrowed(),
            Self::Floats(floats) => Array::vector(fitted(floats)),
            Self::Items(items) if items.is_empty() => Array::empty(&[0], fill),
            Self::Items(items) => Array::vector(fitted(items)),
            Self::Rows(all, lengths) => {
                let shape = [lengths.len(), lengths.iter().max().map_or(0, |&most| most as usize)];
                let (mut padded, mut characters) = (String::new(), all.chars());
                memory::require(item_count(&shape)?)?;
                for length in lengths {
                    memory::push_chars(
                        &mut padded,
                        characters.by_ref().take(length as usize).chain(std::iter::repeat(' ')).take(shape[1]),
                    )?;
                }
                drop(all);
                text_array(&padded)?.reshaped(&shape)?
            }
        })
    }
}
