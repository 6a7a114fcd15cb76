fn main() {
    let _ = apl::apl!("(2 3⍴1)+.×2 3⍴1");
}
