//! Fused kernels read Rust's data in place and make no temporary arrays.

use crate::allocator::measured;
use apl::{Array, Error, apl};

const COUNT: usize = 200_000;
/// Room for blocks and for starting threads, and a sixth of one array of floats.
const SLACK: usize = 256 << 10;

/// Checks a result, and that making it held no more than `items` floats.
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
    crate::alone(assert_all);
}

fn assert_all() {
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
    // Their freed buffers would hide a copy.
    std::mem::forget((items, sums));
    rusts_data_is_not_copied(x);
}

apl::apl_fn! { fn scale(k: f64, xs: &mut [f64]) = "xs×←k"; }

/// Gives the result of `work`, which must not have held the memory of a copy.
#[track_caller]
fn uncopied<T>(work: impl FnOnce() -> Result<T, Error>) -> T {
    let (result, bytes) = measured(|| work().unwrap());
    assert!(bytes < SLACK, "{bytes} bytes");
    result
}

fn rusts_data_is_not_copied(x: Vec<f64>) {
    let (mut y, k, half) = (x.clone(), 3.0, Array::from(COUNT as i64 / 2));
    assert_eq!(uncopied(|| apl!("+/+⌿m", m = apl::shaped(&x, [COUNT / 100, 100])?)), half);
    uncopied(|| apl!("y+←k×x", mut y));
    uncopied(|| scale(0.25, &mut y));
    assert!(y == x);
    let (shorts, whole, bytes) = (vec![1_i16; COUNT], vec![1_i32; COUNT], vec![1_u8; 2 * COUNT]);
    assert_eq!(uncopied(|| apl!("(⌈/shorts)+(⌈/whole)+⌈/bytes")), Array::from(3));
    let (start, matrix) = (y.as_ptr(), uncopied(|| Array::from_shape([2, COUNT / 2], y)));
    assert_eq!(matrix.as_slice().map(<[f64]>::as_ptr), Some(start));
    assert_eq!(uncopied(|| Ok(matrix.cells().count())), 2);
    let column = arrow_array::Float64Array::from(x);
    let batch = arrow_array::RecordBatch::try_from_iter([("x", std::sync::Arc::new(column.clone()) as _)]).unwrap();
    assert_eq!(uncopied(|| apl!("+/batch.x×column")), half);
    let back: arrow_array::Float64Array = uncopied(|| apl!("batch.x")?.try_into());
    assert_eq!(back.values().as_ptr(), column.values().as_ptr());
}

#[test]
fn display_takes_little_more_than_its_text() {
    crate::alone(|| {
        let tables = apl!("(3E4 2⍴1000+⍳7)(3E4 2⍴¯0.125+⍳7)(1000+⍳6E4)(2E4 2⍴'abcde' (10 20 30) 4.5)").unwrap();
        for table in tables.items() {
            let (text, bytes) = measured(|| apl!("⍕table").unwrap());
            // The allocator counts both the old and the new room of a vector that doubles.
            assert!(bytes < 4 * text.len(), "{bytes} bytes for {} characters", text.len());
            std::mem::forget(text);
        }
    });
}
