//! Arithmetic on small arrays, where choosing and feeding a loop would cost more than the loop.
//!
//! The commonest functions go a chunk at a time, and any other an item at a time if there are very few.

use super::integers::truth_table;
use super::loops::{Flag, checked};
use super::pairing::{Extended, Loop};
use crate::array::ScalarOp::{self, *};
use crate::array::integer::{finite, small};
use crate::array::{Char8, Char16, ChunkBuffers, Chunked, Flat, Kind, MOST_CHUNKS};
use crate::base::bits::low_bits;
use crate::base::simd::{Chunk, pack_lanes};
use crate::prim::arithmetic::real::are_close;
use crate::prim::arithmetic::{Comparison, Lane, residue, with_definition};
use crate::{Array, Complex, Context};
use bytemuck::{cast_mut, cast_slice, cast_slice_mut};

/// Up to this many items, any function is quickest one by one.
const MOST_SINGLES: usize = 12;

/// The arguments of a result that has an axis and `count` items, which is not zero.
#[derive(Clone, Copy)]
pub(super) struct SmallArguments<'a> {
    pub shape: &'a [usize],
    pub count: usize,
    pub a: Extended<'a>,
    pub w: Extended<'a>,
}

/// A scalar is read in the narrowest type that holds it.
#[inline(always)]
fn kind_of(side: &Array) -> Kind {
    if side.is_simple_scalar() { side.integer().map_or(Kind::of_item(side), Kind::of_integer) } else { side.kind() }
}

