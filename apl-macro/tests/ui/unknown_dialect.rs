fn main() {
    let _ = apl::apl!(#![laminate = "loose"] "1");
}
