fn main() {
    let _ = apl::apl!("(a b c)←1 2");
}
