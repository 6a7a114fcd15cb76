//! Translates APL to Rust that calls `apl-runtime`. The `apl!` macro and `apl2rs` are both thin drivers over this.

#![warn(missing_docs)]

mod build;
mod emit;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod inspect;
mod lowering;
mod optimise;
#[cfg(feature = "module")]
mod print;
mod target;
mod translate;

pub use apl_front::options::{Identities, Laminate, LeftTack, Migration, Options, Origin};
pub use apl_front::source::{Diagnostic, LoadError, Source, expand_backticks};
pub use build::{BuildError, build};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use inspect::{explanation, ir_text};
#[cfg(feature = "module")]
pub use print::module_text;
pub use translate::Translation;
#[doc(hidden)]
pub use translate::{Inline, inline, module};
#[doc(hidden)]
pub use {
    apl_front::Declarations,
    apl_front::source::LIBRARY_PATH,
    apl_language::{FIELD_MARK, is_near},
};
