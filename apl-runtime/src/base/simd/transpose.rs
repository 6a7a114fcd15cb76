//! Transposing by square tiles whose rows are 16 bytes.

use super::{prefetch, vectorised};
use std::ops::Range;

/// Transposes a matrix of `shape` whose items are `N` bytes. `steps` are the bytes from row to row of each side.
#[inline]
pub(crate) fn transpose<const N: usize>(out: &mut [u8], source: &[u8], steps: [usize; 2], shape: [usize; 2]) {
    let [rows, columns] = shape;
    if rows * columns <= 64 {
        plainly::<N>(out, source, steps, 0..rows, 0..columns)
    } else {
        tiled::<N>(out, source, steps, shape)
    }
}

fn plainly<const N: usize>(
    out: &mut [u8],
    source: &[u8],
    steps: [usize; 2],
    rows: Range<usize>,
    columns: Range<usize>,
) {
    for column in columns {
        let slots = out[column * steps[0]..][rows.start * N..rows.end * N].as_chunks_mut::<N>().0;
        for (slot, row) in slots.iter_mut().zip(rows.start..) {
            let from = row * steps[1] + column * N;
            slot.copy_from_slice(&source[from..from + N]);
        }
    }
}

#[inline(never)]
fn tiled<const N: usize>(out: &mut [u8], source: &[u8], steps: [usize; 2], [rows, columns]: [usize; 2]) {
    /// A block has so many columns, and rows for so many bytes of each, and stays in the cache.
    const BLOCK: usize = 256;
    let (side, height) = (16 / N, BLOCK / N.max(2));
    let is_large = N > 1 && rows * N >= 64 && columns * N >= 64 && source.len() >= 1 << 20;
    vectorised(
        #[inline(always)]
        || {
            if rows >= side && columns >= side {
                for strip in (0..columns).step_by(BLOCK) {
                    for band in (0..rows).step_by(height) {
                        let (mut left, end) = (strip, rows.min(band + height));
                        while left < columns.min(strip + BLOCK) {
                            // The last tiles overlap those before them.
                            let (column, mut top) = (left.min(columns - side), band);
                            if is_large {
                                look_ahead::<N>(out, source, steps, band..end, left);
                            }
                            while top < end {
                                let row = top.min(rows - side);
                                let (to, from) = (column * steps[0] + row * N, row * steps[1] + column * N);
                                tile::<N>(&mut out[to..], &source[from..], steps, [side, side]);
                                top += side;
                            }
                            left += side;
                        }
                    }
                }
            } else if columns < side {
                // Each row is read with some of what follows it.
                let mut top = 0;
                while top + side <= rows && (top + side - 1) * steps[1] + 16 <= source.len() {
                    tile::<N>(&mut out[top * N..], &source[top * steps[1]..], steps, [side, columns]);
                    top += side;
                }
                plainly::<N>(out, source, steps, top..rows, 0..columns);
            } else {
                // Each row is written with some of what follows it, which must be the next row.
                let mut left = 0;
                while steps[0] == rows * N && (left + side - 1) * steps[0] + 16 <= columns * steps[0] {
                    tile::<N>(&mut out[left * steps[0]..], &source[left * N..], steps, [rows, side]);
                    left += side;
                }
                plainly::<N>(out, source, steps, 0..rows, left..columns);
            }
        },
    );
}

/// Asks for what tiles further along `rows` will need, since there are more streams than the processor follows.
#[inline(always)]
fn look_ahead<const N: usize>(out: &[u8], source: &[u8], steps: [usize; 2], rows: Range<usize>, column: usize) {
    for later in column + 8..column + 8 + 16 / N {
        let first = out.as_ptr().wrapping_add(later * steps[0] + rows.start * N);
        (0..=rows.len() * N / 64).for_each(|line| prefetch(first.wrapping_add(64 * line)));
    }
    // A line serves four tiles, so each asks for a quarter of the rows.
    let mut row = rows.start + column * N / 16 % 4;
    while row < rows.end {
        prefetch(source.as_ptr().wrapping_add(row * steps[1] + column * N + 192));
        row += 4;
    }
}

/// Reads 16 bytes of each of `rows` rows, and writes 16 for each of `columns`, in order.
#[inline(always)]
fn tile<const N: usize>(out: &mut [u8], source: &[u8], steps: [usize; 2], [rows, columns]: [usize; 2]) {
    let side = 16 / N;
    let (out, source) = (&mut out[..(columns - 1) * steps[0] + 16], &source[..(rows - 1) * steps[1] + 16]);
    let mut vectors = [Vector::default(); 16];
    for (row, vector) in vectors[..side].iter_mut().enumerate() {
        // SAFETY: the slice reaches 16 bytes into its last row. No step is so long that the product overflows.
        *vector = unsafe { source.as_ptr().add(row.min(rows - 1) * steps[1]).cast::<Vector>().read_unaligned() };
    }
    // A perfect shuffle rotates the bits of each item's position, and so many exchange its row and its column.
    for _ in 0..side.ilog2() {
        let before = vectors;
        for pair in 0..side / 2 {
            [vectors[2 * pair], vectors[2 * pair + 1]] = interleave::<N>(before[pair], before[pair + side / 2]);
        }
    }
    for (column, &vector) in vectors[..side].iter().enumerate() {
        if column < columns {
            // SAFETY: as above.
            unsafe { out.as_mut_ptr().add(column * steps[0]).cast::<Vector>().write_unaligned(vector) };
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Vector(std::arch::x86_64::__m128i);

#[cfg(target_arch = "x86_64")]
impl Default for Vector {
    #[inline(always)]
    fn default() -> Self {
        Self(bytemuck::Zeroable::zeroed())
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn interleave<const N: usize>(Vector(a): Vector, Vector(b): Vector) -> [Vector; 2] {
    use std::arch::x86_64::*;
    // SAFETY: every x86-64 has SSE2.
    let (low, high) = unsafe {
        match N {
            1 => (_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)),
            2 => (_mm_unpacklo_epi16(a, b), _mm_unpackhi_epi16(a, b)),
            4 => (_mm_unpacklo_epi32(a, b), _mm_unpackhi_epi32(a, b)),
            _ => (_mm_unpacklo_epi64(a, b), _mm_unpackhi_epi64(a, b)),
        }
    };
    [Vector(low), Vector(high)]
}

#[cfg(not(target_arch = "x86_64"))]
type Vector = [u8; 16];

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn interleave<const N: usize>(a: Vector, b: Vector) -> [Vector; 2] {
    [0, 8].map(|half| std::array::from_fn(|byte| [a, b][byte / N % 2][half + byte / (2 * N) * N + byte % N]))
}
