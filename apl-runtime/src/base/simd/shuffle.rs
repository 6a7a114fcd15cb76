//! Rearranging bytes within registers. Where the processor cannot, each function declines and its caller has a loop.

#![cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]

#[cfg(target_arch = "x86_64")]
use {bytemuck::cast, std::arch::x86_64::*};

/// Fewer rows do not repay the making of a shuffle.
pub(crate) const FEWEST_SHUFFLED_ROWS: usize = 32;
/// The longest row that a shuffle writes.
pub(crate) const MOST_SHUFFLED_BYTES: usize = 128;

/// Bytes, and how far apart their rows start.
type Rows<'a> = (&'a [u8], usize);

/// Fills `out` with rows as long as `map`, which names bytes of a left row as 0 to 15 and of a right row as 16 to 31.
pub(crate) fn shuffle_rows(out: &mut [u8], map: &[u8], left: Rows<'_>, right: Option<Rows<'_>>) -> bool {
    #[cfg(target_arch = "x86_64")]
    if super::has_avx2() {
        // SAFETY: the processor has AVX2.
        let done = unsafe {
            match right {
                Some(right) => shuffle_groups(out, map, [left, right]),
                None => shuffle_groups(out, map, [left]),
            }
        };
        for (row, out) in out.chunks_exact_mut(map.len()).enumerate().skip(done) {
            for (slot, &byte) in out.iter_mut().zip(map) {
                let (source, step) = right.filter(|_| byte >= 16).unwrap_or(left);
                *slot = source[row * step + usize::from(byte % 16)];
            }
        }
        return true;
    }
    false
}

/// Takes as many rows at a time as fit a register, while whole registers are in range. Gives how many rows it wrote.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn shuffle_groups<const SOURCES: usize>(out: &mut [u8], map: &[u8], sources: [Rows<'_>; SOURCES]) -> usize {
    const VECTORS: usize = MOST_SHUFFLED_BYTES / 16;
    let place = |row: usize, byte: u8| row * sources[usize::from(byte / 16)].1 + usize::from(byte % 16);
    let group = (1..16 / map.len()).take_while(|&row| map.iter().all(|&byte| place(row, byte) < 16)).count() + 1;
    let mut orders = [[0x80_u8; MOST_SHUFFLED_BYTES]; SOURCES];
    for (at, (row, &byte)) in (0..group).flat_map(|row| map.iter().map(move |byte| (row, byte))).enumerate() {
        orders[usize::from(byte / 16)][at] = place(row, byte) as u8;
    }
    let orders: [[__m128i; VECTORS]; SOURCES] = orders.map(cast);
    let (written, vectors) = (group * map.len(), (group * map.len()).div_ceil(16));
    let in_range = |len: usize, reach: usize, step: usize| {
        len.checked_sub(reach).map_or(0, |spare| spare.checked_div(step).map_or(usize::MAX, |more| more + 1))
    };
    let count = sources.iter().map(|(bytes, step)| in_range(bytes.len(), 16, group * step));
    let count = count.fold(in_range(out.len(), 16 * vectors, written), usize::min);
    let out = out.as_mut_ptr();
    let write = |index: usize, vector: usize| {
        let mut bytes = _mm_setzero_si128();
        // SAFETY: `count` is such that every register that is read or written lies within its slice.
        unsafe {
            for ((source, step), orders) in sources.iter().zip(&orders) {
                let rows = _mm_loadu_si128(source.as_ptr().add(index * group * step).cast());
                bytes = _mm_or_si128(bytes, _mm_shuffle_epi8(rows, orders[vector]));
            }
            _mm_storeu_si128(out.add(index * written + 16 * vector).cast(), bytes);
        }
    };
    for index in 0..if vectors == 1 { count } else { 0 } {
        write(index, 0);
    }
    for index in 0..if vectors > 1 { count } else { 0 } {
        for vector in 0..vectors {
            write(index, vector);
        }
    }
    count * group
}

