//! `⍎`, `⎕FX` and `⎕FIX` of computed text.

#[cfg(feature = "eval")]
pub mod evaluator;
mod primitives;

/// The type or function of every row in the tables of built-ins.
pub(crate) mod builtins {
    pub use super::primitives::*;
    pub use crate::op::*;
    pub use crate::prim::*;
    pub use crate::program::*;
    pub use crate::system::*;
    pub use crate::typed::*;
}
