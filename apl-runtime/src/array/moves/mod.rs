//! Moving items about without regard to their type: the loops behind the structural primitives and assignment.
//!
//! Flat items are bytes, and a cell of 1, 2, 4, 8 or 16 bytes moves as one unit, whatever it holds. Booleans move as
//! fields of words, or go through bytes where they would otherwise move one at a time.
//!
//! | File | Moves | Short rows |
//! |---|---|---|
//! | `few` | a few items, from listed positions | |
//! | `rows` | rows at fixed steps | moves of a fixed size, or a byte shuffle |
//! | `weave` | one row from each of two sources | a byte shuffle, or a deposit of bits |
//! | `cells` | cells that indices name | a table in registers, or indices for many rows at once |
//! | `masked` | cells whose bit is set | shuffles from a table if dense, and positions if sparse |
//! | `repeat` | each cell several times | a store of a fixed size, which the next overwrites |
//! | `turn` | reversal and transposition | tiles of 16 bytes or 64 bits |

mod cells;
mod interleave;
mod masked;
mod reorder;
mod repeat;
mod rows;
mod small;
#[cfg(test)]
mod tests;

pub(crate) use cells::{Batch, Cells, each_block, gathered, in_batches};
pub(crate) use interleave::{Stretch, interleaved};
pub(crate) use masked::{compressed, fill_where, set_indices};
pub(crate) use repeat::{cycled, repeated_by, repeated_evenly};
pub(crate) use rows::{Step, fill_rows};
pub(crate) use small::{FEW, kept_by, picked, picked_by};

use crate::array::{Draft, Kind, Slice, SliceMut, item_count};
use crate::base::bits::{Bits, BitsMut};
use crate::{Array, Result};

/// A target and a source of one type. Positions and lengths that are given to it count items, and must be in range.
pub(crate) enum Mover<'a> {
    Bits(BitsMut<'a>, Bits<'a>),
    /// With the size of an item.
    Bytes(&'a mut [u8], &'a [u8], usize),
    Nested(&'a mut [Array], &'a [Array]),
}

impl<'a> Mover<'a> {
    #[inline(always)]
    pub fn new(out: SliceMut<'a>, source: Slice<'a>) -> Self {
        debug_assert_eq!(out.as_slice().kind(), source.kind());
        match (out, source) {
            (SliceMut::Bool(out), Slice::Bool(source)) => Self::Bits(out, source),
            (SliceMut::Nested(out), Slice::Nested(source)) => Self::Nested(out, source),
            (out, _) => Self::Bytes(out.raw(), source.raw(), source.kind().bits() / 8),
        }
    }
}

/// An array of `shape` that `work` fills with items of `w`. If it is empty, it has their prototype instead.
#[inline(always)]
pub(crate) fn moved(w: &Array, shape: &[usize], work: impl FnOnce(&mut Mover<'_>)) -> Result<Array> {
    if item_count(shape)? == 0 {
        return w.without_items(shape);
    }
    let mut draft = Draft::new(w.kind(), shape)?;
    work(&mut Mover::new(draft.data(), w.data()));
    Ok(draft.finish())
}

/// Whether `count` items of `w`, taken `cell` at a time, are better moved as bytes than as bits.
#[inline]
pub(crate) fn prefers_bytes(w: &Array, cell: usize, count: usize) -> bool {
    const MOST: usize = 1 << 26;
    w.kind() == Kind::Bool && cell < 16 && (256..MOST).contains(&count) && w.len() <= MOST.min(16 * count / cell.max(1))
}

/// The result of `work` on Booleans that are stored as bytes, as bits again.
pub(crate) fn through_bytes(w: &Array, work: &dyn Fn(&Array) -> Result<Array>) -> Result<Array> {
    work(&Draft::copy_of(w, Kind::I8)?.finish())?.stored_as(Kind::Bool)
}

/// Runs the first body with `$n` as the constant `$bytes`, if that is the size of a unit, and otherwise the second.
macro_rules! with_unit {
    ($bytes:expr, |$n:ident| $body:expr, $other:expr) => {
        $crate::array::moves::with_unit!(@ $bytes, $n, $body, $other, 1 2 4 8 16)
    };
    (@ $bytes:expr, $n:ident, $body:expr, $other:expr, $($size:literal)*) => {
        match $bytes {
            $($size => {
                const $n: usize = $size;
                $body
            })*
            _ => $other,
        }
    };
}
pub(crate) use with_unit;

/// Runs one body with `$n` as the constant that [`copy_short`] needs for `$bytes`, which is not zero.
macro_rules! with_size_class {
    ($bytes:expr, |$n:ident| $body:expr) => {
        $crate::array::moves::with_size_class!(@ $bytes, $n, $body, 1 => 1, 2..4 => 2, 4..8 => 4, 8..16 => 8, 16..=32 => 16, 33..=64 => 32, _ => 0)
    };
    (@ $bytes:expr, $n:ident, $body:expr, $($sizes:pat => $class:literal),*) => {
        match $bytes {
            $($sizes => {
                const $n: usize = $class;
                $body
            })*
        }
    };
}
pub(crate) use with_size_class;

/// Copies from `N` to `2 * N` bytes as two moves that may overlap, or any number if `N` is 0.
#[inline(always)]
fn copy_short<const N: usize>(out: &mut [u8], source: &[u8]) {
    let len = source.len();
    if N == 0 {
        return out.copy_from_slice(source);
    }
    out[..N].copy_from_slice(&source[..N]);
    if N > 1 && len > N {
        out[len - N..len].copy_from_slice(&source[len - N..]);
    }
}
