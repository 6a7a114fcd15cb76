//! `⎕JSON`

mod export;
mod import;
mod names;

use super::variant::Options;
use crate::{Array, Context, Error, Function, Result, memory};

/// `⎕JSON`
#[derive(Clone, Copy, Debug)]
pub struct Json;

impl Function for Json {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        self.with_options(cx, &[], None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.with_options(cx, &[], Some(a), w)
    }

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        let options = Options::read(options, &["Format", "Compact", "Null"])?;
        if options.choice("Format", &["D", "M"])? == "M" {
            return Err(Error::nonce("⎕JSON's matrix format is not supported"));
        }
        if !a.as_ref().map_or(Ok(!w.kind().is_text()), crate::dfn::holds)? {
            let null = options.get("Null").cloned().unwrap_or_else(|| Array::from("null").enclose());
            return import::array(&memory::text_of(&w, "JSON")?, &null);
        }
        export::text(cx, &w, options.flag("Compact", true)?)
    }
}
