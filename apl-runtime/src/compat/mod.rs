//! What only the modules of release d54012a call. Each item keeps its old path, and forwards to what replaced it.

pub(crate) mod key;
pub(crate) mod loops;
pub(crate) mod spread;
