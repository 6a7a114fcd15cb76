//! Transposing by square tiles whose rows are 16 bytes.

use super::vectorised;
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
    /// So many rows stay in the cache while their columns are read.
    const BAND: usize = 256;
    let (side, line) = (16 / N, 64 / N);
    vectorised(
        #[inline(always)]
        || {
            if rows >= side && columns >= side {
                // The last tiles overlap those before them.
                for band in (0..rows).step_by(BAND) {
                    for strip in (0..columns).step_by(line) {
                        for block in (band..rows.min(band + BAND)).step_by(line) {
                            let mut left = strip;
                            while left < columns.min(strip + line) {
                                let (column, mut top) = (left.min(columns - side), block);
                                while top < rows.min(block + line) {
                                    let row = top.min(rows - side);
                                    let (to, from) = (column * steps[0] + row * N, row * steps[1] + column * N);
                                    tile::<N>(&mut out[to..], &source[from..], steps, [side, side]);
                                    top += side;
                                }
                                left += side;
                            }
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
