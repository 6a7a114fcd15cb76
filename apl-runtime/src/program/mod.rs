//! What defined functions need when they run: operands, traps, control words, namespaces, classes and threads.

mod control;
pub(crate) mod dfn;
pub(crate) mod interrupt;
pub(crate) mod names;
pub(crate) mod thread;
mod trap;
mod trap_rules;
mod trap_stack;

pub use control::*;
pub use dfn::Hide;
pub use interrupt::check_interrupt;
pub use names::*;
pub use thread::{Spawn, Wait};
pub use trap::{Trap, fail_again};
pub use trap_stack::trap_expression;
