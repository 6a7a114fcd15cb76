//! `⎕JSON`

mod export;
mod import;
mod matrix;
mod parser;
mod writer;

use super::files::lines::document;
use crate::array::{text_array, text_of};
use crate::op::{Options, varied};
use crate::{Array, Context, Error, Result};

varied! {
    /// `⎕JSON`
    Json ["Format", "Compact", "Null", "HighRank", "Charset", "Dialect"] => json;
}

fn json(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let (is_matrix, is_json5) =
        (options.choice("Format", &["D", "M"])? == "M", options.choice("Dialect", &["JSON", "JSON5"])? == "JSON5");
    let null = options.get("Null").cloned().unwrap_or_else(|| import::keyword("null"));
    if null != Array::NULL && null != import::keyword("null") {
        return Err(Error::domain("Null must be ⎕NULL or ⊂'null'"));
    }
    let exports = match a.map(|a| a.to_int("the left argument of ⎕JSON")).transpose()? {
        None => !w.kind().is_text(),
        Some(flag @ (0 | 1)) => flag == 1,
        _ => return Err(Error::domain("the left argument of ⎕JSON must be 0 or 1")),
    };
    if exports {
        let is_ascii = options.choice("Charset", &["Unicode", "ASCII"])? == "ASCII";
        let writer = writer::Writer::new(options.flag("Compact", true)?, is_ascii, is_json5);
        let splits = options.choice("HighRank", &["Error", "Split"])? == "Split";
        let mut export = export::Export { cx, writer, splits };
        if is_matrix { matrix::export(&mut export, &w) } else { export.value(&w) }?;
        return text_array(&export.writer.text);
    }
    let text = match w.rank() {
        ..=1 => text_of(&w, "JSON")?,
        2 => document(&w, "\n")?,
        _ => return Err(Error::rank("JSON must be a vector or a matrix")),
    };
    let dialect = parser::Dialect { is_json5, has_decimals: cx.settings().is_decimal };
    if is_matrix { matrix::import(&text, dialect, &null) } else { import::array(&text, dialect, &null) }
}
