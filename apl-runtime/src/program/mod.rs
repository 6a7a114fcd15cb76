//! What defined functions need when they run: operands, traps, control words, namespaces, classes and threads.

mod control;
pub(crate) mod dfn;
pub(crate) mod names;
pub(crate) mod thread;
mod trap;

pub use control::*;
pub use dfn::Hide;
pub use names::*;
pub use thread::{Spawn, Wait};
pub use trap::Trap;
