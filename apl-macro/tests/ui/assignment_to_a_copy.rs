#![deny(deprecated)]

fn main() {
    let counts = vec![1, 2];
    let _ = apl::apl!("counts[1]←5");
    let _ = apl::apl!("counts[1]←5 ⋄ counts");
}
