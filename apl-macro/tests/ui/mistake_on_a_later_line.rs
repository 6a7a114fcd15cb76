fn main() {
    let _ = apl::apl!(
        "x←⍳3
         x[4]"
    );
}
