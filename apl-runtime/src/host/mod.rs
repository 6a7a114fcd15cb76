//! Where Rust meets APL.

#[cfg(feature = "arrow")]
pub mod arrow;
mod convert;
mod function;
mod into_array;
mod items;
mod lend;
mod matrices;
mod no_number;
#[cfg(feature = "nalgebra")]
mod with_nalgebra;
#[cfg(feature = "ndarray")]
mod with_ndarray;
#[cfg(feature = "serde")]
mod with_serde;
#[doc(hidden)]
mod writing;

pub(crate) use convert::exactly;
pub use function::{FunctionValue, IntoFunction, IntoFunctionMut, converted};
pub use into_array::IntoArray;
pub use lend::Lend;
pub use matrices::{Shaped, rows, shaped};
pub use writing::{Run, Target, outputs, update};
