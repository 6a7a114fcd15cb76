//! APL functions as DataFusion's scalar, aggregate and window functions.

pub mod adapters;
pub mod trades;
