//! Arrow's columns and record batches.
//!
//! Any of them can be passed to APL as it is, and a result converts with `try_into`. The functions here are for nulls,
//! and for a type that is known only at run time.

mod batch;
mod reading;
mod writing;

pub use batch::from_batch;
pub use reading::{Nulls, from_column};
pub use writing::to_column;
