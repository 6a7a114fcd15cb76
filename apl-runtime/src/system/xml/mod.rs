//! `⎕XML`

mod export;
mod import;
mod options;

use crate::array::text_of;
use crate::op::{Options, varied};
use crate::{Array, Context, Result};

varied! {
    /// `⎕XML`
    Xml ["Whitespace", "Markup", "UnknownEntity"] => xml;
}

fn xml(_: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let manner = options::XmlOptions::of(options, a)?;
    if w.rank() == 2 { export::export(&w, manner) } else { import::import(&text_of(&w, "XML")?, manner) }
}
