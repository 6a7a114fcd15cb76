//! The evaluator, for text that does not exist until run time. It runs the front end's IR with the same primitives and
//! operators that compiled code calls.

mod calls;
mod definitions;
mod dispatch;
mod functions;
mod open;
mod scripts;
mod session;
mod steps;
mod text;
mod unit;
mod updates;
mod values;

pub use session::{Session, backtick_glyph, interrupt, is_unfinished};
pub(crate) use {
    scripts::fix_script,
    text::{execute, fix},
};
