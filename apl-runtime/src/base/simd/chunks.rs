//! Indexing and membership on a few chunks of narrow items. The callers have plain loops for other processors.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Sixteen bytes of flat items, which one vector register holds on any processor.
pub(crate) type Chunk = [u64; 2];

/// Some chunks, and how many of their lanes are items.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<'a>(pub &'a [Chunk], pub usize);

/// Writes the bytes of `table` at up to 64 `indices`, which are bytes too, if it can and they are all in range.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn bytes_at(table: Lanes<'_>, indices: Lanes<'_>, origin: i8, out: &mut [Chunk]) -> bool {
    #[cfg(target_arch = "x86_64")]
    if (1..128).contains(&table.1) && super::has_avx2() {
        // SAFETY: the processor has AVX2.
        return unsafe { shuffled(table, indices.0, origin, out) } & crate::base::bits::low_bits(indices.1) == 0;
    }
    false
}

/// Gives a bit for each index that is out of range.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn shuffled(Lanes(table, len): Lanes<'_>, indices: &[Chunk], origin: i8, out: &mut [Chunk]) -> u64 {
    let (mut outside, last) = (0, _mm_set1_epi8(len as i8 - 1));
    for (slots, &chunk) in out.iter_mut().zip(indices).rev() {
        let (mut positions, mut found) =
            (_mm_sub_epi8(bytemuck::cast(chunk), _mm_set1_epi8(origin)), _mm_setzero_si128());
        let inside = _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_max_epu8(positions, last), last));
        outside = outside << 16 | u64::from(!inside as u16);
        for &part in table.iter().take(128 / 16) {
            // A position beyond this part gets its top bit set, and then chooses zero.
            let own = _mm_adds_epu8(positions, _mm_set1_epi8(0x70));
            found = _mm_or_si128(found, _mm_shuffle_epi8(bytemuck::cast(part), own));
            positions = _mm_sub_epi8(positions, _mm_set1_epi8(16));
        }
        *slots = bytemuck::cast(found);
    }
    outside
}

/// A bit for each of up to 64 `items` of so many `bits` that is in `set`, if it can tell.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn members(items: Lanes<'_>, set: Lanes<'_>, bits: usize) -> Option<u64> {
    #[cfg(target_arch = "x86_64")]
    if super::has_avx2() {
        // SAFETY: the processor has AVX2.
        return match bits {
            8 => Some(unsafe { equal_to_any::<_SIDD_UBYTE_OPS, 16>(items, set) }),
            16 => Some(unsafe { equal_to_any::<_SIDD_UWORD_OPS, 8>(items, set) }),
            _ => None,
        };
    }
    None
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn equal_to_any<const MODE: i32, const N: i32>(items: Lanes<'_>, set: Lanes<'_>) -> u64 {
    let mut found = 0;
    for (&chunk, before) in items.0.iter().zip((0..).step_by(N as usize)) {
        let (mut any, mut left) = (_mm_setzero_si128(), set.1 as i32);
        for &part in set.0 {
            let own = _mm_cmpestrm::<MODE>(bytemuck::cast(part), left, bytemuck::cast(chunk), items.1 as i32 - before);
            (any, left) = (_mm_or_si128(any, own), left - N);
        }
        found |= (_mm_cvtsi128_si64(any) as u64) << before;
    }
    found
}
