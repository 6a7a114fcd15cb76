//! The routes that only long arrays take, each against a definition in simpler terms.

use apl::{Array, apl};

#[test]
fn sorting_and_searching() {
    holds! {
        "⎕RL←1 ⋄ ∧/{s←⍵[⍋⍵] ⋄ g←⍋⍵ ⋄ (s≡g⊇⍵)∧(∧/2≤/s)∧∧/(2</g)∨2≠/s}¨(?900⍴9)(?900⍴1E6)(1E12×¯9+?900⍴20)(0.5-?900⍴0)",
        "⎕RL←1 ⋄ ∧/{(⍒⍵)≡⍋-⍵}¨(?900⍴9)(1E15+(2*40)×?900⍴9)(?900⍴0)",
        "⎕RL←2 ⋄ ∧/{x←⍵×?300⍴200 ⋄ y←⍵×¯5+?300⍴220 ⋄ (x⍳y)≡1++/∧\\y∘.≠x}¨1 1E6 4294967296",
        "⎕RL←3 ⋄ ∧/{(≠⍵)≡(⍳≢⍵)=⍵∘{⊃⍸⍺≡¨⊂⍵}¨⍵}¨(1E9×?99⍴30)('ab'∘{⍺[?⍵⍴2]}¨?99⍴4)('ab'∘{⍺[?2],⍵⍴⍺}¨20+?99⍴4)",
        "t←⎕UCS 1000⍴255-⍳255 ⋄ s←⎕UCS 0 7 97 128 200 254 ⋄ (t∊s)≡∨/t∘.=s",
        "t←200⍴'a bc  def ',(30⍴'x'),' ' ⋄ (t≠' '){(⍺⊆⍵)≡(2×⍺)⊆⍵}t",
    }
}

#[test]
fn masks_windows_and_products() {
    holds! {
        "⎕RL←4 ⋄ m←1=?70000⍴3 ⋄ ∧/{(m/⍵)≡⍵[⍸2×m÷2]}¨(⍳70000)(70000⍴⎕A)(70000⍴'⍺b')(70000⍴1 'ab')",
        "⎕RL←5 ⋄ x←?1500⍴99 ⋄ ∧/{((⍵+/x)≡⍵{⍺+⍵}/x)∧(⍵⌈/x÷4)≡⍵{⍺⌈⍵}/x÷4}¨2 12 13 100 1499",
        "a←300001⍴1 0 0 ⋄ b←300001⍴1 0 ⋄ c←a∨1⌽b ⋄ d←(1⌽b)∧a ⋄ (c d a)≡(a⌈1⌽b)(a⌊1⌽b)(300001⍴1 0 0)",
        "a←1(40⍴1 0)(⊂40⍴1 0 0) ⋄ b←(40⍴0 0 1)0(40⍴0 1) ⋄ ((a∨.∧b)≡∨/a∧b)∧(a-.×b)≡-/a×b",
        "⎕RL←6 ⋄ a←?19 11⍴9 ⋄ b←?11 140⍴9 ⋄ ((a⌊.+b)≡a{⍺⌊⍵}.+b)∧((a+.×b)≡a{⍺+⍵}.×b)∧((a>7)∨.∧b>7)≡(a>7){⍺∨⍵}.∧b>7",
        "x←⍳600 ⋄ (x,[1.5]-x)≡⍉2 600⍴x,-x",
    }
}

#[test]
fn a_result_does_not_depend_on_the_number_of_threads() {
    let x: Vec<f64> = (1..300_000).map(|index| 1.0 / f64::from(index)).collect();
    let results = [1, 2, 5].map(|threads| {
        let pool = rayon_core::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| apl!("m←170 170⍴x ⋄ (+/x×1○x)(+⌿x×⍥(3000 99∘⍴)x)(m+.×m)({⍵>1E¯3:⍵ ⋄ ÷⍵}¨9000↑x)").unwrap())
    });
    assert!(results[0] == results[1] && results[0] == results[2]);
}

#[test]
fn borrowed_data_never_outlives_the_call() {
    let kept = std::cell::RefCell::new(Array::NULL);
    let result = {
        let x: Vec<i64> = (1..=1000).collect();
        apl!("(keep x)(⊂x x)(a:x)x", fn keep = |w: Array| kept.replace(w)).unwrap()
    };
    let kept = kept.into_inner();
    assert_eq!(apl!("∧/(⍳1000)∘≡¨kept(⊃⊃2⊃result)((3⊃result).a)(4⊃result)"), Ok(Array::int(1)));
}

#[test]
fn a_borrowed_float_that_is_not_finite_is_refused() {
    let mut x = vec![1.0; 5000];
    x[4321] = f64::NAN;
    for outcome in [apl!("⌈/x"), apl!("x>0"), apl!("⌽x"), apl!("x,[0.5]x"), apl!(r"⌊/⌈\x"), apl!("(x=x)/x")] {
        assert_eq!(outcome.map_err(|error| error.kind()), Err(apl::ErrorKind::Domain));
    }
}

/// `⌽⌽` makes the array that is otherwise read as it is made.
#[test]
fn gathers_and_axes_give_the_same_unstored() {
    let same = apl!(
        "x←8÷⍨13|⍳9000 ⋄ i←1+9000|7×⍳9000 ⋄ m←90 100⍴x ⋄ c←3 2 5⍴x
        gathers←((x×x[i])≡x×⌽⌽x[i]),((i×i[i])≡i×⌽⌽i[i]),(+/x[i]>1)≡+/1<⌽⌽x[i]
        rows←((|m-[1]90↑x)≡|⌽⌽m-[1]90↑x),(1+(100↑i)⌈[2]m)≡1+⌽⌽(100↑i)⌈[2]m
        small←((|c-[2]1 2)≡|⌽⌽c-[2]1 2),(|c-[1 3]3 5⍴i)≡|⌽⌽c-[1 3]3 5⍴i
        ∧/gathers,rows,small"
    );
    assert_eq!(same, Ok(true.into()));
    let (x, i) = (vec![0.5; 9000], vec![9001; 9000]);
    assert_eq!(apl!("x×x[i]").unwrap_err().kind(), apl::ErrorKind::Index);
    assert_eq!(apl!("|(2 3⍴x)-[1]i").unwrap_err().kind(), apl::ErrorKind::Length);
}
