fn main() {
    let _ = apl::apl!("'abc");
}
