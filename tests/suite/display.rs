//! Arrays as text.

#[test]
fn numbers() {
    prints! {
        "¯0.25 1E¯6 1E¯7 1E10 9999999999" => "¯0.25 0.000001 1E¯7 1E10 9999999999",
        "0.99999999999 ¯2J0.5" => "1 ¯2J0.5",
        "⎕PP←3 ⋄ ⍕54321 2" => "54321 2",
        "⎕PP←3 ⋄ ⍕54321 2.5" => "5.43E4 2.5",
        "⎕PP←3 ⋄ ⍕0.5×108642" => "54321",
    }
}

#[test]
fn columns_align_on_the_point() {
    prints! {
        "2 2⍴1.5 ¯3 20 4.25" => " 1.5 ¯3   \n20    4.25",
        "⍪1.5E20 3" => "1.5E20\n3.0E0 ",
        "2 3⍴'a' 'b' 1 'c' 'd' 22" => "ab  1\ncd 22",
        "2 1 1 2⍴⍳4" => "1 2\n\n\n3 4",
    }
}

#[test]
fn nested_items_have_a_margin() {
    prints! {
        "1 (2 3) 'x' 'yz'" => "1  2 3 x yz ",
        "⊂⊂7 8" => "  7 8  ",
        "(⍪1 2) 'ab'" => " 1  ab \n 2     ",
        "2 2⍴'one' 1 'three' 333" => " one      1\n three  333",
    }
}

#[test]
fn format_by_specification() {
    prints! {
        "1⍕0.25 ¯0.04 9.96" => " 0.3 0.0 10.0",
        "3 0 5 1⍕1234 5" => "***  5.0",
        "8 ¯2⍕0.0456" => "  4.6E¯2",
    }
    fails! {
        "1 2 3⍕4 5" => Length,
        "2⍕'x'" => Domain,
    }
}

#[test]
fn format_keeps_the_leading_axes_of_a_simple_array() {
    for_numeric_samples! {
        "(¯1↓⍴⍕x)≡¯1↓⍴x",
        "(⍕x)≡⍕x×0.5+0.5",
    }
}
