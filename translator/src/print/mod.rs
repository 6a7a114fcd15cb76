//! A translated module as formatted text.

mod layout;
mod module;

pub use module::module_text;
