//! `⎕SI` and its relatives, each with an item for every call that is under way, the latest first.

use super::frames::Frame;
use super::listing::text_vectors;
use crate::{Array, Context, Result};

fn each_call<T>(cx: &Context, item: impl Fn(&Frame) -> T) -> Vec<T> {
    cx.workspace().frames.stack[1..].iter().rev().map(item).collect()
}

/// `⎕SI`
pub fn state_indicator(cx: &Context) -> Result<Array> {
    Ok(text_vectors(each_call(cx, |frame| frame.name.clone())))
}

/// `⎕XSI`
pub fn state_paths(cx: &Context) -> Result<Array> {
    Ok(text_vectors(each_call(cx, |frame| format!("{}.{}", frame.home.declarations().outside().path(), frame.name))))
}

/// `⎕LC`
pub fn line_numbers(cx: &Context) -> Result<Array> {
    Ok(Array::ints(&each_call(cx, |frame| frame.line)))
}

/// `⎕RSI`
pub fn caller_spaces(cx: &Context) -> Result<Array> {
    Ok(Array::strand(each_call(cx, |frame| Array::reference(frame.caller.outside()))))
}

/// `⎕NSI`
pub fn caller_names(cx: &Context) -> Result<Array> {
    Ok(text_vectors(each_call(cx, |frame| frame.caller.outside().path())))
}
