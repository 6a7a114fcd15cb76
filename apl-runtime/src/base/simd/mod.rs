//! Vector instructions, chosen at run time. Every routine has a portable form with the same results.

pub(crate) mod chunks;
mod fields;
pub(crate) mod math;
mod member;
mod pack;
pub(crate) mod running;
mod select;
mod shuffle;
mod transpose;

pub(crate) use chunks::Chunk;
pub(crate) use fields::BitFields;
pub(crate) use member::{ByteSet, find_byte};
pub(crate) use pack::{pack, pack_lanes, unpack};
pub(crate) use select::{compress, positions};
pub(crate) use shuffle::{FEWEST_SHUFFLED_ROWS, MOST_SHUFFLED_BYTES, can_look_up, look_up, reverse_rows, shuffle_rows};
pub(crate) use transpose::transpose;

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

/// Whether the processor has AVX2, and the other instructions that came with it: BMI1, BMI2, FMA, LZCNT and POPCNT.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn has_avx2() -> bool {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    static IS_KNOWN_TO: AtomicBool = AtomicBool::new(false);
    #[cold]
    fn detect() -> bool {
        macro_rules! all {
            ($($feature:tt)*) => { true $(&& is_x86_feature_detected!($feature))* };
        }
        let has_all = !cfg!(apl_portable) && all!("avx2" "bmi1" "bmi2" "fma" "lzcnt" "popcnt");
        if has_all {
            IS_KNOWN_TO.store(true, Relaxed);
        }
        has_all
    }
    IS_KNOWN_TO.load(Relaxed) || detect()
}

/// Runs `work`, which must be inlined, compiled for the widest vectors that the processor has.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(target_arch = "x86_64", not(debug_assertions)))]
    if has_avx2() {
        #[target_feature(enable = "avx2,bmi1,bmi2,fma,lzcnt,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has these features, as just checked.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// A buffer that starts a cache line. A vector that is stored across the end of a page can halve a loop's speed.
#[repr(C, align(64))]
pub(crate) struct Aligned<T>(pub T);

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch of any address is harmless.
    unsafe {
        _mm_prefetch::<_MM_HINT_T1>(_address.cast());
    }
}

/// Arrays of this many bytes are unlikely to be in the cache.
pub(crate) const LARGE_BYTES: usize = 4 << 20;

/// For a loop that reads a large array in order and is about to read `block`: asks for as much of what comes later.
///
/// Memory serves several pages at once much faster than one after another, so each window is fetched as four strands.
#[inline(always)]
pub(crate) fn read_ahead<T>(block: &[T]) {
    const LINE: usize = 64;
    const STRANDS: usize = 4;
    const STRAND: usize = 16 << 10;
    const WINDOW: usize = STRANDS * STRAND;
    let start = block.as_ptr().cast::<u8>();
    for address in (start.addr()..start.addr() + size_of_val(block)).step_by(STRANDS * LINE) {
        let first = start.with_addr(address / WINDOW * WINDOW + address % WINDOW / STRANDS).wrapping_add(WINDOW);
        (0..STRANDS).for_each(|strand| prefetch(first.wrapping_add(strand * STRAND)));
    }
}

/// Copies without reading the target into the cache. Call [`finish_uncached`] before anything reads it.
pub(crate) fn copy_uncached<T: Copy>(items: &[T], slots: &mut [MaybeUninit<T>]) {
    assert_eq!(items.len(), slots.len());
    #[cfg(target_arch = "x86_64")]
    // SAFETY: any bytes are valid as `MaybeUninit`, every x86-64 has SSE2, and both slices have the same size.
    unsafe {
        // A line that is written partly past the cache costs more than either way alone.
        let (head, lines, tail) = slots.align_to_mut::<Aligned<[MaybeUninit<__m128i>; 4]>>();
        head.write_copy_of_slice(&items[..head.len()]);
        tail.write_copy_of_slice(&items[items.len() - tail.len()..]);
        let source = items[head.len()..].as_ptr().cast::<__m128i>();
        for (index, line) in lines.iter_mut().enumerate() {
            for (part, vector) in line.0.iter_mut().enumerate() {
                _mm_stream_si128(vector.as_mut_ptr(), _mm_loadu_si128(source.add(4 * index + part)));
            }
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    slots.write_copy_of_slice(items);
}

pub(crate) fn finish_uncached() {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE.
    unsafe {
        _mm_sfence();
    }
}

/// Whether no item is infinite or NaN.
pub(crate) fn all_finite(items: &[f64]) -> bool {
    let taints = |bits, item: &f64| bits | (item * 0.0).to_bits();
    // Four strands, for the reason given at `read_ahead`.
    let (quarter, rest) = (items.len() / 4, &items[items.len() / 4 * 4..]);
    let strands: [&[f64]; 4] = std::array::from_fn(|strand| &items[strand * quarter..][..quarter]);
    let all = || (0..quarter).fold(0, |bits, at| strands.iter().fold(bits, |bits, strand| taints(bits, &strand[at])));
    rest.iter().fold(vectorised(all), taints) << 1 == 0
}

/// Whether `holds` for every item. Only whole pieces are skipped, so that the loop vectorises.
#[inline]
pub(crate) fn every<T: Copy>(items: &[T], holds: impl Fn(T) -> bool) -> bool {
    vectorised(
        #[inline(always)]
        || {
            for piece in items.chunks(1024) {
                if !piece.iter().fold(true, |all, &item| all & holds(item)) {
                    return false;
                }
            }
            true
        },
    )
}

/// Like [`every`], but the failures are gathered in lanes as wide as the items, which saves packing them.
#[inline]
pub(crate) fn every_float(items: &[f64], holds: impl Fn(f64) -> bool) -> bool {
    if items.len() <= 8 {
        return items.iter().all(|&item| holds(item));
    }
    let add = |failures: u64, &item: &f64| failures | if holds(item) { 0 } else { item.to_bits() | 1 };
    vectorised(
        #[inline(always)]
        || {
            for piece in items.chunks(1024) {
                if piece.iter().fold(0, add) != 0 {
                    return false;
                }
            }
            true
        },
    )
}

/// Makes every one of `slots` equal `item`.
#[inline]
pub(crate) fn fill<T: Copy>(slots: &mut [T], item: T) {
    if size_of_val(slots) <= 128 {
        slots.fill(item)
    } else {
        vectorised(
            #[inline(always)]
            || slots.fill(item),
        )
    }
}

/// The position of the first item that passes `test`.
#[inline]
pub(crate) fn position<T: Copy>(items: &[T], test: impl Fn(T) -> bool + Copy) -> Option<usize> {
    let (pieces, mut passed) = (items.as_chunks::<64>().0, 0);
    if !pieces.is_empty() {
        let lacks = |piece: &&[T; 64]| !piece.iter().fold(false, |any, &item| any | test(item));
        passed = 64
            * vectorised(
                #[inline(always)]
                || pieces.iter().take_while(lacks).count(),
            );
    }
    items[passed..].iter().position(|&item| test(item)).map(|position| passed + position)
}
