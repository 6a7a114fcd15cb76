//! What can be known of a program without running it.

mod array;
mod calls;
mod complex;
mod demands;
mod infer;
mod knowledge;
mod liveness;
mod operands;
mod rules;
mod scalar;

pub use array::{Element, Facts};
pub use calls::{Calls, Uses};
pub use demands::Assumed;
pub use infer::Inference;
pub use knowledge::{Failure, Knowledge};
pub use liveness::{Live, Liveness, mark_last_reads};
