//! Operands that run on all their items or cells at once.

mod cells;
mod items;
mod whole;

pub use cells::*;
pub use items::*;
pub use whole::*;
