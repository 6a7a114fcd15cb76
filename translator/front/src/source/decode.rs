//! Source text from bytes.

use super::diagnostic::{Diagnostic, Fault};
use super::span::Span;
use super::text::Source;
use apl_language::ErrorKind;

impl Source {
    /// Source from the bytes of a file, which are read as `⎕NGET` reads them.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Box<Diagnostic>> {
        Self::decoded_text(name, bytes).map(|text| Self::new(name, &text))
    }

    pub(super) fn decoded_text(name: &str, bytes: &[u8]) -> Result<String, Box<Diagnostic>> {
        apl_encoding::decode(bytes.into(), None).map(|(text, _)| text.to_string()).map_err(|error| {
            let source =
                Self::new(name, if let apl_encoding::Error::Unreadable { before, .. } = &error { before } else { "" });
            let column = source.lines.last().map_or(0, |line| line.chars().count()) as u32 + 1;
            let span = Span::at(source.lines.len() as u32, column);
            Fault::new(ErrorKind::TRANSLATION, format!("{error}; save the file as UTF-8"), span)
                .in_source(&source)
                .into()
        })
    }
}
