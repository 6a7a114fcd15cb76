//! Arrays, primitives and operators for Rust generated from APL.
//!
//! Programs use [`Array`] and [`Error`]. The hidden items are what generated code calls.

#![warn(missing_docs)]

mod array;
mod bits;
mod compat;
mod context;
mod decimal;
mod error;
mod function;
mod literal;
mod memory;
#[cfg(test)]
mod model;
mod moves;
#[allow(missing_docs, reason = "only generated code sees it, through a hidden module")]
mod names;
mod parallel;
mod random;
mod simd;

#[doc(hidden)]
pub mod assign;
#[doc(hidden)]
pub mod dfn;
#[doc(hidden)]
pub mod dialect;
#[doc(hidden)]
pub mod display;
#[cfg(feature = "eval")]
#[doc(hidden)]
pub mod eval;
#[doc(hidden)]
pub mod fuse;
#[doc(hidden)]
pub mod generated;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod idiom;
#[doc(hidden)]
pub mod op;
#[doc(hidden)]
pub mod prim;
#[doc(hidden)]
pub mod scalar;
#[doc(hidden)]
pub mod system;
#[doc(hidden)]
pub mod thread;

pub use array::Array;
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "arrow")]
#[doc(inline)]
pub use host::arrow;
#[doc(inline)]
pub use host::{FunctionValue, IntoArray, Lend, Shaped, rows, shaped};
pub use num_complex::Complex64 as Complex;
#[doc(hidden)]
pub use {
    compat::namespace,
    context::Context,
    error::{Locate, Places, Site},
    function::Function,
    literal::Literal,
};

use context::Settings;
