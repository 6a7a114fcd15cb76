//! Primitive functions. Each is a zero-sized type that implements [`Function`](crate::Function).

pub(crate) mod arithmetic;
mod decimal;
pub(crate) mod mixed;
pub(crate) mod scalar;

pub use decimal::Decimally;
pub use mixed::*;
pub use scalar::*;
