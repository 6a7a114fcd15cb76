fn main() {
    let _ = apl::apl!("x", x = std::time::Duration::ZERO);
}
