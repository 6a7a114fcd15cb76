//! What only the modules of release d54012a call. Each item keeps its old path, and forwards to what replaced it.

mod enter;
pub(crate) mod key;
pub(crate) mod loops;
pub mod namespace;
pub(crate) mod spread;
pub(crate) mod within;
