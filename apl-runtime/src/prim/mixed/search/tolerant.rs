//! Tolerant search of any cells, whose numbers are hashed by buckets wider than the tolerance.

use super::super::cells::Cells;
use super::super::compare::{Likeness, runs_match};
use super::{FEW, LookUp, no_room};
use crate::array::{Scalar, Slice};
use crate::base::memory::with_stack_or;
use crate::{Array, Result};
use foldhash::fast::{FixedState, FoldHasher};
use hashbrown::HashTable;
use std::hash::{BuildHasher, Hasher};

/// A cell with more numbers than this on the edge of a bucket is found by a scan.
const MOST_EDGES: u32 = 10;

pub(super) fn with_look_up(
    haystack: Cells<'_>,
    needles: Cells<'_>,
    tolerance: f64,
    then: &mut dyn FnMut(LookUp<'_>),
) -> Result<()> {
    let same =
        |index, needle| runs_match(haystack.at(index), needles.at(needle), haystack.size, Likeness::Within(tolerance));
    let scan = |needle| (0..haystack.count).find(|&index| same(index, needle)).unwrap_or(haystack.count);
    let is_short = haystack.count.min(needles.count) <= FEW || haystack.size == 0;
    let table = if is_short { HashTable::new() } else { distinct_cells(haystack, tolerance)? };
    let look_up = |needle| {
        let (mut first, mut sides) = (haystack.count, 0);
        loop {
            let (hash, edges) = CellHasher::hash(needles, needle, tolerance, Some(sides));
            if edges > MOST_EDGES {
                return scan(needle);
            }
            for &(stored, index) in table.iter_hash(hash) {
                if stored == hash && index < first && same(index, needle) {
                    first = index;
                }
            }
            sides += 1;
            if sides == 1 << edges {
                return first;
            }
        }
    };
    let first = |needle| if is_short { scan(needle) } else { look_up(needle) };
    then(&|start, found| found.iter_mut().zip(start..).for_each(|(found, needle)| *found = first(needle) as i32));
    Ok(())
}

/// The hash and index of each cell that is not exactly equal to an earlier one.
fn distinct_cells(cells: Cells<'_>, tolerance: f64) -> Result<HashTable<(u64, usize)>> {
    let mut table = HashTable::<(u64, usize)>::new();
    for index in 0..cells.count {
        let (hash, _) = CellHasher::hash(cells, index, tolerance, None);
        let equal = |entry: &(u64, usize)| {
            entry.0 == hash && runs_match(cells.at(entry.1), cells.at(index), cells.size, Likeness::Interchangeable)
        };
        if table.find(hash, equal).is_none() {
            table.try_reserve(1, |entry| entry.0).map_err(no_room)?;
            table.insert_unique(hash, (hash, index), |entry| entry.0);
        }
    }
    Ok(table)
}

/// Hashes cells by value, whatever their storage.
///
/// A number within tolerance of the edge of its bucket may match one in the next bucket, so a look-up tries both
/// sides of each such edge.
struct CellHasher {
    state: FoldHasher<'static>,
    tolerance: f64,
    /// How many low bits of a float its bucket ignores.
    shift: u32,
    /// In a look-up, one bit for each edge, which says the side to take.
    sides: Option<u32>,
    edges: u32,
}

impl CellHasher {
    /// The hash of one cell, and how many of its numbers lie on an edge.
    fn hash(cells: Cells<'_>, index: usize, tolerance: f64, sides: Option<u32>) -> (u64, u32) {
        let shift = 11 + ((tolerance / f64::EPSILON) as u64 + 1).ilog2();
        let state = const { &FixedState::with_seed(0) }.build_hasher();
        let mut hasher = Self { state, tolerance, shift, sides, edges: 0 };
        hasher.items(cells.data, index * cells.size..(index + 1) * cells.size);
        (hasher.state.finish(), hasher.edges)
    }

    fn items(&mut self, data: Slice<'_>, range: std::ops::Range<usize>) {
        match data {
            Slice::Char8(items) => items[range].iter().for_each(|item| self.state.write_u32(item.0.into())),
            Slice::Float(items) => items[range].iter().for_each(|&item| self.number(item, 0.0)),
            Slice::Nested(items) => with_stack_or((), || items[range].iter().for_each(|item| self.item(item))),
            _ => range.for_each(|index| self.item(&data.item(index))),
        }
    }

    #[inline]
    fn item(&mut self, item: &Array) {
        match item.as_scalar() {
            Some(Scalar::Int(value)) => self.number(value as f64, 0.0),
            Some(Scalar::Float(value)) => self.number(value, 0.0),
            Some(Scalar::Complex(value)) => self.number(value.re, value.im),
            Some(Scalar::Decimal(value)) => self.number(value.to_float().unwrap_or(f64::MAX), 0.0),
            Some(Scalar::Char(value)) => self.state.write_u32(value.0),
            Some(Scalar::Reference(address)) => self.state.write_usize(address),
            Some(Scalar::Null) => self.state.write_u32(u32::MAX),
            None => {
                self.state.write_usize(item.len());
                self.items(item.data(), 0..item.len());
            }
        }
    }

    fn number(&mut self, re: f64, im: f64) {
        // Close complex numbers stay close when projected on a line; an odd slope keeps lattice points apart.
        let projected = re * 0.5 + im * (std::f64::consts::FRAC_1_PI / 2.0);
        // Adding half a bucket puts round numbers in the middle of theirs.
        let bucket = |value: f64| ((value + 0.0).to_bits() + (1 << (self.shift - 1))) >> self.shift;
        let mut chosen = bucket(projected);
        if let Some(sides) = self.sides {
            let margin = self.tolerance * re.abs() + self.tolerance * im.abs();
            let (low, high) = (bucket(projected - margin), bucket(projected + margin));
            if low != high {
                chosen = if sides >> self.edges.min(MOST_EDGES) & 1 == 0 { low } else { high };
                self.edges = self.edges.saturating_add(if low.abs_diff(high) == 1 { 1 } else { MOST_EDGES + 1 });
            }
        }
        self.state.write_u64(chosen);
    }
}
