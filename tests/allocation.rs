//! Fused kernels read Rust's data in place and make no temporary arrays.

use apl::apl;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATED: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: both methods pass their arguments to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const COUNT: usize = 100_000;
const BUFFERS: usize = 32 << 10;

fn measured<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let before = ALLOCATED.get();
    (work(), ALLOCATED.get() - before)
}

#[test]
fn a_dot_product_makes_no_array() {
    let (x, y) = (vec![1.5; COUNT], vec![2.0; COUNT]);
    let (dot, bytes) = measured(|| apl!("+/x×y"));
    assert_eq!(dot.and_then(f64::try_from), Ok(3.0 * COUNT as f64));
    assert!(bytes < BUFFERS, "{bytes} bytes");
}

#[test]
fn fusion_sees_through_trains_and_named_functions() {
    let x: Vec<f64> = (0..COUNT).map(|index| (index % 2) as f64).collect();
    let (variance, bytes) = measured(|| apl!("mean←+⌿÷≢ ⋄ square←{⍵×⍵} ⋄ (mean square∘(⊢-mean))x"));
    assert_eq!(variance.and_then(f64::try_from), Ok(0.25));
    assert!(bytes < BUFFERS, "{bytes} bytes");
}

#[test]
fn a_chain_allocates_only_its_result_which_moves_out() {
    let x = vec![2.5; COUNT];
    let (result, bytes) = measured(|| apl!("1+x×2+x").and_then(Vec::<f64>::try_from));
    assert_eq!(result, Ok(vec![12.25; COUNT]));
    assert!(bytes < 8 * COUNT + BUFFERS, "{bytes} bytes");
}
