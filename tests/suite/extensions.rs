//! The prelude, threads and the dialect options.

use apl::{Array, ErrorKind, apl};

#[test]
fn prelude_functions() {
    holds! {
        "(1 2 ⎕LINK 3 4 ⎕LINK 5 6)≡(1 2)(3 4)(5 6)",
        "(⎕CARTESIAN'ab'(1 2 3))≡'ab'∘.,1 2 3",
        "(⎕CARTESIAN(,⊂'xy')(2 2⍴0)5)≡1 2 2⍴⊂'xy' 0 5",
        "(⎕PREFIXES'ab')≡''(,'a')'ab'",
        "(⍴¨⎕SUFFIXES 2 3⍴0)≡(2 3)(1 3)(0 3)",
        "(2 4 4 ⎕CUT'abcde')≡'bc' '' 'de'",
        "⎕IO←0 ⋄ ⎕ML←3 ⋄ (1 3 ⎕CUT'abcde')≡'bc' 'de'",
    }
    fails! { "3 2 ⎕CUT'abc'" => Domain, "9 ⎕CUT'abc'" => Domain, }
}

#[test]
fn the_cut_operator() {
    holds! {
        "(⊂⎕CUTS 1⊢',ab,,c')≡',ab'(,',')',c'",
        "(⊂⎕CUTS ¯1⊢',ab,,c')≡'ab' ''(,'c')",
        "(⊂⎕CUTS 2⊢'ab.c.')≡'ab.' 'c.'",
        "(≢⎕CUTS ¯2⊢'ab.c.')≡2 1",
        "(0 1 0 1(+⌿⎕CUTS 1)4 2⍴⍳8)≡2 2⍴8 10 7 8",
        "(⊢⎕CUTS 0⊢2 2⍴⍳4)≡2 2⍴4 3 2 1",
        "((2 2⍴2 1 2 ¯2)⊢⎕CUTS 0⊢3 3⍴⍳9)≡2 2⍴5 4 8 7",
        "((⍪2 3)⊂⎕CUTS 3⊢'abcde')≡'abc' 'cde'(,'e')",
        "⎕IO←0 ⋄ (2 2(+/⍤,)⎕CUTS ¯3⊢2 3⍴⍳6)≡1 2⍴8 12",
    }
    fails! { "⊂⎕CUTS 4⊢'ab'" => Domain, "1 0⊂⎕CUTS 1⊢'abc'" => Length, }
}

#[test]
fn withe_and_the_identity_operators() {
    prints! {
        "(-⎕WITHE÷4),1-⎕WITHE÷4" => "3.75 0.75",
        "(-⎕IDENT 2),(5-⎕IDENT 2),1(7 ⎕IDENT)2" => "¯2 3 7",
        "(2+⎕LEV×5),(2+⎕DEX×5),(-⎕DEX 8)1" => "7 10 8",
    }
}

#[test]
fn threads() {
    let x: Vec<i64> = (1..=1000).collect();
    assert_eq!(apl!("⎕TSYNC{⍵×+/x}&¨1 2").map(|sums| sums.to_string()), Ok("500500 1001000".into()));
    prints! {
        "⎕TSYNC 2×&3" => "6",
        "n←1 ⋄ bump←{n+←⍵} ⋄ t←{n+⍵}&10 ⋄ _←bump 5 ⋄ n,⎕TSYNC t" => "6 11",
        "⎕IO←0 ⋄ ⎕TSYNC{⎕TSYNC⍳&⍵}&3" => "0 1 2",
        "⎕TSYNC{⍵=0:0 ⋄ 1+∇⍵-≢⍕⍵>0}&100000" => "100000",
    }
    fails! { "⎕TSYNC÷&0" => Domain, "1+⎕TSYNC 9" => Value, }
}

#[test]
fn threads_run_at_the_same_time() {
    assert_eq!(apl!("s←(go:0) ⋄ t←{s.go:⍵ ⋄ ∇⍵}&7 ⋄ s.go←1 ⋄ ⎕TSYNC t"), Ok(Array::int(7)));
}

#[test]
fn dialects() {
    let shown =
        |outcome: Result<Array, apl::Error>| outcome.map(|value| value.to_string()).map_err(|error| error.kind());
    assert_eq!(shown(apl!(#![left_tack = "stop"] "(⍴⊣5),(⊣/7 8),1⊣2")), Ok("0 0 7 1".into()));
    assert_eq!(shown(apl!(#![left_tack = "hide"] "⊣¨4 5")), Ok("0 0".into()));
    assert_eq!(shown(apl!(#![laminate = "scalars"] "⍴1,[0.5]2 3")), Ok("2 2".into()));
    assert_eq!(shown(apl!(#![laminate = "strict"] "1,[0.5]2 3")), Err(ErrorKind::Rank));
    assert_eq!(shown(apl!(#![laminate = "strict"] "⍴(1 2,[1]3)⍪[1.5]4 5 6")), Ok("3 2".into()));
    assert_eq!(
        shown(apl!(#![laminate = "pad"] "(⍴1,[0.5]2),(,1 2,[1.5],3),⍴(2 2⍴1),[0.5]⍳3")),
        Ok("2 1 1 3 2 0 2 2 3".into())
    );
    assert_eq!(shown(apl!(#![identities = "scalar"] "×{⍺⍺/⍵}⍬")), Ok("1".into()));
    assert_eq!(shown(apl!(#![identities = "scalar"] ",/⍬")), Err(ErrorKind::Domain));
    assert_eq!(shown(apl!(#![strict, no_optimise] "(2∧3),+.×⍨1 2")), Ok("6 5".into()));
}