impl SmallArguments<'_> {
    /// The results of `op`, if they are few and nothing is unusual.
    #[inline(always)]
    pub fn results(&self, cx: &Context, op: ScalarOp) -> Option<Array> {
        if self.count > 128 * MOST_CHUNKS {
            return None;
        }
        let (left, right) = (kind_of(self.a.array), kind_of(self.w.array));
        let is_arithmetic = matches!(op, Plus | Minus | Times | Min | Max);
        let is_comparison = Comparison::of(op).is_some();
        match left.join(right) {
            Kind::Nested => None,
            Kind::Bool if let Some(results) = self.logic(op) => Some(results),
            Kind::Char8 if matches!(op, Equal | NotEqual) => self.compare::<Char8, 16>(op),
            Kind::Char16 if matches!(op, Equal | NotEqual) => self.compare::<Char16, 8>(op),
            Kind::Bool | Kind::I8 if is_comparison => self.compare::<i8, 16>(op),
            Kind::I16 if is_comparison => self.compare::<i16, 8>(op),
            Kind::I32 if is_comparison => self.compare::<i32, 4>(op),
            Kind::I64 if is_comparison => self.compare::<i64, 2>(op),
            kind if kind.is_integer() && is_arithmetic => self.of_integers(op, kind),
            _ if op == Power && self.w.array.as_int() == Some(2) => SmallArguments { w: self.a, ..*self }.square(cx),
            kind if op == Residue && kind.is_integer() && left.max(right) < Kind::I64 => self.residues(),
            _ if op == Power && self.w.array.as_float() == Some(0.5) && self.count > 4 => None,
            _ if left == Kind::I64 || right == Kind::I64 => self.one_by_one(cx, op),
            Kind::Complex if matches!(op, Plus | Minus | Times) => self.complex(op),
            kind if kind <= Kind::Float && (is_arithmetic || is_comparison || op == Divide) => {
                self.floats(op, cx.tolerance())
            }
            _ => self.one_by_one(cx, op),
        }
    }

    #[inline(never)]
    fn square(&self, cx: &Context) -> Option<Array> {
        self.results(cx, Times)
    }

    #[inline(never)]
    fn one_by_one(&self, cx: &Context, op: ScalarOp) -> Option<Array> {
        let mut results = [Array::NULL; MOST_SINGLES];
        let results = results.get_mut(..self.count)?;
        for (at, slot) in results.iter_mut().enumerate() {
            *slot = op.on_borrowed(cx, &self.a.item(at), &self.w.item(at)).ok()?;
        }
        Some(Array::of_few(self.shape, results))
    }

    #[inline(never)]
    fn residues(&self) -> Option<Array> {
        let ([mut moduli, mut values], Self { a, w, count, .. }) = ([[[0; 2]; 12]; 2], *self);
        (count <= 24).then_some(())?;
        let mut results = [0; 24];
        let pairs = Chunked::items(a.array, a.times, count, &mut moduli).iter().zip(Chunked::items(
            w.array,
            w.times,
            count,
            &mut values,
        ));
        results.iter_mut().zip(pairs).for_each(|(slot, (&modulus, &value))| *slot = residue::int(modulus, value).0);
        Array::of_few_ints(self.shape, &results[..count])
    }

    #[inline(never)]
    fn logic(&self, op: ScalarOp) -> Option<Array> {
        let [neither, right, left, both] = truth_table(op)?.map(|bit| 0_u64.wrapping_sub(bit.into()));
        fn words(side: &Array, count: usize) -> Option<(&[Chunk], usize)> {
            match side.integer() {
                Some(bit) => Some((if bit == 0 { &[[0; 2]] } else { &[[u64::MAX; 2]] }, 0)),
                None => Some((side.chunks().filter(|_| side.len() == count)?, usize::MAX)),
            }
        }
        let ((xs, x_mask), (ys, y_mask)) = (words(self.a.array, self.count)?, words(self.w.array, self.count)?);
        let word = |x: u64, y: u64| !x & (!y & neither | y & right) | x & (!y & left | y & both);
        self.of_words(|out| {
            for (at, slots) in out.iter_mut().enumerate() {
                let (x, y) = (xs[at & x_mask], ys[at & y_mask]);
                *slots = [word(x[0], y[0]), word(x[1], y[1])];
            }
            true
        })
    }

    /// Booleans, which `write` need not end with zeros.
    #[inline(always)]
    fn of_words(&self, write: impl FnOnce(&mut [Chunk]) -> bool) -> Option<Array> {
        Array::from_chunks(Kind::Bool, self.shape, self.count, |chunks| {
            let is_done = write(chunks);
            if let Some(last) = cast_slice_mut::<_, u64>(chunks).get_mut(self.count / 64) {
                *last &= low_bits(self.count % 64);
            }
            is_done
        })
    }

    #[inline(always)]
    fn sides<'a, T: Flat, const N: usize>(&'a self, rooms: &'a mut ChunkBuffers) -> Option<[Chunked<'a>; 2]> {
        if self.count > N * MOST_CHUNKS {
            return None;
        }
        let (Self { a, w, count, .. }, (left, right)) = (self, rooms.both());
        Some([
            Chunked::of::<T, N>(a.array, a.times, *count, left),
            Chunked::of::<T, N>(w.array, w.times, *count, right),
        ])
    }

    /// The results of `f`, unless it fails for an item.
    #[inline(always)]
    fn checked<T: Flat, F: Flag, const N: usize>(
        &self,
        [a, w]: [Chunked<'_>; 2],
        f: impl Fn(T, T) -> (T, F),
    ) -> Option<Array> {
        Array::from_chunks(
            T::KIND,
            self.shape,
            self.count,
            #[inline(always)]
            |chunks| {
                let (mut earlier, mut last) = (0, 0);
                for (at, chunk) in chunks.iter_mut().enumerate() {
                    let (x, y) = (*a.lanes::<T, N>(at), *w.lanes::<T, N>(at));
                    let (slots, mut flags): (&mut [T; N], _) = (cast_mut(chunk), [F::default(); N]);
                    for lane in 0..N {
                        (slots[lane], flags[lane]) = f(x[lane], y[lane]);
                    }
                    (earlier, last) = (earlier | last, pack_lanes::<N>(|lane| flags[lane] < F::default()));
                }
                earlier | last & low_bits((self.count - 1) % N + 1) == 0
            },
        )
    }

    /// A comparison, unless it `is_uncertain` for an item.
    #[inline(always)]
    fn compared<T: Flat + PartialOrd, const N: usize>(
        &self,
        op: ScalarOp,
        [a, w]: [Chunked<'_>; 2],
        is_uncertain: impl Fn(T, T) -> bool,
    ) -> Option<Array> {
        let comparison = Comparison::of(op)?;
        let ((a, w), flip) = (comparison.ordered(a, w), 0_u64.wrapping_sub(comparison.is_negated.into()));
        self.of_words(
            #[inline(always)]
            |chunks| {
                let (words, mut word, mut uncertain) = (cast_slice_mut::<_, u64>(chunks), 0, 0);
                let mut kept = low_bits((self.count - 1) % N + 1);
                for at in (0..self.count.div_ceil(N)).rev() {
                    let (x, y) = (a.lanes::<T, N>(at), w.lanes::<T, N>(at));
                    let truths = match comparison.is_equality {
                        true => pack_lanes::<N>(|lane| x[lane] == y[lane]),
                        false => pack_lanes::<N>(|lane| x[lane] < y[lane]),
                    };
                    uncertain |=
                        pack_lanes::<N>(|lane| is_uncertain(x[lane], y[lane])) & std::mem::replace(&mut kept, !0);
                    word = word << N | truths;
                    words[at * N / 64] = word ^ flip;
                }
                uncertain == 0
            },
        )
    }

    #[inline(never)]
    fn compare<T: Flat + PartialOrd, const N: usize>(&self, op: ScalarOp) -> Option<Array> {
        self.compared::<T, N>(op, self.sides::<T, N>(&mut ChunkBuffers::new())?, |_, _| false)
    }

    /// Each width is tried in turn.
    #[inline(always)]
    fn of_integers(&self, op: ScalarOp, kind: Kind) -> Option<Array> {
        match kind {
            _ if kind <= Kind::I8
                && let Some(results) = self.integers::<i8, 16>(op) =>
            {
                Some(results)
            }
            _ if kind <= Kind::I16
                && let Some(results) = self.integers::<i16, 8>(op) =>
            {
                Some(results)
            }
            _ if kind <= Kind::I32
                && let Some(results) = self.integers::<i32, 4>(op) =>
            {
                Some(results)
            }
            _ => self.integers::<i64, 2>(op),
        }
    }

    #[inline(never)]
    fn integers<T: Lane + Flag, const N: usize>(&self, op: ScalarOp) -> Option<Array> {
        let mut rooms = ChunkBuffers::new();
        let sides = self.sides::<T, N>(&mut rooms)?;
        with_definition!(op, [Plus Minus Times Min Max], |f| self.checked::<T, T, N>(sides, f::lane), else None)
    }

    #[inline(never)]
    fn floats(&self, op: ScalarOp, tolerance: f64) -> Option<Array> {
        if self.count > 4 {
            with_definition!(op, [Plus Minus Times Divide],
                |f| return self.in_a_row::<f64>(&checked(|x, y| small(f::unchecked(x, y)))),
                else (self.count <= 64).then_some(())?,
            );
        }
        let mut rooms = ChunkBuffers::new();
        let sides = self.sides::<f64, 2>(&mut rooms)?;
        with_definition!(op, [Plus Minus Times Divide], |f| self.checked::<f64, _, 2>(sides, |x, y| small(f::unchecked(x, y))),
            else with_definition!(op, [Min Max], |f| self.checked::<f64, _, 2>(sides, |x, y| (f::unchecked(x, y), 0_i64)),
                // Tolerance matters only to numbers that are close.
                else self.compared::<f64, 2>(op, sides, |x, y| (x != y) & are_close(x, y, tolerance))))
    }

    #[inline(never)]
    fn complex(&self, op: ScalarOp) -> Option<Array> {
        let tested = |z: Complex| (z, small(z.re).1 | finite(z.im).1);
        with_definition!(op, [Plus Minus Times], |f| self.in_a_row::<Complex>(&checked(move |x, y| tested(f::unchecked(x, y)))), else None)
    }

    /// Items so wide that a chunk holds two at most are better served by a loop for long vectors.
    #[inline(never)]
    fn in_a_row<T: Flat>(&self, run: Loop<'_>) -> Option<Array> {
        let (Self { a, w, count, shape }, mut rooms) = (*self, ChunkBuffers::new());
        let (left, right) = (T::KIND.chunks(count) <= MOST_CHUNKS).then(|| rooms.both())?;
        let (a, w) =
            (Chunked::items::<T>(a.array, a.times, count, left), Chunked::items::<T>(w.array, w.times, count, right));
        Array::from_chunks(T::KIND, shape, count, |chunks| {
            run(cast_slice(a), cast_slice(w), &mut cast_slice_mut(chunks)[..size_of_val(a)])
        })
    }
}
