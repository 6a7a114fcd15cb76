//! Arrays as text: printing, `⍕`, and `Display`.

mod block;
mod boxed;
mod cells;
mod chars;
mod column;
mod decimal;
mod fields;
mod integers;
mod phrases;
mod plain;
mod report;
mod specified;

pub(crate) use block::with_new_lines;
pub(crate) use report::report;

use crate::array::{Settings, Slice};
use crate::base::{Stream, memory};
use crate::program::names::Space;
use crate::{Array, Context, Error, Function, Result};
use std::fmt;

/// `⍕`: format, format by specification.
#[derive(Clone, Copy, Debug)]
pub struct Format;

impl Function for Format {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        if w.kind().is_text() {
            return Ok(w);
        }
        if let Some(space) = w.referent::<Space>() {
            return Ok(space.shown());
        }
        if let Some(text) = integers::format(&w) {
            return Ok(text);
        }
        let precision = cx.settings().precision;
        if w.is_simple() {
            let frame = &w.shape()[..w.rank().saturating_sub(1)];
            return Ok(plain::layout(&w, precision, false)?.into_array(frame));
        }
        let block = plain::layout(&w, precision, true)?;
        let frame = [block.height()];
        Ok(block.into_array(if is_one_line(&w)? { &[] } else { &frame }))
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        specified::format(cx, &a, &w)
    }

    fn inverse(&self, _cx: &Context, _a: Option<Array>, _w: Array) -> Result<Array> {
        Err(Error::nonce("the inverse of ⍕"))
    }
}

/// Whether there are only scalars and vectors at every depth.
fn is_one_line(w: &Array) -> Result<bool> {
    match w.data() {
        Slice::Nested(items) if w.as_scalar().is_none() && w.rank() <= 1 => {
            memory::with_stack(|| items.iter().try_fold(true, |so_far, item| Ok(so_far && is_one_line(item)?)))
        }
        _ => Ok(w.rank() <= 1),
    }
}

impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `to_string` panics on a formatting error, so an array too large to lay out shows the WS FULL instead.
        let (block, mut text) = (plain::layout(self, Settings::default().precision, true), String::new());
        match block.and_then(|block| block.fold(usize::MAX, false, &mut |piece| memory::push_str(&mut text, piece))) {
            Ok(()) => f.write_str(text.strip_suffix('\n').unwrap_or_default()),
            Err(error) => error.fmt(f),
        }
    }
}

impl Context {
    /// Prints `value` to standard output as Dyalog's prompt does.
    pub fn show(&self, value: &Array) -> Result<()> {
        let Settings { precision, width, .. } = self.settings();
        let block =
            if self.boxed.get() { boxed::layout(value, precision) } else { plain::layout(value, precision, true) };
        let keep_words = value.is_simple() && !value.kind().is_text();
        block?.fold(width.unwrap_or(usize::MAX), keep_words, &mut |piece| self.write(Stream::Stdout, piece))
    }

    /// Prints a statement's result, if it has one.
    pub fn show_result(&self, outcome: Result<Array>) -> Result<()> {
        match outcome {
            Err(error) if error.is_no_result() => Ok(()),
            outcome => self.show(&outcome?),
        }
    }

    /// Prints the result of a function that is sometimes shy.
    pub fn show_unless_shy(&self, outcome: Result<Array>) -> Result<()> {
        if self.shy.take() && outcome.is_ok() { Ok(()) } else { self.show_result(outcome) }
    }

    /// `]box on` or `]box off`.
    pub fn set_boxed(&self, boxed: bool) {
        self.boxed.set(boxed);
    }
}
