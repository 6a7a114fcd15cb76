fn main() {
    let _ = apl::apl!("f←{⍺-⍵} ⋄ 1 2 f 1 2 3");
}
