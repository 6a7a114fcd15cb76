//! Arrays, primitives and operators for Rust generated from APL.
//!
//! Programs use [`Array`] and [`Error`]. The hidden items are what generated code calls.

#![warn(missing_docs)]

// The layers. Each imports only from those above it.
mod base;

mod array;

#[doc(hidden)]
mod prim;

#[doc(hidden)]
mod op;

#[doc(hidden)]
mod typed;

#[doc(hidden)]
mod program;

#[doc(hidden)]
mod system;

mod host;

#[doc(hidden)]
mod eval;

#[doc(hidden)]
mod generated; // A module that imports this by name is of another version: run `apl2rs` again.

pub use array::Array;
pub use base::error::{Error, ErrorKind, Result};
#[cfg(feature = "arrow")]
pub use host::arrow;
pub use host::{FunctionValue, IntoArray, Lend, Shaped, rows, shaped};
pub use num_complex::Complex64 as Complex;

use array::{Context, Function};

/// What generated code calls, through [`import!`].
#[doc(hidden)]
pub mod rt {
    pub use crate::generated::*;
}

include!(concat!(env!("OUT_DIR"), "/import.rs"));
