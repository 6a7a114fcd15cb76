fn main() {
    let _ = apl::apl!("n←1 2 ⋄ +\n");
}
