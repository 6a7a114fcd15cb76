#![deny(deprecated)]

apl::apl_fn! { fn turned(m: &[Vec<f64>]) -> Vec<Vec<f64>> = "{⍉⍵}m"; }

fn main() {}
