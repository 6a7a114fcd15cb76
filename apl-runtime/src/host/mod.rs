//! Where Rust meets APL.

mod argument;
#[cfg(feature = "arrow")]
pub mod arrow;
mod convert;
mod function;
mod given;
mod items;
mod lend;
mod matrices;
#[cfg(feature = "nalgebra")]
mod with_nalgebra;
#[cfg(feature = "ndarray")]
mod with_ndarray;
#[cfg(feature = "serde")]
mod with_serde;
mod writing;

pub(crate) use argument::Flat;
pub use argument::{Argument, by_value, in_place};
pub(crate) use convert::exactly;
pub use function::{FunctionValue, IntoFunction, IntoFunctionMut, converted, wrong_valence};
pub use given::IntoArray;
pub use items::Stored;
pub use lend::Lend;
pub use matrices::{Shaped, rows, shaped};
pub use writing::{Run, Target, outputs, update};
