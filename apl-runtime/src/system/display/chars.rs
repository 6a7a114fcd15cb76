//! A run of characters, in storage that widens only when one needs it.

use crate::array::{Char8, Char16, Char32, Element, Kind, Slice};
use crate::base::memory;
use crate::{Array, Result};
use std::ops::Range;

pub(super) const BLANK: Char32 = Char32(b' ' as u32);

pub(super) enum Chars {
    Narrow(Vec<Char8>),
    Middle(Vec<Char16>),
    Wide(Vec<Char32>),
}

/// Runs one body on the vector, with `$char` as the type of its items.
macro_rules! each_width {
    ($chars:expr, |$items:ident $(, $char:ident)?| $body:expr) => {
        match $chars {
            Chars::Narrow($items) => { $(let $char = Char8;)? $body }
            Chars::Middle($items) => { $(let $char = Char16;)? $body }
            Chars::Wide($items) => { $(let $char = Char32;)? $body }
        }
    };
}

impl Chars {
    pub fn blank(count: usize) -> Result<Self> {
        memory::filled(count, Char8(b' ')).map(Self::Narrow)
    }

    pub fn slice(&self) -> Slice<'_> {
        each_width!(self, |items| Element::lend(items))
    }

    pub fn len(&self) -> usize {
        each_width!(self, |items| items.len())
    }

    #[inline]
    pub fn get(&self, at: usize) -> Char32 {
        match self {
            Self::Narrow(items) => Char32(items[at].0.into()),
            Self::Middle(items) => Char32(items[at].0.into()),
            Self::Wide(items) => items[at],
        }
    }

    /// Adds `count` blanks, and gives the place of the first.
    pub fn pad(&mut self, count: usize) -> Result<usize> {
        let start = self.len();
        each_width!(self, |items, char| memory::grow(items, count).map(|()| items.resize(start + count, char(32))))?;
        Ok(start)
    }

    #[inline]
    pub fn set(&mut self, at: usize, point: Char32) -> Result<()> {
        match (&mut *self, point.0) {
            (Self::Narrow(items), ..=0xff) => items[at] = Char8(point.0 as u8),
            (Self::Middle(items), ..=0xffff) => items[at] = Char16(point.0 as u16),
            (Self::Wide(items), _) => items[at] = point,
            _ => return self.widen(Kind::of_item(&Array::point(point))).and_then(|()| self.set(at, point)),
        }
        Ok(())
    }

    /// Copies a `range` of `text`, which must be stored as characters, to `at`.
    pub fn copy(&mut self, at: usize, text: Slice<'_>, range: Range<usize>) -> Result<()> {
        if text.kind() > self.slice().kind() {
            self.widen(text.kind())?;
        }
        each_width!(self, |items| Element::lend_mut(items)).write(at, text, range);
        Ok(())
    }

    #[cold]
    fn widen(&mut self, kind: Kind) -> Result<()> {
        let count = self.len();
        let mut wider = match kind {
            Kind::Char16 => Self::Middle(memory::blank(count)?),
            _ => Self::Wide(memory::blank(count)?),
        };
        wider.copy(0, self.slice(), 0..count).map(|()| *self = wider)
    }

    pub fn into_array(self, shape: &[usize]) -> Array {
        each_width!(self, |items| Array::new(shape, items))
    }
}
