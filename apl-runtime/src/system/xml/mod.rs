//! `⎕XML`

mod export;
mod import;
mod manner;

use super::variant::{Options, varied};
use crate::{Array, Context, Result, memory};

varied! {
    /// `⎕XML`
    Xml ["Whitespace", "Markup", "UnknownEntity"] => xml;
}

fn xml(_: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let manner = manner::Manner::of(options, a)?;
    if w.rank() == 2 { export::export(&w, manner) } else { import::import(&memory::text_of(&w, "XML")?, manner) }
}
