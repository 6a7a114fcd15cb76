fn main() {
    let _ = apl::apl!("⎕IO←2 ⋄ ⍳3");
}
