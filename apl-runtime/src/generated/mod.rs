//! Everything that generated code calls. It may change with each version.

mod arithmetic;
mod entry;
mod input;
mod lists;
mod literal;
mod lookups;
mod meanings;
mod statements;
mod update;

pub use meanings::*;
pub use meanings::{apply, apply_with};

// The quicker forms of some meanings, which hide those above.
pub use arithmetic::{
    and, at_least, at_most, binomial, ceiling, circular, direction, divide, equal, floor, greater, less, logarithm,
    magnitude, maximum, minimum, minus, nand, negate, nor, not, not_equal, or, plus, power, residue, root, times,
};
pub use lists::{drop, indices, ravel, take};
pub use lookups::{differs, enclose, first, index_of, matches, member_of, pick, shape, squad, tally, unicode};

pub use arithmetic::arithmetic;
pub use entry::{Once, call, lend};
pub use input::{array, complex, mixed_numbers, strand};
pub use literal::Literal;
pub use lookups::{index, unpack};
pub use statements::{count, holds, items, print, prompt, set, trap};
pub use update::{
    amend, amend_by, append, append_cells, assign_along, assign_at, assign_picked, assign_selected, assign_through,
    modify_at, modify_selected, modify_through, positions,
};

pub use crate::array::{Context, Function};
pub use crate::base::error::{Locate, Places, Site};
#[cfg(feature = "eval")]
pub use crate::eval::evaluator::{Session, backtick_glyph, interrupt, is_unfinished};
pub use crate::host::{
    FunctionValue, IntoArray, IntoFunction, IntoFunctionMut, Lend, Target, converted, outputs, update as update_target,
};
pub use crate::op::assign::{Selector, Variable};
pub use crate::prim::block;
pub use crate::program::dfn::{ambivalent, discard, dyadic, monadic, wrong_valence};
pub use crate::program::names::{
    Definition, HasClass, Holder, Open, boxed, dfn_frame, fetch, has_class, is_code, namespace, read, read_at, result,
    tradfn_frame, write, write_at, wrong_operands,
};
pub use crate::program::thread::{no_task, task};
pub use crate::system::own_process;
pub use crate::typed::argument::{Argument, by_value as call_with_copies};
pub use crate::typed::fuse::{
    collect as fused, columns as stream_columns, compress as fused_compress, drop as stream_rest,
    earlier as stream_earlier, gathered as stream_gathered, indices as fused_where, iota as stream_indices,
    later as stream_later, left_along as stream_left_along, number, reduce as fused_reduce,
    reduce_first as fused_reduce_first, right_along as stream_right_along, rotate as stream_rotated,
    rotate_first as stream_rotated_first, rows as stream_rows, scan as stream_running, share, tally as fused_tally,
};
pub use crate::typed::scalar::{Call, Level, Number, Pace, Planar, Table, Working, attempt};
pub use crate::typed::{Turns, join_along};
pub use crate::{Array, Complex, Error, ErrorKind};
pub use apl_language::{Assignment, Class, Indexing, Setting, Style, Trait, Visibility};
