//! Fused kernels read Rust's data in place and make no temporary arrays.

use apl::{Array, Error, apl};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static HELD: AtomicUsize = AtomicUsize::new(0);
static MOST_HELD: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: both methods pass their arguments to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        MOST_HELD.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const COUNT: usize = 200_000;
/// Room for blocks and for starting threads, and a sixth of one array of floats.
const SLACK: usize = 256 << 10;

/// A result, and the most bytes that were held at once while it was made.
fn measured<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let before = HELD.load(Relaxed);
    MOST_HELD.store(before, Relaxed);
    (work(), MOST_HELD.load(Relaxed) - before)
}

/// Checks a result, and that making it held no more than `items` floats. Threads share the count, so one test does all.
#[track_caller]
fn assert_allocates(items: usize, expected: f64, work: impl FnOnce() -> Result<Array, Error>) {
    let (result, bytes) = measured(|| work().unwrap());
    assert_eq!(apl!("+/,result").and_then(f64::try_from), Ok(expected));
    assert!(bytes < 8 * items + SLACK, "{bytes} bytes");
    // A freed buffer would be reused, and hide the next allocation.
    std::mem::forget(result);
}

#[test]
fn only_results_are_allocated() {
    let x: Vec<f64> = (0..COUNT).map(|index| (index % 2) as f64).collect();
    let (n, half) = (COUNT, COUNT as f64 / 2.0);
    assert_allocates(0, half, || apl!("+/x×x"));
    assert_allocates(0, 0.25, || apl!("mean←+⌿÷≢ ⋄ square←{⍵×⍵} ⋄ (mean square∘(⊢-mean))x"));
    assert_allocates(0, half, || apl!("+/2|⍳n"));
    assert_allocates(0, 1.0, || apl!(r"⌈/(⌈\x)-1⌽x"));
    assert_allocates(0, 1.0, || apl!("⌊/|2-/x"));
    assert_allocates(500, 500.0, || apl!("+/(⍳500)∘.=⍳600"));
    assert_allocates(0, 1.0, || apl!("{0=⍵:0 ⋄ x[⍵]}2"));
    assert_allocates(n, 2.0 * half, || apl!("s×1+s←x×x+x-1"));
    assert_allocates(n / 2, half, || apl!("(x>0.5)/x"));
    assert_allocates(n / 2, half * (half + 1.0), || apl!("⍸x=1"));
    assert_allocates(n, half * half, || apl!(r"+\x×x"));
    let (items, bytes) = measured(|| apl!("1+x").and_then(Vec::<f64>::try_from).unwrap());
    assert!(items.len() == n && bytes < 8 * n + SLACK, "the result was copied");
    let integers = vec![1_i64 << 20; n];
    let (sums, bytes) = measured(|| apl!("integers+2×integers").and_then(Vec::<i64>::try_from).unwrap());
    assert!(sums[0] == 3 << 20 && bytes < 8 * n + SLACK, "the result was copied");
}
