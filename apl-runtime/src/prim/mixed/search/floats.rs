//! Tolerant search of single floats. Each falls in a bucket far wider than the tolerance, and buckets are integers.

use super::super::cells::Cells;
use super::table::Table;
use super::{BLOCK, LookUp};
use crate::Result;
use crate::array::{Converted, Kind, Slice};
use crate::base::memory::{self, Scratch, StackBuffer};
use crate::prim::arithmetic::real::tolerantly_equal;

/// Both lists as floats, if they are of single real numbers that floats hold.
pub(super) fn of(lists: [Cells<'_>; 2]) -> Result<Option<[Converted<'_, f64>; 2]>> {
    let suits = |list: &Cells<'_>| list.size == 1 && list.data.kind() <= Kind::Float && !list.data.has_wide();
    if lists.iter().all(suits) { Ok(Some([lists[0].data.to()?, lists[1].data.to()?])) } else { Ok(None) }
}

#[derive(Clone, Copy)]
struct Buckets {
    /// How many representable numbers away a tolerantly equal one can be.
    reach: i64,
    shift: u32,
}

impl Buckets {
    fn new(tolerance: f64) -> Self {
        let reach = (2.0 * tolerance / f64::EPSILON) as i64 + 2;
        Self { reach, shift: reach.ilog2() + 8 }
    }

    /// The bucket of the number that is `steps` from `value`. Round numbers are in the middle of theirs.
    #[inline(always)]
    fn of(self, value: f64, steps: i64) -> i64 {
        ((value + 0.0).to_bits() as i64).wrapping_add(steps + (1 << (self.shift - 1))) >> self.shift
    }
}

pub(super) fn with_look_up(
    items: &[f64],
    needles: &[f64],
    tolerance: f64,
    then: &mut dyn FnMut(LookUp<'_>),
) -> Result<()> {
    let (buckets, missing) = (Buckets::new(tolerance), items.len() as i32);
    let keys = Scratch(memory::collect(items.len(), items.iter().map(|&item| buckets.of(item, 0)))?);
    let table = Table::new(Slice::I64(&keys), needles.len())?;
    // Each bucket's distinct values are linked in order of position. There is seldom more than one.
    let (mut next, mut room) = (Scratch(memory::filled(items.len(), missing)?), StackBuffer::<{ 4 * BLOCK }>::new());
    for start in (0..items.len()).step_by(BLOCK) {
        let firsts = &mut room.blank()[..BLOCK.min(items.len() - start)];
        table.look_up(Slice::I64(&keys), start, firsts);
        for (&first, position) in firsts.iter().zip(start..) {
            let mut link = first as usize;
            while link != position && items[link] != items[position] {
                next[link] = next[link].min(position as i32);
                link = next[link] as usize;
            }
        }
    }
    let follow = |mut link: i32, needle: f64| {
        while items.get(link as usize).is_some_and(|&item| item != needle && !tolerantly_equal(item, needle, tolerance))
        {
            link = next[link as usize];
        }
        link
    };
    then(&|start, found| {
        let (needles, mut room) = (&needles[start..][..found.len()], StackBuffer::<{ 8 * BLOCK }>::new());
        let lower: &mut [i64] = room.blank();
        lower.iter_mut().zip(needles).for_each(|(key, &needle)| *key = buckets.of(needle, -buckets.reach));
        table.look_up(Slice::I64(lower), 0, found);
        for ((found, &needle), &lower) in found.iter_mut().zip(needles).zip(&*lower) {
            *found = follow(*found, needle);
            let upper = buckets.of(needle, buckets.reach);
            if upper != lower {
                let mut other = [0];
                table.look_up(Slice::I64(&[upper]), 0, &mut other);
                *found = follow(other[0], needle).min(*found);
            }
        }
    });
    Ok(())
}
