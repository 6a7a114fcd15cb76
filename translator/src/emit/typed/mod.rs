//! A function's or a loop's typed version, and the code that leads to it.

mod bounds;
mod entry;
mod loops;
mod steps;
mod types;
mod values;
mod version;

pub(super) use entry::emit;
