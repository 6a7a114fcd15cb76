fn main() {
    let _ = apl::apl!(#![strict] "√2");
}
