//! Scalar functions: values, pervasion, storage types and errors.

#[test]
fn integers_widen_instead_of_wrapping() {
    prints! {
        "100 120+100 ¯20" => "200 100",
        "¯100 5-100 5" => "¯200 0",
        "12 ¯12×12 12" => "144 ¯144",
        "|¯128 5" => "128 5",
        "1 2×9223372036854775807" => "9.223372037E18 1.844674407E19",
        "3*2 50" => "9 7.178979877E23",
    }
}

#[test]
fn comparison_floor_and_residue_are_tolerant() {
    prints! {
        "1=1+1E¯15 1E¯13" => "1 0",
        "1<1+1E¯15 1E¯13" => "0 1",
        "⎕CT←0 ⋄ 1=1+1E¯15" => "0",
        "⌊7-1E¯15 1E¯9" => "7 6",
        "0.1|0.7" => "0",
        "4 ¯4 0|¯7 7 7" => "1 ¯1 7",
        "7|0 6 7 4294967295" => "0 6 0 3",
        "⌊¯2.5 ¯0.5 0.5 1.5 1E17" => "¯3 ¯1 0 1 1E17",
        "'a' 1='a'" => "1 0",
    }
}

#[test]
fn divisors_and_binomials_extend_beyond_naturals() {
    prints! {
        "12 0.75∨18 0.5" => "6 0.25",
        "4 0.75∧6 0.5" => "12 1.5",
        "3 2 5!7 ¯3 2" => "35 6 0",
        "!4 ¯0.5" => "24 1.772453851",
        "!0J1" => "0.4980156681J¯0.1549498283",
    }
}

#[test]
fn real_arguments_can_give_complex_results() {
    prints! {
        "¯9*0.5" => "0J3",
        "⍟¯1" => "0J3.141592654",
        "*○0J1" => "¯1",
        "9 11 10○5J12" => "5 12 13",
        "⌊1.7J2.6" => "2J2",
        "5⊕¯2" => "5J¯2",
    }
}

#[test]
fn functions_pervade_and_extend() {
    holds! {
        "(11 (22 23))≡10 20+1 (2 3)",
        "(2 2⍴6)≡(1 1 1⍴5)+2 2⍴1",
        "(2 3⍴11 12 13 24 25 26)≡10 20+[1]2 3⍴⍳6",
        "0 0≡⊃1+0⍴⊂'ab'",
        "⎕DIV←1 ⋄ 0 0≡0 3÷0",
        "∧/(?50⍴3)∊⍳3",
    }
}

#[test]
fn bad_arguments_are_errors() {
    fails! {
        "{⍵:1 2÷0}1" => Domain,
        "1E300 1×1E300" => Domain,
        "{⍵:⍟0 1}1" => Domain,
        "!¯2" => Domain,
        "{⍵:'ab'<'cd'}1" => Domain,
        "1<0J1" => Domain,
        "2⍲1" => Domain,
        "13○1" => Domain,
        "{⍵:1 2+1 2 3}1" => Length,
        "{⍵:1 2+2 2⍴1}1" => Rank,
    }
}

#[test]
fn whole_array_loops_agree_with_single_items() {
    for_numeric_samples! {
        "same←{(⍺ ⍺⍺ ⍵)≡⍺ ⍺⍺{⍺ ⍺⍺ ⍵}¨⍵} ⋄ y←⌽x ⋄ ∧/(x+same y)(x-same y)(x×same y)(x=same y)(x≠same y)(x|same y)",
        "same←{(⍺ ⍺⍺ ⍵)≡⍺ ⍺⍺{⍺ ⍺⍺ ⍵}¨⍵} ⋄ y←9○x ⋄ ∧/(y⌊same 1)(2⌈same y)(y<same⌽y)(y≥same⌽y)(4|same y)",
        "same←{(⍺⍺ ⍵)≡⍺⍺{⍺⍺ ⍵}¨⍵} ⋄ ∧/(×same x)(|same x)(⌊same x)(⌈same x)(-same x)",
    }
}

#[test]
fn the_ends_of_the_range_of_floats() {
    holds! {
        "0 1≡1.7E308J1.7E308=¯1.7E308J1.6E308 1.7E308J1.7E308",
        "⎕DIV←1 ⋄ 0 1≡1 1E¯309÷1E¯309",
        "1E¯14>|2-2E200J2E200⌹1E200J1E200",
    }
    fails! {
        "{⍵:1÷1E¯309}1" => Domain,
        "⎕DIV←1 ⋄ {⍵:1E300÷1E¯300}1" => Domain,
    }
}

#[test]
fn complex_numbers_without_tolerance() {
    holds! {
        "⎕CT←0 ⋄ z←(⍳30)+0J1×⌽⍳30 ⋄ w←z,⍳30 ⋄ (w∘.÷w)≡w∘.⌹w",
        "6J2 7J1≡{⎕CT←⍵ ⋄ ⌊6.75J1.75}¨1E¯14 0",
    }
}
