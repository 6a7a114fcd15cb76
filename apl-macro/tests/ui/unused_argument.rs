fn main() {
    let _ = apl::apl!("1+1", x = 2);
}
