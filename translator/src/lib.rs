//! Translates APL to Rust that calls `apl-runtime`. The `apl!` macro and `apl2rs` are both thin drivers over this.

#![warn(missing_docs)]

mod build;
mod emit;
mod explain;
mod lowering;
mod optimise;
#[cfg(feature = "module")]
mod print;
mod target;
mod translate;

pub use apl_front::options::{Identities, Laminate, LeftTack, Migration, Options, Origin};
pub use apl_front::source::{Diagnostic, LoadError, Source, expand_backticks};
#[doc(hidden)]
pub use apl_front::{
    Declarations,
    language::{FIELD_MARK, is_near},
};
pub use build::{BuildError, build};
#[cfg(feature = "module")]
pub use print::module_text;
pub use translate::Translation;
#[doc(hidden)]
pub use translate::{Inline, explanation, inline, ir_text, module};
