fn main() {
    let limit = Some(3);
    let _ = apl::apl!("⍳limit");
}
