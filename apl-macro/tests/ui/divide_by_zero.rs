fn main() {
    let _ = apl::apl!("n←0 ⋄ 1÷n");
}
