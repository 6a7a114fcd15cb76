fn main() {
    let _ = apl::apl!("v←4 5 6 ⋄ v[4]");
}
