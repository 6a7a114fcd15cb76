//! Arithmetic on a few items, where choosing and feeding a loop would cost more than the loop.
//!
//! A short vector is three words of lanes, which plain arithmetic works on side by side if no carry crosses a sign bit.
//! The lanes after its items are then masked away.

use super::ScalarOp::{self, *};
use super::integers::truth_table;
use super::real::{larger, smaller};
use crate::Array;
use crate::array::integer::is_small;
use crate::array::{Draft, Kind, Scalar, Slice};
use crate::bits::low_bits;

use std::array::from_fn;

const MOST_FLOATS: usize = 32;

/// `a op w`, if one is a short vector or a few floats, the other is like it or a scalar, and nothing is unusual.
#[inline]
pub(super) fn dyadic(op: ScalarOp, a: &Array, w: &Array) -> Option<Array> {
    let model = if a.rank() == 0 { w } else { a };
    (w.rank() == 0 || w.has_shape(model.shape())).then_some(())?;
    let len = model.len();
    if model.kind() == Kind::Float {
        return if (1..=MOST_FLOATS).contains(&len) { floats(op, a, w, model) } else { None };
    }
    match a.storage_kind().join(w.storage_kind()) {
        _ if model.rank() != 1 || len == 0 || cfg!(target_endian = "big") => None,
        Kind::Bool if let Some(table) = truth_table(op) => logic(table, a, w, len),
        Kind::Bool | Kind::I8 => lanes::<8>(op, a, w, len).or_else(|| lanes::<16>(op, a, w, len)),
        Kind::Char8 if matches!(op, Equal | NotEqual) => lanes::<8>(op, a, w, len),
        Kind::I16 => lanes::<16>(op, a, w, len).or_else(|| lanes::<32>(op, a, w, len)),
        Kind::I32 => lanes::<32>(op, a, w, len),
        _ => None,
    }
}

fn logic(table: [u8; 4], a: &Array, w: &Array, len: usize) -> Option<Array> {
    let words = |side: &Array| side.short_key().or_else(|| Some([(-side.integer()?) as u64; 3]));
    let (x, y, [neither, right, left, both]) = (words(a)?, words(w)?, table.map(|bit| 0_u64.wrapping_sub(bit.into())));
    let word = |at: usize| !x[at] & (!y[at] & neither | y[at] & right) | x[at] & (!y[at] & left | y[at] & both);
    Array::short(Kind::Bool, len, from_fn(word))
}

/// Integers of `BITS` bits, the first lowest.
#[derive(Clone, Copy)]
struct Lanes<const BITS: usize>([u64; 3]);

impl<const BITS: usize> Lanes<BITS> {
    const KIND: Kind = [Kind::I8, Kind::I16, Kind::I32][BITS / 16];
    const ONE_LANE: u64 = (1 << BITS) - 1;
    const ONES: u64 = u64::MAX / Self::ONE_LANE;
    const SIGNS: u64 = Self::ONES << (BITS - 1);

    #[inline(always)]
    fn from_fn(len: usize, mut item: impl FnMut(usize) -> i64) -> Self {
        let mut words = [0; 3];
        (0..len).for_each(|at| words[at * BITS / 64] |= (item(at) as u64 & Self::ONE_LANE) << (at * BITS % 64));
        Self(words)
    }

    #[inline(always)]
    fn get(&self, at: usize) -> i64 {
        (self.0[at * BITS / 64] << (64 - BITS - at * BITS % 64)) as i64 >> (64 - BITS)
    }

    /// A scalar in every lane, or a short vector's items in the first. They must fit.
    #[inline(always)]
    fn of(side: &Array, len: usize) -> Option<Self> {
        let everywhere = |value: u64| Some(Self([(value & Self::ONE_LANE) * Self::ONES; 3]));
        match (side.short_key(), side.as_scalar()) {
            (Some(words), _) => Some(match side.kind() {
                kind if kind.bits() == BITS => Self(words),
                Kind::Bool => Self::from_fn(len, |at| (words[0] >> at & 1) as i64),
                Kind::I8 => Self::from_fn(len, |at| Lanes::<8>(words).get(at)),
                _ => Self::from_fn(len, |at| Lanes::<16>(words).get(at)),
            }),
            (_, Some(Scalar::Int(value))) => everywhere(value as u64),
            (_, Some(Scalar::Char(letter))) => everywhere(letter.into()),
            _ => None,
        }
    }

    #[inline(always)]
    fn zip(self, other: Self, f: impl Fn(u64, u64) -> u64) -> Self {
        Self(from_fn(|at| f(self.0[at], other.0[at])))
    }

    /// Each lane's sign, as a bit.
    #[inline(always)]
    fn signs(self) -> u64 {
        let count = 64 / BITS;
        // The product moves the low bit of each lane to the top of the word, in order.
        let gatherer = (0..count).fold(0_u64, |bits, at| bits | 1 << (64 - count + at - at * BITS));
        let gathered = |word: u64| (word >> (BITS - 1) & Self::ONES).wrapping_mul(gatherer) >> (64 - count);
        gathered(self.0[0]) | gathered(self.0[1]) << count | gathered(self.0[2]) << (2 * count)
    }

    /// The wrapped results, and lanes that are negative where those overflowed.
    #[inline(always)]
    fn sum(self, other: Self) -> (Self, Self) {
        let sum = |x: u64, y: u64| ((x & !Self::SIGNS) + (y & !Self::SIGNS)) ^ ((x ^ y) & Self::SIGNS);
        (self.zip(other, sum), self.zip(other, |x, y| (x ^ sum(x, y)) & (y ^ sum(x, y))))
    }

