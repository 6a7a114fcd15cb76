//! Mixed functions: those that rearrange, select, search or otherwise take their arguments whole.

mod argument;
mod axis;
mod cells;
mod compare;
mod deal;
mod define;
mod find;
mod grid;
mod index;
mod indices;
mod join;
mod matrix;
mod nest;
mod order;
mod partition;
mod radix;
mod replicate;
mod reshape;
mod rotate;
mod search;
mod sets;
mod sort;
mod tack;
mod take;
mod transpose;

pub use compare::*;
pub use deal::*;
pub use find::*;
pub use index::*;
pub use indices::*;
pub use join::*;
pub use matrix::*;
pub use nest::*;
pub use partition::*;
pub use radix::*;
pub use replicate::*;
pub use reshape::*;
pub use rotate::*;
pub use sets::*;
pub use sort::*;
pub use tack::*;
pub use take::*;
pub use transpose::*;

pub(crate) use argument::{mismatch, require_vector};
pub(crate) use axis::{around, axis_index, fractional_axis, section, strides};
pub(crate) use define::functions;
pub(crate) use grid::Grid;

pub(crate) use search::{Groups, classify, first_match, index_of, membership};