/// Reverses each row of `length` units of `size` bytes.
#[inline]
pub(crate) fn reverse_rows(out: &mut [u8], source: &[u8], length: usize, size: usize) -> bool {
    #[cfg(target_arch = "x86_64")]
    if matches!(size, 1 | 2 | 4 | 8) && length * size >= 16 && super::has_avx2() {
        #[target_feature(enable = "avx2")]
        fn reverse(mut out: &mut [u8], mut source: &[u8], row: usize, size: usize) {
            let order = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            let order = _mm_xor_si128(order, _mm_set1_epi8(16 - size as i8));
            while let (Some(out), Some(source)) = (out.split_off_mut(..row), source.split_off(..row)) {
                for (slot, bytes) in
                    out.as_chunks_mut::<32>().0.iter_mut().zip(source.as_rchunks::<32>().1.iter().rev())
                {
                    let halves = _mm256_shuffle_epi8(cast(*bytes), _mm256_broadcastsi128_si256(order));
                    *slot = cast(_mm256_permute4x64_epi64::<0x4e>(halves));
                }
                // What is left is covered by registers that overlap what is done.
                let mut write = |end: usize| {
                    if let (Some(slot), Some(bytes)) =
                        (out[..end].last_chunk_mut::<16>(), source[row - end..].first_chunk::<16>())
                    {
                        *slot = cast(_mm_shuffle_epi8(cast(*bytes), order));
                    }
                };
                if row % 32 > 16 {
                    write(row / 32 * 32 + 16);
                }
                if !row.is_multiple_of(32) {
                    write(row);
                }
            }
        }
        // SAFETY: the processor has AVX2.
        unsafe { reverse(out, source, length * size, size) };
        return true;
    }
    false
}

/// Whether a table of `length` items of `size` bytes is quicker to read from registers.
#[inline]
pub(crate) fn can_look_up(size: usize, length: usize) -> bool {
    #[cfg(target_arch = "x86_64")]
    return matches!((size, length), (1, ..=127) | (2, ..=64) | (4, ..=8) | (8, ..=4)) && super::has_avx2();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Writes the items of `table` for the first of `indices`, which are in range, and gives for how many.
pub(crate) fn look_up(out: &mut [u8], table: &[u8], size: usize, indices: &[i8], origin: i8) -> usize {
    #[cfg(target_arch = "x86_64")]
    if can_look_up(size, table.len() / size) {
        // SAFETY: the processor has AVX2.
        unsafe {
            if size <= 2 {
                look_up_bytes(out, table, size, indices, origin)
            } else {
                look_up_words(out, table, size, indices, origin)
            }
        };
        return indices.len() / 32 * 32;
    }
    0
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn look_up_bytes(out: &mut [u8], table: &[u8], size: usize, indices: &[i8], origin: i8) {
    // A plane holds one byte of every item.
    let mut planes = [[0_u8; 128]; 2];
    if size == 1 {
        planes[0][..table.len()].copy_from_slice(table);
    } else {
        table
            .as_chunks()
            .0
            .iter()
            .enumerate()
            .for_each(|(at, &[low, high])| (planes[0][at], planes[1][at]) = (low, high));
    }
    let (planes, pieces): ([[__m128i; 8]; 2], _) = (cast(planes), (table.len() / size).div_ceil(16));
    let read = |plane: usize, mut indices: __m256i| {
        let mut found = _mm256_setzero_si256();
        for &piece in &planes[plane][..pieces] {
            // An index outside this piece gets its top bit set, and so gives zero.
            let order = _mm256_adds_epu8(indices, _mm256_set1_epi8(0x70));
            found = _mm256_or_si256(found, _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(piece), order));
            indices = _mm256_sub_epi8(indices, _mm256_set1_epi8(16));
        }
        found
    };
    let (indices, origin) = (indices.as_chunks::<32>().0, _mm256_set1_epi8(origin));
    if size == 1 {
        for (out, &indices) in out.as_chunks_mut::<32>().0.iter_mut().zip(indices) {
            *out = cast(read(0, _mm256_sub_epi8(cast(indices), origin)));
        }
        return;
    }
    for (out, &indices) in out.as_chunks_mut::<64>().0.iter_mut().zip(indices) {
        let indices = _mm256_permute4x64_epi64::<0xd8>(_mm256_sub_epi8(cast(indices), origin));
        let (low, high) = (read(0, indices), read(1, indices));
        *out = cast([_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)]);
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn look_up_words(out: &mut [u8], table: &[u8], size: usize, indices: &[i8], origin: i8) {
    let mut padded = [0_u8; 32];
    padded[..table.len()].copy_from_slice(table);
    let (table, origin, out) = (cast(padded), _mm_set1_epi8(origin), out.as_chunks_mut::<32>().0);
    let read = |order: __m128i| cast(_mm256_permutevar8x32_epi32(table, _mm256_cvtepu8_epi32(order)));
    if size == 4 {
        for (out, &indices) in out.iter_mut().zip(indices.as_chunks::<8>().0) {
            *out = read(_mm_sub_epi8(_mm_cvtsi64_si128(cast(indices)), origin));
        }
        return;
    }
    for (out, &indices) in out.iter_mut().zip(indices.as_chunks::<4>().0) {
        let indices = _mm_sub_epi8(_mm_cvtsi32_si128(cast(indices)), origin);
        let lows = _mm_add_epi8(indices, indices);
        *out = read(_mm_unpacklo_epi8(lows, _mm_add_epi8(lows, _mm_set1_epi8(1))));
    }
}
