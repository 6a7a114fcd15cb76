//! What optimised code calls: kernels, idioms, lifted operands and the steps of typed code.

pub(crate) mod argument;
pub(crate) mod fuse;
mod idiom;
mod join;
mod lifted;
pub(crate) mod scalar;
mod turns;

pub use argument::Argument;
pub use idiom::*;
pub use join::join_along;
pub use lifted::*;
pub use scalar::{each as EachNumber, folding as Folding, outer as OuterNumbers};
pub use turns::Turns;
