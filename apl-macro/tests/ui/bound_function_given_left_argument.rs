fn main() {
    let _ = apl::apl!("2(1∘+)3");
}
