fn main() {
    let _ = apl::apl!("n←0 ⋄ {n+←⍵}&1");
}
