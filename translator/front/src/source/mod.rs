//! Source text: loading and decoding it, positions in it, and messages about it.

mod backticks;
mod decode;
mod diagnostic;
mod load;
mod outline;
mod plain_text;
pub mod prelude;
mod span;
mod text;

pub use backticks::{backtick_glyph, expand_backticks};
pub use diagnostic::{Diagnostic, Fault, Outcome, shown};
pub use load::{LIBRARY_PATH, LoadError};
pub use span::Span;
pub use text::Source;
