//! `⎕CSV`

mod columns;
mod export;
mod import;
mod records;
mod style;

use crate::op::{Options, varied};
use crate::{Array, Context, Result};

varied! {
    /// `⎕CSV`
    Csv [
        "Invert", "Separator", "Widths", "Decimal", "Thousands", "Trim", "Ragged", "Fill", "Records", "QuoteChar",
        "EscapeChar", "DoubleQuote", "IfExists", "Overwrite", "LineEnding"
    ] => csv;
}

fn csv(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    match a {
        Some(data) => export::export(cx, options, &data, &w),
        None => cx.not_shy(import::import(cx, options, &w)),
    }
}
