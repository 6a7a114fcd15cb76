//! Deep recursion and deep arrays, on a thread with a small stack.

use apl::{Array, ErrorKind, apl};

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn calls_nest_deeply_and_then_stop() {
    on_small_stack(|| {
        assert_eq!(apl!("{⍵=0:0 ⋄ 1+∇⍵-1}150000"), Ok(Array::int(150_000)));
        assert_eq!(apl!("{⍵=0:0 ⋄ 1+⊃∇¨,⍵-1}100000"), Ok(Array::int(100_000)));
        assert_eq!(apl!("{1+∇⍵}0").unwrap_err().kind(), ErrorKind::Limit);
    });
}

#[test]
fn an_operand_may_grow_at_every_level() {
    on_small_stack(|| {
        assert_eq!(apl!("+{⍵=0:⍺⍺ 0 ⋄ (1∘+∘⍺⍺)∇∇⍵-1}30000"), Ok(Array::int(30_000)));
        assert_eq!(apl!("-{⍵=0:5 ⍺⍺ 3 ⋄ ⍺⍺⍨∇∇⍵-1}30001"), Ok(Array::int(-2)));
        assert_eq!(apl!("-{⍵=0:⍺⍺ 3 ⋄ ⍺⍺¨∇∇⍵-1}30000"), Ok(Array::int(-3)));
        assert_eq!(apl!("+{⍵=0:⍺⍺ 0 ⋄ f←⍺⍺ ⋄ {2+f ⍵}∇∇⍵-1}30000"), Ok(Array::int(60_000)));
        assert_eq!(apl!("+{⍵=0:1 ⍺⍺ 0 ⋄ ⍺⍺{⍺+⍺ ⍺⍺ ⍵}∇∇⍵-1}30000"), Ok(Array::int(30_001)));
        assert_eq!(apl!("+{⍵=0:⍺⍺⍣¯1⊢0 ⋄ (1∘+∘⍺⍺)∇∇⍵-1}30000"), Ok(Array::int(-30_000)));
    });
}

#[test]
fn deep_arrays_are_compared_shown_and_dropped() {
    on_small_stack(|| {
        let [a, b] = [(); 2].map(|()| apl!("(,⊂)⍣50000⊢1 2").unwrap());
        assert!(a == b);
        assert_eq!(apl!("(≡a),(⍋a b),(a b⍳⊂b),(∊a+b),≢∪8⍴a b").unwrap().to_string(), "50001 1 2 1 2 4 1");
        assert!(format!("{a:?}").len() > 50_000);
        assert_eq!(apl!("(,⊂)⍣5000⊢1 2").unwrap().to_string().trim(), "1 2");
    });
}

#[test]
fn sizes_that_cannot_exist_are_refused() {
    let kinds = [apl!("1E10 1E10⍴0"), apl!("+/⍳1E18"), apl!("+/,∘.+⍨⍳1E7"), apl!("(16⍴1)⍴0")]
        .map(|outcome| outcome.unwrap_err().kind());
    assert_eq!(kinds, [ErrorKind::WsFull, ErrorKind::WsFull, ErrorKind::WsFull, ErrorKind::Limit]);
}

#[test]
fn a_mistake_in_text_is_found_before_its_data_is_built() {
    let terabytes = (0..12).fold("⍬ ⍬".to_owned(), |cell, _| format!("[{cell}{}]", " ⋄ 0".repeat(9)));
    let text = format!("({terabytes}");
    assert_eq!(apl!("⍎text").unwrap_err().kind(), ErrorKind::Syntax);
}
