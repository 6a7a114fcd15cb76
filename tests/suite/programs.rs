//! Dfns, dops, tradfns and how phrases bind.

use apl::{ErrorKind, apl};

macro_rules! gives {
    ($($code:literal => $expected:literal,)*) => {$(
        assert_eq!(apl!($code).map(|result| result.to_string().trim().to_owned()), Ok($expected.into()), "{}", $code);
    )*};
}

#[test]
fn binding() {
    gives! {
        "(1,⌽,-)2 3" => "1 3 2 ¯2 ¯3",
        "8(-÷+)2" => "0.6",
        "v←5 6 7 ⋄ v[3] v[1]" => "7 5",
        "≢¨1 0 2/¨⊂7" => "1 0 2",
        "undo←⍣¯1 ⋄ (3∘+)undo 10" => "7",
        "each←¨ ⋄ ≢each'ab' 'c'" => "2 1",
        "f←2 ⋄ g←f∘× ⋄ f←- ⋄ f g 4" => "¯8",
        "a (b c)←1(2 3) ⋄ c b a" => "3 2 1",
        "⍎'k←4 ⋄ k×2'" => "8",
        "⎕FX 'r←Next n' 'r←n+1' ⋄ Next 1" => "2",
        "f←{⎕NC'⍺'} ⋄ (f 0),0 f 0" => "0 2",
    }
}

#[test]
fn scope_is_lexical_and_current() {
    gives! {
        "n←1 ⋄ f←{n+⍵} ⋄ a←f 0 ⋄ n←5 ⋄ a,f 0" => "1 5",
        "n←1 ⋄ f←{n} ⋄ {n←9 ⋄ f ⍵}0" => "1",
        "total←0 ⋄ _←{total+←⍵}¨⍳4 ⋄ total" => "10",
        "v←0 0 ⋄ _←{v[⍵]←7}2 ⋄ v" => "0 7",
        "({⎕IO←0 ⋄ ⍳⍵}2),⍳2" => "0 1 1 2",
        "even←{⍵=0:1 ⋄ odd ⍵-1} ⋄ odd←{⍵=0:0 ⋄ even ⍵-1} ⋄ even¨7 8" => "0 1",
    }
}

#[test]
fn dops_take_either_class_of_operand() {
    gives! {
        "apply←{⍺⍺/⍵} ⋄ (×apply 2 3),1 0 apply 2 3" => "6 2",
        "(1∘+){⍵=0:⍺⍺ 0 ⋄ ⍺⍺∘⍺⍺ ∇∇ ⍵-1}5" => "32",
        "over←{⍺←⊢ ⋄ ⍺ ⍺⍺ ⍵⍵ ⍵} ⋄ (-over|¯2),5-over|¯2" => "¯2 3",
    }
}

