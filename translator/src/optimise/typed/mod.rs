//! Typed versions: functions and loops that guess the forms of their values, and give up if a guess is wrong.
//!
//! Use suggests the form of whatever comes from outside, `lowering` gives that of each step's result, and every path
//! that meets a step with no typed form is cut off there.

mod forms;
mod functions;
mod loops;
mod obstacles;
mod wants;

pub(super) use functions::add_function_versions;
pub(super) use loops::add_loop_versions;
pub(super) use wants::likely_scalars;
