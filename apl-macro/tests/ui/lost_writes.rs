struct Counter {
    n: i64,
}

impl Counter {
    apl::apl_fn! { fn next(&self) -> i64 = "self.n+←1 ⋄ self.n"; }

    fn reset(&mut self) {
        let _ = apl::apl!("{self.n←⍵}0");
    }
}

fn main() {
    let _ = apl::apl!("n←0 ⋄ {n+←⍵ ⋄ n}");
    let _ = apl::apl!("⎕RL←1 ⋄ ?");
}
