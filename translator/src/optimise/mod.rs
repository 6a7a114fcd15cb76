//! The passes between the front end and the emitter.

mod cells;
mod chain;
mod constants;
mod frames;
mod fusable;
mod fuse;
mod groups;
mod idioms;
mod normalise;
mod operators;
mod passes;
mod scalar;
mod setup;
mod shifts;
mod streams;
mod tail_calls;
#[cfg(test)]
mod testing;
mod updates;

pub(crate) use passes::run;
