//! Statements to IR. Names get their classes and meanings here, in the order the program would run.

mod apply;
mod assign;
mod bind;
mod control;
mod defined;
mod dialect;
mod entry;
mod evaluate;
mod instances;
mod lower;
mod meaning;
mod mentioned;
mod names;
mod namespace;
mod node;
mod reflect;
mod resolver;
mod scope;
mod selectors;
mod signatures;
mod target;
mod tradfn;

pub use dialect::spelled_extensions;
pub use entry::{Declarations, Resolved, resolve_inline, resolve_module};
pub use resolver::Host;
pub use signatures::apply_signatures;
