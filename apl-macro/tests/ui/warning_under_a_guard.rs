#![deny(deprecated)]

fn main() {
    let _ = apl::apl!("{⍵:1 2+⍳3 ⋄ 0}x", x = 0);
}
