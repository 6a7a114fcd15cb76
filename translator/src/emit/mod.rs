//! IR to Rust tokens. Everything that they name in the runtime is in its module `rt`.

mod block;
mod body;
mod control;
mod documentation;
mod exports;
mod function;
mod items;
mod kernel;
mod literal;
mod names;
mod nesting;
mod open;
mod operands;
mod steps;
mod typed;
mod unit;
mod values;

pub(crate) use items::{inline, module};
