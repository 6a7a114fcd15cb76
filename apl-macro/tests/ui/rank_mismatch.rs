fn main() {
    let _ = apl::apl!("(2 2⍴0)×1 2");
}
