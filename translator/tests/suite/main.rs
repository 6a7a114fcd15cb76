//! The tests of the translator and of `apl2rs`, as one program, which is much quicker to build than one for each file.

mod cli;
mod differential;
mod explain;
mod facts;
mod fast_forms;
mod foresight;
mod generated;
#[cfg(unix)]
mod interrupts;
mod loading;
mod manual;
mod programs;
mod repl;
mod robustness;
mod statements;
mod structure;
mod support;
mod verifier;
