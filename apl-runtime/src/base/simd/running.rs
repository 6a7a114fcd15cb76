//! Running sums, minima and maxima of integers, a vector at a time.

use crate::base::Signed;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

pub(crate) const SUM: u8 = 0;
pub(crate) const LEAST: u8 = 1;
pub(crate) const MOST: u8 = 2;

#[inline(always)]
pub(crate) fn combine<T: Signed, const OP: u8>(a: T, w: T) -> T {
    match OP {
        SUM => T::wrapping(a.into().wrapping_add(w.into())),
        LEAST => a.min(w),
        _ => a.max(w),
    }
}

/// Fills `out` with the totals of `carry` and the items up to each. Those are `source`, or else `out` itself.
#[inline(always)]
pub(crate) fn scan<T: Signed, const OP: u8>(source: Option<&[T]>, out: &mut [T], mut carry: T) {
    const PIECE: usize = 256;
    if OP == SUM || out.len() < PIECE {
        return scan_all::<T, OP>(source, out, carry);
    }
    // A new record soon becomes rare, and looking for one is quicker than a scan.
    for (out, start) in out.chunks_mut(PIECE).zip((0..).step_by(PIECE)) {
        let source = source.map(|items| &items[start..][..out.len()]);
        let record = source.unwrap_or(out).iter().fold(carry, |record, &item| combine::<T, OP>(record, item));
        if record == carry {
            out.fill(carry)
        } else {
            scan_all::<T, OP>(source, out, carry)
        }
        carry = record;
    }
}

#[inline]
fn scan_all<T: Signed, const OP: u8>(source: Option<&[T]>, out: &mut [T], mut carry: T) {
    let mut done = 0;
    #[cfg(target_arch = "x86_64")]
    if size_of::<T>() < 8 && size_of_val(out) >= 32 && super::has_avx2() {
        done = out.len() - out.len() % (32 / size_of::<T>());
        let source = source.map(|items| bytemuck::cast_slice(&items[..done]));
        // SAFETY: the processor has AVX2.
        unsafe { scan_vectors::<T, OP>(source, bytemuck::cast_slice_mut(&mut out[..done]), carry) };
        carry = out[done - 1];
    }
    scan_serially(source.map(|items| &items[done..]), &mut out[done..], carry, combine::<T, OP>);
}

/// Like [`scan`], for any function.
#[inline(always)]
pub(crate) fn scan_serially<T: Copy>(source: Option<&[T]>, out: &mut [T], mut carry: T, f: impl Fn(T, T) -> T) {
    let mut next = |item| {
        carry = f(carry, item);
        carry
    };
    match source {
        Some(items) => {
            for (slot, &item) in out.iter_mut().zip(items) {
                *slot = next(item);
            }
        }
        None => {
            for slot in out.iter_mut() {
                *slot = next(*slot);
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn scan_vectors<T: Signed, const OP: u8>(source: Option<&[[u8; 32]]>, out: &mut [[u8; 32]], carry: T) {
    let width = size_of::<T>();
    let splat = |value: i64| match width {
        1 => _mm256_set1_epi8(value as i8),
        2 => _mm256_set1_epi16(value as i16),
        _ => _mm256_set1_epi32(value as i32),
    };
    let f = |a, w| match (OP, size_of::<T>()) {
        (SUM, 1) => _mm256_add_epi8(a, w),
        (SUM, 2) => _mm256_add_epi16(a, w),
        (SUM, _) => _mm256_add_epi32(a, w),
        (LEAST, 1) => _mm256_min_epi8(a, w),
        (LEAST, 2) => _mm256_min_epi16(a, w),
        (LEAST, _) => _mm256_min_epi32(a, w),
        (_, 1) => _mm256_max_epi8(a, w),
        (_, 2) => _mm256_max_epi16(a, w),
        _ => _mm256_max_epi32(a, w),
    };
    let (least, most) = (i64::MIN >> (64 - 8 * width), i64::MAX >> (64 - 8 * width));
    let identity = splat([0, most, least][usize::from(OP)]);
    let last_of_half = bytemuck::cast(std::array::from_fn::<u8, 32, _>(|byte| (16 - width + byte % width) as u8));
    // Each half of `carry` is the total of all before that half, and each half of `earlier` that of its own last items.
    let (mut carry, mut earlier) = (splat(carry.into()), identity);
    let source = source.map(|source| &source[..out.len()]);
    for (at, vector) in out.iter_mut().enumerate() {
        let mut totals: __m256i = bytemuck::cast(source.map_or(*vector, |source| source[at]));
        if width == 1 {
            totals = f(totals, _mm256_alignr_epi8::<15>(totals, identity));
        }
        if width <= 2 {
            totals = f(totals, _mm256_alignr_epi8::<14>(totals, identity));
        }
        totals = f(totals, _mm256_alignr_epi8::<12>(totals, identity));
        totals = f(totals, _mm256_alignr_epi8::<8>(totals, identity));
        let halves = _mm256_shuffle_epi8(totals, last_of_half);
        carry = f(carry, f(earlier, _mm256_permute2x128_si256::<0x21>(earlier, halves)));
        (*vector, earlier) = (bytemuck::cast(f(totals, carry)), halves);
    }
}
