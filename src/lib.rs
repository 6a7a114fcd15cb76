//! APL inline in Rust, compiled to native code. Start with [`apl!`].

#![warn(missing_docs)]

#[cfg(feature = "arrow")]
pub use apl_runtime::arrow;
pub use apl_runtime::{Array, Complex, Error, ErrorKind, FunctionValue, IntoArray, Lend, Shaped, rows, shaped};

#[doc(hidden)]
pub use apl_macro as macros;
/// What generated modules call. `use apl::runtime as apl_runtime;` lets one use this crate's copy.
pub use apl_runtime as runtime;

/// Compiles APL in place. An array expression gives `Result<Array, Error>`, a function expression a [`FunctionValue`].
///
/// A free name borrows the Rust variable of that name. `name = value` passes any expression, and
/// `fn name = closure` a function. `mut name` lets the APL assign the variable.
///
/// ```
/// let xs = vec![3.0, 1.0, 5.0];
/// let mean: f64 = apl::apl!("(+/÷≢) xs")?.try_into()?;
/// assert_eq!(mean, 3.0);
/// # Ok::<(), apl::Error>(())
/// ```
#[macro_export]
macro_rules! apl {
    ($($input:tt)*) => { $crate::macros::expression!($crate $($input)*) };
}

/// Declares Rust functions with APL bodies. Each returns its declared type in a `Result`.
///
/// ```
/// apl::apl_fn! { pub fn dot(x: &[f64], y: &[f64]) -> f64 = "+/x×y"; }
/// assert_eq!(dot(&[1.0, 2.0], &[3.0, 4.0]), Ok(11.0));
/// ```
#[macro_export]
macro_rules! apl_fn {
    ($($input:tt)*) => { $crate::macros::functions! { $crate $($input)* } };
}

/// Compiles an APL file, named from the crate's manifest, into the enclosing module.
///
/// ```
/// mod stats { apl::include_apl!("examples/stats.apl"); }
/// assert_eq!(stats::mean([1, 2, 6])?.to_string(), "3");
/// # Ok::<(), apl::Error>(())
/// ```
#[macro_export]
macro_rules! include_apl {
    ($($input:tt)*) => { $crate::macros::include! { $crate $($input)* } };
}

#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/tour-rust.md"))]
#[doc = concat!(include_str!("../docs/macros.md"), include_str!("../docs/data.md"))]
struct ManualExamples;
