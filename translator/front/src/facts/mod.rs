//! What can be known of a program without running it.

mod array;
mod calls;
mod complex;
mod effects;
mod infer;
mod knowledge;
mod liveness;
mod operands;
mod requirements;
mod rules;
mod scalar;

pub use array::{Element, Facts};
pub use calls::{Calls, Uses};
pub use effects::{Effect, Effects, Lasting};
pub use infer::Inference;
pub use knowledge::{Failure, Knowledge};
pub use liveness::{Live, Liveness, mark_last_reads};
pub use requirements::Assumed;