    #[inline(always)]
    fn difference(self, other: Self) -> (Self, Self) {
        let difference = |x: u64, y: u64| ((x | Self::SIGNS) - (y & !Self::SIGNS)) ^ ((x ^ !y) & Self::SIGNS);
        (self.zip(other, difference), self.zip(other, |x, y| (x ^ y) & (x ^ difference(x, y))))
    }

    /// Negative where this is the less.
    #[inline(always)]
    fn less(self, other: Self) -> Self {
        let (difference, overflows) = self.difference(other);
        difference.zip(overflows, |x, y| x ^ y)
    }

    /// The lanes of `negative` where this is negative, and otherwise those of `other`.
    #[inline(always)]
    fn choose(self, negative: Self, other: Self) -> Self {
        let mask = |at: usize| (self.0[at] >> (BITS - 1) & Self::ONES) * Self::ONE_LANE;
        Self(from_fn(|at| negative.0[at] & mask(at) | other.0[at] & !mask(at)))
    }

    #[inline(always)]
    fn unless(self, failures: Self, len: usize) -> Option<Array> {
        (failures.signs() & low_bits(len) == 0).then(|| Array::short(Self::KIND, len, self.0))?
    }
}

#[inline(never)]
fn lanes<const BITS: usize>(op: ScalarOp, a: &Array, w: &Array, len: usize) -> Option<Array> {
    let (kind, signs) = (Lanes::<BITS>::KIND, Lanes::<BITS>::SIGNS);
    Array::is_short(kind, len).then_some(())?;
    let (x, y) = (Lanes::<BITS>::of(a, len)?, Lanes::of(w, len)?);
    let flip = if matches!(op, NotEqual | Less | Greater) { 0 } else { u64::MAX };
    let truths = |holds: Lanes<BITS>| Array::short(Kind::Bool, len, [holds.signs() ^ flip, 0, 0]);
    let checked = |(results, failures): (Lanes<BITS>, _)| results.unless(failures, len);
    match op {
        Plus => checked(x.sum(y)),
        Minus => checked(x.difference(y)),
        Times => {
            let mut magnitudes = 0;
            let products = Lanes::<BITS>::from_fn(len, |at| {
                let product = x.get(at) * y.get(at);
                magnitudes |= product ^ (product >> 63);
                product
            });
            (magnitudes >> (BITS - 1) == 0).then(|| Array::short(kind, len, products.0))?
        }
        Min => Array::short(kind, len, x.less(y).choose(x, y).0),
        Max => Array::short(kind, len, x.less(y).choose(y, x).0),
        Equal | NotEqual => truths(x.zip(y, |x, y| (((x ^ y) & !signs) + !signs) | (x ^ y))),
        Less | GreaterEqual => truths(x.less(y)),
        Greater | LessEqual => truths(y.less(x)),
        _ => None,
    }
}

/// `|w` of a short vector of bytes.
#[inline]
pub(super) fn magnitude(w: &Array) -> Option<Array> {
    let items = Lanes::<8>(w.short_key().filter(|_| w.kind() == Kind::I8 && cfg!(target_endian = "little"))?);
    let magnitudes = items.choose(Lanes([0; 3]).difference(items).0, items);
    magnitudes.unless(magnitudes, w.len())
}

#[inline]
fn floats(op: ScalarOp, a: &Array, w: &Array, model: &Array) -> Option<Array> {
    #[derive(Clone, Copy)]
    enum Side<'a> {
        One(f64),
        Many(&'a [f64]),
    }
    #[inline(always)]
    fn side(array: &Array) -> Option<Side<'_>> {
        match (array.as_scalar(), array.data()) {
            (Some(scalar), _) => scalar.exact_float().map(Side::One),
            (None, Slice::Float(items)) => Some(Side::Many(items)),
            _ => None,
        }
    }
    #[inline(always)]
    fn each(a: Side<'_>, w: Side<'_>, out: &mut [f64], f: impl Fn(f64, f64) -> f64) -> bool {
        let write = |are_small: bool, (slot, result): (&mut f64, f64)| {
            *slot = result;
            are_small & is_small(result)
        };
        match (a, w) {
            (Side::Many(a), Side::Many(w)) => {
                out.iter_mut().zip(a.iter().zip(w).map(|(&x, &y)| f(x, y))).fold(true, write)
            }
            (Side::Many(a), Side::One(y)) => out.iter_mut().zip(a.iter().map(|&x| f(x, y))).fold(true, write),
            (Side::One(x), Side::Many(w)) => out.iter_mut().zip(w.iter().map(|&y| f(x, y))).fold(true, write),
            (Side::One(_), Side::One(_)) => false,
        }
    }
    let (a, w) = matches!(op, Plus | Minus | Times | Divide | Min | Max).then(|| side(a).zip(side(w)))??;
    let mut draft = Draft::new(Kind::Float, model.shape()).ok()?;
    let out = draft.items();
    let are_small = match op {
        Plus => each(a, w, out, |x, y| x + y),
        Minus => each(a, w, out, |x, y| x - y),
        Times => each(a, w, out, |x, y| x * y),
        Divide => each(a, w, out, |x, y| x / y),
        Min => each(a, w, out, smaller),
        _ => each(a, w, out, larger),
    };
    are_small.then(|| draft.finish())
}
