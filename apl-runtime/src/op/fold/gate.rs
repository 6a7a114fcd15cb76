//! A scalar function of two Booleans, on a word of them at a time.

use crate::array::ScalarOp::{self, *};
use crate::base::bits::{Bits, low_bits};
use crate::base::simd::vectorised;

/// Every function of two bits is an exclusive or of some of `1`, `x`, `y` and `x∧y`. These masks say which.
#[derive(Clone, Copy)]
pub(in crate::op) struct Gate([u64; 4]);

/// An associative gate: `∨` or `≠`, between two exclusive ors with `flip`.
#[derive(Clone, Copy)]
pub(in crate::op) struct Monoid {
    pub is_parity: bool,
    pub flip: u64,
}

/// A left argument that settles the result alone. The other one passes the right argument on, or its opposite.
#[derive(Clone, Copy)]
pub(super) struct Stopper {
    pub item: bool,
    pub result: bool,
    pub others_negate: bool,
}

#[inline(always)]
pub(in crate::op) fn word_of(bit: bool) -> u64 {
    0_u64.wrapping_sub(bit.into())
}

impl Gate {
    #[inline]
    pub fn of(op: ScalarOp) -> Option<Self> {
        let terms = match op {
            And | Times | Min => [0, 0, 0, 1],
            Or | Max => [0, 1, 1, 1],
            Nand => [1, 0, 0, 1],
            Nor => [1, 1, 1, 1],
            Less | Residue => [0, 0, 1, 1],
            LessEqual | Binomial => [1, 1, 0, 1],
            Equal => [1, 1, 1, 0],
            GreaterEqual | Power => [1, 0, 1, 1],
            Greater => [0, 1, 0, 1],
            NotEqual => [0, 1, 1, 0],
            _ => return None,
        };
        Some(Self(terms.map(|term| word_of(term == 1))))
    }

    #[inline(always)]
    pub fn apply(self, x: u64, y: u64) -> u64 {
        let [one, x_term, y_term, xy_term] = self.0;
        one ^ (x & x_term) ^ (y & (y_term ^ (x & xy_term)))
    }

    #[inline(always)]
    pub fn holds(self, x: bool, y: bool) -> bool {
        self.apply(x.into(), y.into()) & 1 == 1
    }

    #[inline]
    pub fn monoid(self) -> Option<Monoid> {
        match self.0 {
            [flip, .., 0] => Some(Monoid { is_parity: true, flip }),
            [0, x_term, y_term, _] if x_term == y_term => Some(Monoid { is_parity: false, flip: !x_term }),
            _ => None,
        }
    }

    /// Every gate but `=` and `≠` has one.
    #[inline]
    pub(super) fn stopper(self) -> Option<Stopper> {
        let item = [false, true].into_iter().find(|&x| self.holds(x, false) == self.holds(x, true))?;
        Some(Stopper { item, result: self.holds(item, false), others_negate: self.holds(!item, false) })
    }

    /// Makes `totals` the results for the bits from `start` on, on the left, and themselves.
    #[inline(always)]
    pub fn apply_onto(self, bits: Bits<'_>, start: usize, totals: &mut [u64]) {
        let Some((last, totals)) = totals.split_last_mut() else { return };
        let (words, shift) = (&bits.words()[start / 64..][..=totals.len()], start % 64);
        for (total, (low, high)) in totals.iter_mut().zip(words.iter().zip(&words[1..])) {
            *total = self.apply(low >> shift | high << 1 << (63 - shift), *total);
        }
        *last = self.apply(bits.word_at(start + 64 * totals.len()), *last);
    }

    /// Fills `out` with the results for the bits of each side from its start on.
    pub fn apply_to_runs(self, [(a, left), (w, right)]: [(Bits<'_>, usize); 2], out: &mut [u64]) {
        let Some((last, out)) = out.split_last_mut() else { return };
        let count = out.len();
        *last = self.apply(a.word_at(left + 64 * count), w.word_at(right + 64 * count));
        let (xs, ys) = (&a.words()[left / 64..][..=count], &w.words()[right / 64..][..=count]);
        let joined = |(low, high): (&u64, &u64), start: usize| low >> (start % 64) | high << 1 << (63 - start % 64);
        vectorised(
            #[inline(always)]
            move || {
                for (slot, (x, y)) in out.iter_mut().zip(xs.iter().zip(&xs[1..]).zip(ys.iter().zip(&ys[1..]))) {
                    *slot = self.apply(joined(x, left), joined(y, right));
                }
            },
        );
    }
}

impl Monoid {
    /// For words that have been flipped.
    #[inline(always)]
    pub fn combine(self, x: u64, y: u64) -> u64 {
        if self.is_parity { x ^ y } else { x | y }
    }
}

/// Each bit is the exclusive or of those up to it.
#[inline(always)]
pub(super) fn running_parity(word: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(word, |word, shift| word ^ word << shift)
}

/// As many rows of up to 64 bits as fit in a word.
#[derive(Clone, Copy)]
pub(super) struct PackedRows {
    pub length: usize,
    pub rows: usize,
    /// The first bit of each row, its last, and those at odd positions.
    pub firsts: u64,
    pub lasts: u64,
    odds: u64,
}

impl PackedRows {
    pub const ODDS: u64 = 0xaaaa_aaaa_aaaa_aaaa;
    pub const WORD: Self = Self { length: 64, rows: 1, firsts: 1, lasts: 1 << 63, odds: Self::ODDS };

    #[inline]
    pub fn new(length: usize) -> Self {
        let rows = 64 / length;
        let firsts = low_bits(rows * length) / low_bits(length);
        Self { length, rows, firsts, lasts: firsts << (length - 1), odds: firsts * (Self::ODDS & low_bits(length)) }
    }

    /// The bits of each row up to its first that is set, inclusive.
    #[inline(always)]
    fn up_to_first(self, word: u64) -> u64 {
        let stopped = word | self.lasts;
        stopped ^ (stopped - self.firsts)
    }

    /// The scan of each row. Bits beyond the rows are arbitrary.
    #[inline(always)]
    pub fn scan(self, gate: Gate, stopper: Option<Stopper>, word: u64) -> u64 {
        let Some(Stopper { item, result, others_negate }) = stopper else {
            let flip = gate.apply(0, 0);
            let running = running_parity(word ^ flip);
            return running ^ (running << 1 & self.firsts).wrapping_mul(low_bits(self.length)) ^ flip;
        };
        let stops = word ^ word_of(!item);
        let reached = self.up_to_first(stops);
        if !others_negate {
            return reached & word | !reached & word_of(result);
        }
        let after_odd = !self.up_to_first(stops & reached & self.odds);
        reached & (word ^ self.odds) | !reached & (word_of(result) ^ after_odd)
    }
}
