//! System variables, constants and functions.

mod variables;

pub use variables::Variable;