#[test]
fn recursion_is_deep_but_bounded() {
    gives! {
        "''{⍵=0:≢⍺ ⋄ ⍺ ∇ ⍵-1}300000" => "0",
        "{⍵=0:0 ⋄ 1+∇ ⍵-1}100000" => "100000",
        "{⍵=0:1 ⋄ ⍵×∇ ⍵-1}25" => "1.551121004E25",
        "{(a b)←⍵ ⋄ b=0:a ⋄ ∇ b(b|a)}84 36" => "12",
    }
    assert_eq!(apl!("{1+∇ ⍵}0").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn error_guards() {
    gives! {
        "{11::⎕EN ⋄ ÷⍵}0" => "11",
        "{x←1 ⋄ 0::x ⋄ x←2 ⋄ ⍵+1 2}⍳3" => "1",
        "{0::'outer' ⋄ 5::'inner' ⋄ ÷⍵}0" => "outer",
    }
    assert_eq!(apl!("1+{⍵:1}0").unwrap_err().kind(), ErrorKind::Value);
}

#[test]
fn tradfns() {
    gives! {
        "∇r←Inner\nr←x\n∇\n∇r←Outer x\nr←Inner\n∇\nx←1 ⋄ (Outer 2),Inner" => "2 1",
        "∇r←{a}F w\n:If 0=⎕NC'a' ⋄ a←10 ⋄ :EndIf\nr←a+w\n∇\n(F 1),2 F 1" => "11 3",
        "∇r←F n;i\nr←0\n:For i :In ⍳n\n:Trap 11\nr+←÷i-2\n:If i=3 ⋄ :Leave ⋄ :End\n:Else\nr+←100\n:EndTrap\n:EndFor\n∇\nF 9" => "100",
        "∇r←F n\nr←⍬\ntop:→(n=0)/0\nr,←n ⋄ n-←1\n→top\n∇\nF 3" => "3 2 1",
        "∇r←(f Twice)w;⎕IO\n⎕IO←0 ⋄ r←f f w\n∇\n((⊃⌽∘⍳)Twice 5),⎕IO" => "3 1",
        "∇r←F n;i\nr←0\n:For i :In ⍳n\n:If 2|i ⋄ :Continue ⋄ :End\nr+←i\n:End\n:While r>9 ⋄ r÷←2 ⋄ :End\n∇\n(F 6),F,4" => "6 6",
        "s←0\n:For a b :InEach (1 2)(3 4)\ns+←a×b\n:EndFor\ns" => "11",
    }
}

#[test]
fn namespaces() {
    gives! {
        ":Namespace N\n⎕IO←0 ⋄ k←1\nf←{k+⍳⍵}\n:EndNamespace\nN.k←5 ⋄ (N.f 2),⍳2" => "5 6 1 2",
        "g←{⍳⍵}\n:Namespace N\n⎕IO←0\nf←{##.g ⍵}\n:EndNamespace\nN.f 2" => "1 2",
        "p←(x:1 ⋄ y:2 3) ⋄ q←p ⋄ q.x+←4 ⋄ q.y[1]←0 ⋄ p.(x,y)" => "5 0 3",
        "((n:1)(n:2)).n" => "1 2",
    }
}

#[test]
fn arithmetic_operands_agree_on_whole_arrays_and_cells() {
    gives! {
        "({0.5*⍨+/⍵×⍵}⍤1)2 2⍴3 4 5 12" => "5 13",
        "({⍵-+/⍵}⍤1)1 2⍴3 4" => "¯4 ¯3",
        "{1+2×⍵}¨1(2 3)" => "3  5 7",
        "({(+/,⍵)÷2}⌺3)2 4 6" => "3 6 5",
        "('aba'{+/⍵}⌸1 2 3),{≢⍵}⌸'aba'" => "4 2 2 1",
    }
}

#[test]
fn tradfn_headers_and_labels() {
    gives! {
        "∇r←F w\n⍝ first\n\n;p\n ;q ⍝ more\np←q←w ⋄ r←p×q\n∇\np←1 ⋄ (F 5),p" => "25 1",
        "∇r←F(only)\nr←only\n∇\n⍴F,⊂1 2 3" => "3",
        "∇r←F(only)\nr←only\n∇\n{0::⎕EN ⋄ F ⍵}4 5" => "5",
        "∇r←F\nr←⍬ ⋄ →here\nr,←0\nhere:r,←here\nhere:r,←9\n∇\nF" => "3 9",
        "∇r←F\nr←1\nagain::While r<9 ⋄ r×←2 ⋄ →again ⋄ :End\n∇\nF" => "16",
        "∇r←F\nr←1 ⋄ →done(2 3)\nr←2\ndone:\n∇\nF" => "1",
        "n←7 ⋄ n¯1" => "7 ¯1",
    }
}

#[test]
fn control_words() {
    gives! {
        "∇r←F w\nr←''\n:If w=1\nr,←'a'\n:OrIf w=2\nr,←'b'\n:End\n∇\n(F 1),'|',(F 2),'|',F 3" => "b|ab|a",
        "∇r←F w\nr←0\n:While w>0\nw-←1\n:AndIf w≠2\nr+←1\n:End\n∇\nF 6" => "3",
        "∇r←F w\n:Select w\n÷0\n:Case 2\nr←'two'\n:End\n∇\nF 2" => "two",
        "r←0\n:For x :InEach (1 2 3)(4 5)\nr,←≢x\n:End\nr" => "0 3 2",
        ":Section it's (free) text\n∇r←F\nr←G\n∇\n∇r←G\nr←8\n∇\n:EndSection here too\nF" => "8",
    }
}

#[test]
fn an_expression_is_evaluated_in_each_namespace_of_an_array() {
    gives! {
        "v←(a:1 2 3)(a:4 5) ⋄ v.(≢a)" => "3 2",
        "v←(a:1 ⋄ b:2)(a:3 ⋄ b:4) ⋄ v.(a b)≡(1 2)(3 4)" => "1",
        "v←(a:0)(a:0) ⋄ v.(a b)←(1 2)(3 4) ⋄ v.a,v.b" => "1 3 2 4",
    }
}

#[test]
fn the_last_error_is_local_to_the_function_that_traps_it() {
    gives! {
        "inner←{0::0 ⋄ ⍵+1 2} ⋄ {0::⎕DMX.EN⊣inner⍳3 ⋄ ÷⍵}0" => "11",
    }
}

#[test]
fn constants_and_compositions_as_operands() {
    gives! {
        "(5⍨∘-)¨1 2" => "5 5",
        "(-∘(5⍨))¨1 2" => "¯5 ¯5",
        ",(7⍨⍤⌽⍤1)2 2⍴⍳4" => "7 7",
        "defined←2=⎕NC ⋄ x←1 ⋄ (defined'x'),defined'y'" => "1 0",
        "1 2 1{⍺,(⌈/⍵)-≢⍵}⌸5 6 9" => "1 7\n2 5",
        "2|1E18+1" => "1",
    }
}
