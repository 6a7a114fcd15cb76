//! An array seen as a list of equal-sized cells, which is what searches and sorts work on.

use super::argument::misfit;
use super::axis::span;
use crate::array::{Char8, Element, Kind, Slice, item_count};
use crate::{Array, Error, Result, memory, simd};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub data: Slice<'a>,
    pub count: usize,
    /// The number of items in each cell.
    pub size: usize,
}

impl<'a> Cells<'a> {
    /// Each item as a cell.
    pub fn items(w: &'a Array) -> Self {
        Self { data: w.data(), count: w.len(), size: 1 }
    }

    pub fn major(w: &'a Array) -> Self {
        Self { data: w.data(), count: w.tally(), size: span(w.shape().get(1..).unwrap_or_default()) }
    }

    /// The cells of `w` that are shaped like the major cells of `a`, and their frame.
    pub fn like_major(a: &Array, w: &'a Array, glyph: &str) -> Result<(Self, &'a [usize])> {
        let message = || misfit(glyph, a.shape(), w.shape());
        if a.rank() == 0 || w.rank() + 1 < a.rank() {
            return Err(Error::rank(message()));
        }
        let frame = w.shape().strip_suffix(&a.shape()[1..]).ok_or_else(|| Error::length(message()))?;
        Ok((Self { data: w.data(), count: item_count(frame)?, size: span(&a.shape()[1..]) }, frame))
    }

    /// The store and the start in it of one cell.
    #[inline]
    pub fn at(self, index: usize) -> (Slice<'a>, usize) {
        (self.data, index * self.size)
    }

    /// Each cell as an integer, if the cells are single integers or single characters.
    pub fn keys(self) -> Result<Option<Cow<'a, [i64]>>> {
        let keys = match self.data {
            _ if self.size != 1 => return Ok(None),
            Slice::I64(items) => return Ok(Some(items.into())),
            data if data.kind().is_integer() => Ok(data.to::<i64>()?.to_vec()),
            Slice::Float(items) if self.data.are_integers() => {
                memory::collect(self.count, items.iter().map(|&item| item as i64))
            }
            Slice::Char8(items) => memory::collect(self.count, items.iter().map(|item| item.0.into())),
            Slice::Char16(items) => memory::collect(self.count, items.iter().map(|item| item.0.into())),
            Slice::Char32(items) => memory::collect(self.count, items.iter().map(|item| item.0.into())),
            _ => return Ok(None),
        };
        Ok(Some(keys?.into()))
    }

    /// The bytes of each cell, if the cells are single bytes.
    pub fn bytes(self) -> Option<&'a [u8]> {
        if let (Slice::Char8(items), 1) = (self.data, self.size) { Some(bytemuck::cast_slice(items)) } else { None }
    }

    /// Each cell as a key, if all hold one short vector of narrow text.
    pub fn words(self) -> Option<impl Fn(usize) -> [u64; 3] + Copy> {
        let Slice::Nested(items) = self.data else { return None };
        let is_covered =
            self.size == 1 && items.iter().all(|item| item.kind() == Kind::Char8 && item.short_key().is_some());
        is_covered.then_some(move |index: usize| items[index].short_key().unwrap_or_default())
    }

    /// Each cell as narrow text, if all are rows of such text or all hold one such vector.
    pub fn texts(self) -> Option<impl Fn(usize) -> &'a [u8] + Copy> {
        let is_text = |item: &Array| item.rank() == 1 && item.kind() == Kind::Char8;
        let is_covered = match self.data {
            Slice::Nested(items) => self.size == 1 && items.iter().all(is_text),
            data => data.kind() == Kind::Char8,
        };
        is_covered.then_some(move |index: usize| {
            let cell = match self.data {
                Slice::Nested(items) => Char8::slice(items[index].data()),
                data => Char8::slice(data).map(|items| &items[index * self.size..][..self.size]),
            };
            bytemuck::cast_slice(cell.unwrap_or_default())
        })
    }

    /// The keys of both lists, if they can be compared with each other.
    pub fn keys_with(self, other: Self) -> Result<Option<[Cow<'a, [i64]>; 2]>> {
        if self.data.kind().is_text() != other.data.kind().is_text() {
            return Ok(None);
        }
        Ok(self.keys()?.zip(other.keys()?).map(Into::into))
    }
}

/// The least key, and how far above it the greatest is.
pub(super) fn key_range(keys: &[i64]) -> (i64, u64) {
    let first = keys.first().copied().unwrap_or(0);
    let (least, most) =
        simd::vectorised(|| keys.iter().fold((first, first), |(least, most), &key| (least.min(key), most.max(key))));
    (least, most.abs_diff(least))
}
