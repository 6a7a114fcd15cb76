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

#[test]
fn a_carriage_return_starts_a_new_line() {
    prints! {
        "'ab',(⎕UCS 13),'c',⎕UCS 13" => "ab\nc\n",
        "'ab',(⎕UCS 13 10),'c'" => "ab\r\nc",
        "⎕UCS⍕'a',⎕UCS 13" => "97 13",
    }
}

#[test]
fn cells_may_be_of_any_size_and_width_of_character() {
    prints! {
        "2 2⍴¯1 '⍳' (⍪'é',⎕UCS 128512) 2.5" => " ¯1    ⍳\n  é  2.5\n  😀     ",
        "⍪1J2.5 ¯30.5 4E20J1" => "    1J2.5\n¯30.5    \n 4E20J1  ",
        "⍪9999999999.6 0.00001 ¯25" => " 1.0E10\n 1.0E¯5\n¯2.5E1 ",
        "⍴⍕(200 300⍴'a')(0 40⍴0)(⍳100)" => "200 637",
        "(⍴3 1⍕0 4⍴0),⍴2⍕0 4⍴0" => "0 12 0 4",
    }
}
