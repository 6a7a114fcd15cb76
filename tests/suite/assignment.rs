//! Multiple, indexed, selective and modified assignment.

#[test]
fn several_names() {
    holds! {
        "(a b)←⊂1 2 ⋄ a≡b",
        "(a(b c))←1(2 3) ⋄ 1 2 3≡a b c",
    }
    fails! {
        "{⍵:(a b)←⍳3}1" => Length,
        "{⍵:{(a b)←1 2⍴0 ⋄ a b}0}1" => Rank,
    }
}

#[test]
fn indexed() {
    holds! {
        "x←0 0 0 ⋄ x[1]←300 ⋄ x[2]←0.5 ⋄ x[3]←'a' ⋄ x≡300 0.5 'a'",
        "x←1 'a' ⋄ x[2]←2 ⋄ x≡1 2",
        "x←⍳3 ⋄ y←x ⋄ x[]←0 ⋄ x y≡(0 0 0)(1 2 3)",
        "x←⍳2 ⋄ x[1 1]←8 9 ⋄ x≡9 2",
        "x←2 2⍴0 ⋄ x[2;]←1 2 ⋄ x[;1]←7 ⋄ x≡2 2⍴7 0 7 2",
        "x←2 2⍴0 ⋄ x[(1 2)(2 1)]←5 6 ⋄ x≡2 2⍴0 5 6 0",
        "x←'ab' 'cd' ⋄ x[⊂2 1]←'z' ⋄ x≡'ab' 'zd'",
    }
    fails! {
        "{⍵:{x←⍳3 ⋄ x[4]←0 ⋄ x}0}1" => Index,
        "x←⍳3 ⋄ x[1 2]←⍳3 ⋄ x" => Length,
    }
}

#[test]
fn selective() {
    holds! {
        "x←2 2⍴0 ⋄ (1 1⍉x)←1 2 ⋄ x≡2 2⍴1 0 0 2",
        "x←⍳2 ⋄ (3↑x)←7 8 9 ⋄ x≡7 8",
        "x←'ab'⍬('c' 'de') ⋄ (∊x)←⍳5 ⋄ x≡(1 2)⍬(3(4 5))",
        "x←'ab' 'cde' ⋄ (2↑¨x)←'*' ⋄ x≡'**' '**e'",
        "x←2⍴⊂'ab' 'cde' ⋄ (2↑¨¨x)←'*' ⋄ x≡2⍴⊂'**' '**e'",
        "x←0('ab' 'cde') ⋄ (2↑¨2⊃x)←'*' ⋄ x≡0('**' '**e')",
        "x←('ab' 1)('cd' 2) ⋄ (⊃¨x)←'xyz' 0 ⋄ x≡('xyz' 1)(0 2)",
        "x←'ab' 'cd' ⋄ (⊃⌽x)←⍳3 ⋄ x≡'ab'(1 2 3)",
        "x←'ab' 'cd' ⋄ (2 1⊃x)←'xy' ⋄ x≡'ab'('xy' 'd')",
        "x←'ab' 'cd' ⋄ (1↑2⊃x)←'z' ⋄ x≡'ab' 'zd'",
        "x←⍳3 ⋄ (⍬⊃x)←'a' ⋄ x≡'a'",
    }
}

#[test]
fn modified() {
    holds! {
        "x←1 1 ⋄ x[2 2 1]×←2 3 4 ⋄ x≡4 6",
        "x←⍳4 ⋄ (¯2↑x)-←1 ⋄ x≡1 2 2 3",
        "x←'ab' 'c' ⋄ x[1],←'z' ⋄ x≡'abz' 'c'",
    }
}

#[test]
fn a_failure_leaves_the_target_unchanged() {
    holds! {
        "x←⍳3 ⋄ 1 2 3≡{0::x ⋄ x[1 ⍵]←0 ⋄ 0}4",
        "x←⍳3 ⋄ 1 2 3≡{0::x ⋄ x[1 2]÷←2 ⍵ ⋄ 0}0",
    }
}

#[test]
fn modifying_by_index_agrees_with_modifying_a_selection() -> Result<(), apl::Error> {
    use apl::runtime::rt::{self, Context};
    for index in apl::apl!("2(1 1 3)(⊂,2)⍬")?.items() {
        let mut target = apl::apl!("10 20 30")?;
        let expected = apl::apl!("y←x ⋄ (⊢y[i])-←4 ⋄ y", x = &target, i = &index)?;
        rt::modify_at(&Context::new(), &mut target, index, rt::Minus, 4)?;
        assert_eq!(target, expected);
    }
    Ok(())
}

#[test]
fn through_primitives() {
    holds! {
        "x←2 3⍴0 ⋄ (2⌷x)←1 2 3 ⋄ (2⌷[2]x)+←10 ⋄ x≡2 3⍴0 10 0 1 12 3",
        "x←⍳5 ⋄ (2↑1↓x)←0 ⋄ (⊃⌽x)←'a' ⋄ (⊃x)←1 2 ⋄ x≡(1 2)0 0 4 'a'",
        "x←⍳4 ⋄ (1 0 1 0/x)×←10 20 ⋄ x≡10 2 60 4",
        "x←2 2⍴0 ⋄ (,x)[2 2 3]+←1 ⋄ x≡2 2⍴0 2 1 0",
        "x←(1 2)(3 4) ⋄ y←x ⋄ (2⊃x)[1]←9 ⋄ (1⊃x),←7 ⋄ (¯1↑2⊃x)+←1 ⋄ x y≡((1 2 7)(9 5))((1 2)(3 4))",
        "x←1 (2 3) ⋄ (2⊃x)⊢←4 ⋄ x≡1 4",
        "x←⍳3 ⋄ (2⊃1↓x)←'ab' ⋄ x≡1 2 'ab'",
        "x←1 2 4 ⋄ _←{0::0 ⋄ x[1 1 2]÷←2 2 0}0 ⋄ x≡1 2 4",
        "x←2 2⍴1 ⋄ _←{0::0 ⋄ x⍪←⍵}⍳3 ⋄ x≡2 2⍴1",
    }
}

/// Each of these would take minutes if it copied the array.
#[test]
fn updates_cost_what_they_change() {
    holds! {
        "g←0 3⍴0 ⋄ _←{g⍪←⍵ 1 2 ⋄ g,[1]←0 ⋄ 0}¨⍳5E4 ⋄ 1E5 3≡⍴g",
        "q←1500 1500⍴0.5 ⋄ _←{(⍵ 2⌷q)←1 ⋄ (1 2↑q)+←1 ⋄ (⊃⌽q)←⍵ ⋄ q[⍵ ⍵;3]+←1 ⋄ 0}¨1E4⍴⍳1500 ⋄ 1=q[9;2]",
        "q←(2E6⍴0.5)⍬ ⋄ _←{(1⊃q)[⍵]←1 ⋄ (1⊃q),←⍵ ⋄ q[1],←⍵ ⋄ 0}¨⍳2E4 ⋄ 2040000 0≡≢¨q",
    }
}
