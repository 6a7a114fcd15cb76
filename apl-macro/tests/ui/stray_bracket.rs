fn main() {
    let _ = apl::apl!("1 2 3]");
}
