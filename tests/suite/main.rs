//! The tests of the macros and the runtime, as one program, which is much quicker to build than one for each file.

#[macro_use]
mod table;

mod arrow;
mod assignment;
mod child;
mod client;
mod conversions;
mod display;
mod events;
mod extensions;
mod formats;
mod identities;
mod large;
mod limits;
mod macros;
mod numbers;
mod operators;
mod process;
mod programs;
mod rust_data;
mod scalar;
mod state;
mod stored;
mod structural;
mod system;
