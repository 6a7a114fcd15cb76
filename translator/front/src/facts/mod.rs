//! What can be known of a program without running it.

mod array;
mod calls;
mod demands;
mod infer;
mod liveness;
mod operands;
mod rules;
mod scalar;

pub use array::{Element, Facts};
pub use calls::{Calls, Uses};
pub use demands::Assumed;
pub use infer::{Failure, Inference, Knowledge};
pub use liveness::mark_last_reads;
