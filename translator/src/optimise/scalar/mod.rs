//! Scalar versions: loops, recursive functions and looped operands that also run on machine numbers.

mod arithmetic;
mod forms;
mod indexing;
mod loops;
mod versions;

pub(super) use versions::add_scalar_versions;
