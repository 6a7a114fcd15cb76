fn main() {
    let _ = apl::apl!("{⍵=1:0 ⋄ 1}1 2");
}
