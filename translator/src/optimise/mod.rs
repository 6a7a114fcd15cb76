//! The passes between the front end and the emitter.

mod cells;
mod chain;
mod circles;
mod constants;
mod forward;
mod frames;
mod fusable;
mod fuse;
mod groups;
mod idioms;
mod interrupts;
mod locals;
mod normalise;
mod operators;
mod passes;
mod repeats;
mod setup;
mod shifts;
mod streams;
mod tail_calls;
#[cfg(test)]
mod testing;
mod typed;
mod updates;

pub(crate) use passes::run;
