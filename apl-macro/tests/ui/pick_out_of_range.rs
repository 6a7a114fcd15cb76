fn main() {
    let _ = apl::apl!("3⊃'ab' 'cd'");
}
