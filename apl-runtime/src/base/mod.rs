//! What needs no array: errors, memory, bits, vector instructions and threads.

pub(crate) mod bits;
pub(crate) mod error;
pub(crate) mod memory;
pub(crate) mod parallel;
mod signed;
pub(crate) mod simd;
mod stream;

pub(crate) use signed::Signed;
pub(crate) use stream::Stream;
