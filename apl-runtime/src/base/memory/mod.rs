//! Fallible allocation of array storage, and its reuse.

mod blank;
mod buffer;
mod headroom;
pub(crate) mod pool;
mod stack;
mod text;

pub(crate) use blank::{StackBuffer, blank, make_blank};
pub(crate) use buffer::Buffer;
pub(crate) use headroom::{SMALL_VALUE, allocated, require, require_room, with_headroom};
#[cfg(feature = "eval")]
pub(crate) use stack::with_stack_of;
pub(crate) use stack::{is_stack_low, on_new_stack, spare_stack, unless_abandoned, with_stack, with_stack_or};
pub(crate) use text::{push_chars, push_str};

use crate::{Error, Result};
use std::alloc::Layout;
use std::mem::needs_drop;

/// Frees `items`, or keeps its room for a later `reserve`.
#[inline]
pub(crate) fn recycle<T>(mut items: Vec<T>) {
    items.clear();
    Buffer::adopt(items).recycle();
}

/// An empty vector with room for `count` items, or WS FULL.
#[inline]
pub(crate) fn reserve<T>(count: usize) -> Result<Vec<T>> {
    if size_of::<T>() == 0 {
        return Ok(Vec::new());
    }
    // SAFETY: the buffer suits `T`, and the vector has no items.
    Buffer::for_items(Layout::new::<T>(), count).map(|buffer| unsafe { buffer.into_vec(0) })
}

/// Makes room for `more` items in a vector whose final length is not known, or gives WS FULL.
#[inline]
pub(crate) fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    // Doubling may ask for what is not there, when an eighth more would do.
    if items.try_reserve(more).is_err() {
        release_spare();
        items.try_reserve_exact(more.max(items.len() / 8)).map_err(|_| no_room(items.len().saturating_add(more)))?;
    }
    allocated(items.capacity() * size_of::<T>())
}

/// Appends `item`, or gives WS FULL. An item that owns memory counts as a small value.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    grow(items, 1)?;
    items.push(item);
    if needs_drop::<T>() { allocated(SMALL_VALUE) } else { Ok(()) }
}

#[cold]
fn release_spare() {
    buffer::release();
    pool::release();
}

#[cold]
pub(crate) fn no_room(count: usize) -> Error {
    Error::ws_full(format!("no room for {count} items"))
}

/// Collects `count` items, or gives WS FULL.
#[inline]
pub(crate) fn collect<T>(count: usize, mut source: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let mut items = reserve(count)?;
    if needs_drop::<T>() {
        source.try_for_each(|item| push(&mut items, item))?;
    } else {
        items.extend(source);
    }
    Ok(items)
}

/// Collects items that may each fail, with room at first for as many as `source` promises.
pub(crate) fn try_collect<T>(mut source: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut items = reserve(source.size_hint().0)?;
    source.try_for_each(|item| push(&mut items, item?)).map(|()| items)
}

/// `count` copies of `item`, or WS FULL.
#[inline]
pub(crate) fn filled<T: Clone>(count: usize, item: T) -> Result<Vec<T>> {
    let mut items = reserve(count)?;
    items.resize(count, item);
    Ok(items)
}

/// Working storage, which is recycled when it is dropped.
pub(crate) struct Scratch<T>(pub Vec<T>);

impl<T: bytemuck::Pod> Scratch<T> {
    /// `count` arbitrary items.
    #[inline]
    pub fn blank(count: usize) -> Result<Self> {
        blank(count).map(Self)
    }
}

impl<T> std::ops::Deref for Scratch<T> {
    type Target = [T];
    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> std::ops::DerefMut for Scratch<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> Drop for Scratch<T> {
    #[inline]
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.0));
    }
}

/// WS FULL for more items than any machine's memory could hold.
pub(crate) fn require_addressable(count: usize) -> Result<()> {
    if count as u64 >> 40 == 0 { Ok(()) } else { Err(no_room(count)) }
}
