//! What `:For` takes in turn.

use crate::{Array, Context, Function, Result, prim};

/// The items of an array, or the numbers of `⍳n`, which need no array.
pub struct Turns {
    pub(crate) items: Option<Array>,
    /// A position among the items, or else the next number.
    pub next: i64,
    pub(crate) end: i64,
}

impl Turns {
    #[inline]
    pub(crate) fn of_items(items: Array) -> Self {
        Self { next: 0, end: items.len() as i64, items: Some(items) }
    }

    #[inline]
    pub(crate) fn of_indices(cx: &Context, count: Array) -> Result<Self> {
        match count.as_int().filter(|&count| count >= 0).and_then(|count| count.checked_add(cx.origin())) {
            Some(end) => Ok(Self { items: None, next: cx.origin(), end }),
            None => prim::Iota.monadic(cx, count).map(Self::of_items),
        }
    }
}

impl Iterator for Turns {
    type Item = Array;

    #[inline(always)]
    fn next(&mut self) -> Option<Array> {
        let turn = (self.next < self.end).then_some(self.next)?;
        self.next += 1;
        match &self.items {
            Some(items) => items.indexer().get(turn as usize),
            None => Some(Array::int(turn)),
        }
    }
}
