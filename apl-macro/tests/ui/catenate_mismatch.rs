fn main() {
    let _ = apl::apl!("(2 3⍴0),3 3⍴0");
}
