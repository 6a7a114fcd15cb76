fn main() {
    let root = |x: f64| x.sqrt();
    let _ = apl::apl!("root 4");
}
