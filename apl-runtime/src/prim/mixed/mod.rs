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

pub use compare::{Match, Tally};
pub use deal::Deal;
pub use find::Find;
pub use index::{Index, Pick, Select, select};
pub use indices::{Iota, Range, Where};
pub use join::{Catenate, CatenateFirst, Couple, Pair, Raze, join_along};
pub use matrix::MatrixDivide;
pub use nest::block;
pub use partition::{Enclose, Partition};
pub use radix::{Decode, Encode};
pub use replicate::{Expand, ExpandFirst, Replicate, ReplicateFirst};
pub use reshape::Reshape;
pub use rotate::{Rotate, RotateFirst};
pub use sets::{Intersect, Member, Union, Without};
pub use sort::{GradeDown, GradeUp};
pub use tack::{Left, Right};
pub use take::{Drop, Take};
pub use transpose::Transpose;

pub(crate) use argument::{mismatch, require_vector};
pub(crate) use axis::{around, axis_index, fractional_axis, section, strides};
pub(crate) use compare::matches;
pub(crate) use define::functions;
pub(crate) use grid::Grid;
pub(crate) use index::{
    chosen_positions, follow, index_paths, pick, reach, select_cells, single_position, squad, squad_axes,
};
pub(crate) use indices::consecutive;
pub(crate) use join::{concatenate, contribution, extend};
pub(crate) use sort::{grade_cells, sort, sort_cells};
pub(crate) use take::amount_axes;
pub(crate) use transpose::{destinations, rearranged};

pub(crate) use matrix::identity_matrix;
pub(crate) use nest::{enclose_axes, mix, mix_items};
pub(crate) use reshape::{reshape, shape_of};
pub(crate) use search::{Groups, classify, first_match, index_of, membership};
pub(crate) use sets::unique_mask;
