//! Primitive functions. Each is a zero-sized type that implements [`Function`](crate::Function).

pub(crate) mod mixed;
pub(crate) mod scalar;

pub use mixed::*;
pub use scalar::*;

/// The primitives that operators have kernels or identities for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Builtin {
    Scalar(ScalarOp),
    /// The same, where it follows `⎕FR`.
    Decimal(ScalarOp),
    Left,
    Right,
    Catenate,
    CatenateFirst,
    Tally,
    Pick,
}
