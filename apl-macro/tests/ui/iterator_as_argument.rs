fn main() {
    let _ = apl::apl!("+/x", x = [1, 2].into_iter().map(|item| item + 1));
}
