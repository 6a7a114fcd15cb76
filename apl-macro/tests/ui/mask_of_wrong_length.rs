fn main() {
    let _ = apl::apl!("(0<⍳3)/⍳4");
}
