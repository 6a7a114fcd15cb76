//! Products of Boolean matrices: counts by rows and columns of words, and associative gates by tables of rows.

use super::{Product, transposed};
use crate::array::ScalarOp::Plus;
use crate::array::{Draft, Kind, Slice};
use crate::base::bits::{Bits, BitsMut, low_bits};
use crate::base::memory::Scratch;
use crate::base::simd::vectorised;
use crate::op::fold::{Gate, Monoid, word_of};
use crate::{Array, Context, Result};

/// How many columns a table covers, so that it stays in the cache.
const STRIP_WORDS: usize = 16;
type Strip = [u64; STRIP_WORDS];

impl Product<'_> {
    pub(super) fn of_booleans(self, cx: &Context) -> Result<Option<Array>> {
        let (Slice::Bool(left), Slice::Bool(right), Some(g)) = (self.a.data(), self.w.data(), Gate::of(self.g)) else {
            return Ok(None);
        };
        match Gate::of(self.f).and_then(Gate::monoid) {
            _ if self.rows < 4 || self.columns < 4 => Ok(None),
            Some(f) if self.columns >= 16 => self.by_tables(f, g, left, right).map(Some),
            None if self.f == Plus && self.length >= 16 => self.counts(cx, g, left).map(Some),
            _ => Ok(None),
        }
    }

    /// For each few terms, tabulates what every pattern of the left argument's bits adds to a row of the result.
    fn by_tables(self, f: Monoid, g: Gate, left: Bits<'_>, right: Bits<'_>) -> Result<Array> {
        let Self { rows, length, columns, .. } = self;
        let group = (rows.ilog2() as usize - 1).min(8);
        let (mut table, mut totals) = (Scratch::<Strip>::blank(1 << group)?, Scratch::<Strip>::blank(rows)?);
        let mut draft = Draft::new(Kind::Bool, self.shape)?;
        let mut out = BitsMut::new(draft.items(), rows * columns);
        for column in (0..columns).step_by(64 * STRIP_WORDS) {
            let (table, totals) = (&mut table[..], &mut totals[..]);
            totals.fill([0; STRIP_WORDS]);
            vectorised(
                #[inline(always)]
                || {
                    let joined = |x: &Strip, y: &Strip| -> Strip {
                        let both = word_of(!f.is_parity);
                        std::array::from_fn(|at| x[at] ^ y[at] ^ (x[at] & y[at] & both))
                    };
                    for first in (0..length).step_by(group) {
                        let terms = group.min(length - first);
                        table[0] = [0; STRIP_WORDS];
                        for term in 0..terms {
                            let start = (first + term) * columns + column;
                            let row: Strip = std::array::from_fn(|at| right.word_at(start + 64 * at));
                            let [for_zero, for_one] = [0, u64::MAX].map(|x| row.map(|y| g.apply(x, y) ^ f.flip));
                            let (zeros, ones) = table.split_at_mut(1 << term);
                            for (zero, one) in zeros.iter_mut().zip(ones) {
                                (*zero, *one) = (joined(zero, &for_zero), joined(zero, &for_one));
                            }
                        }
                        for (row, total) in totals.iter_mut().enumerate() {
                            *total = joined(total, &table[left.field(row * length + first, terms) as usize]);
                        }
                    }
                },
            );
            let width = (64 * STRIP_WORDS).min(columns - column);
            for (row, total) in totals.iter().enumerate() {
                out.copy(row * columns + column, Bits::new(&total.map(|word| word ^ f.flip), width), 0..width);
            }
        }
        Ok(draft.finish())
    }

    /// A gate's count is a sum of multiples of the length, of each side's count, and of the count of both.
    fn counts(self, cx: &Context, g: Gate, left: Bits<'_>) -> Result<Array> {
        let Self { rows, length, columns, .. } = self;
        let words = length.div_ceil(64);
        let word =
            |bits: Bits<'_>, line: usize, at: usize| bits.word_at(line * length + 64 * at) & low_bits(length - 64 * at);
        let right = transposed(cx, self.w, [length, columns])?;
        let right = right.to_mask("a Boolean matrix")?;
        let [neither, only_right, only_left, both] =
            [(false, false), (false, true), (true, false), (true, true)].map(|(x, y)| i64::from(g.holds(x, y)));
        // The first words of all the columns come first, so that a row meets them in a loop that vectorises.
        let (mut lines, mut bases) = (Scratch::<u64>::blank(words * columns)?, Scratch::<i64>::blank(columns)?);
        for (column, base) in bases.iter_mut().enumerate() {
            (0..words).for_each(|at| lines[at * columns + column] = word(right.bits(), column, at));
            let ones = right.bits().count_in(column * length..(column + 1) * length);
            *base = neither * length as i64 + (only_right - neither) * ones as i64;
        }
        let (mut draft, mut counts) =
            (Draft::new(Kind::of_indices(length), self.shape)?, Scratch::<i64>::blank(columns)?);
        let factor = both - only_left - only_right + neither;
        for row in 0..rows {
            let own = (only_left - neither) * left.count_in(row * length..(row + 1) * length) as i64;
            let counts = &mut counts[..];
            vectorised(
                #[inline(always)]
                || {
                    counts.fill(0);
                    for (at, line) in lines.chunks_exact(columns).enumerate() {
                        let x = word(left, row, at);
                        counts.iter_mut().zip(line).for_each(|(count, y)| *count += i64::from((x & y).count_ones()));
                    }
                    counts.iter_mut().zip(bases.iter()).for_each(|(count, base)| *count = *count * factor + base + own);
                },
            );
            draft.data().write(row * columns, Slice::I64(counts), 0..columns);
        }
        Ok(draft.finish())
    }
}
