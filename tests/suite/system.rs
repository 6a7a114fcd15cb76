//! System variables, constants and functions.

#[test]
fn variables_check_their_values() {
    holds! {
        "⎕RL←9 ⋄ a←5?1E6 ⋄ ⎕RL←9 1 ⋄ a≡5?1E6",
        "⎕RL←0 ⋄ saved←⎕RL⊣?2 ⋄ a←?1E9 ⋄ ⎕RL←saved ⋄ a=?1E9",
        "⎕ML←0 ⋄ (0 ' ')≡∊1 'a'",
    }
    fails! {
        "{⍵:⎕IO←2}1" => Domain,
        "⎕CT←1 ⋄ 0" => Domain,
        "⎕PP←0 ⋄ 0" => Domain,
        "⎕ML←4 ⋄ 0" => Domain,
        "⎕FR←⊃,1286 ⋄ 0" => Domain,
    }
}

#[test]
fn unicode() {
    holds! {
        "''≡⎕UCS ⍬",
        "⍬≡⎕UCS ''",
        "55357 56832≡'UTF-16'⎕UCS ⎕UCS 128512",
        "'a⍳é'≡'UTF-8'⎕UCS 'UTF-8' 83 ⎕UCS 'a⍳é'",
        "(1 'σσß')≡⎕C 1 'Σςß'",
        "⎕D≡10↑48↓⎕AV",
    }
    fails! {
        "⎕UCS ¯1" => Domain,
        "'UTF-8'⎕UCS 200" => Domain,
        "'UTF-7'⎕UCS 'a'" => Domain,
        "2 ⎕C 'a'" => Domain,
    }
}

#[test]
fn surrogates_are_characters() {
    holds! {
        "n←55290+⍳2060 ⋄ n≡⎕UCS ⎕UCS n",
        "n←55297 70000 55296 57343 ⋄ c←⎕UCS¨n ⋄ ((⍋n)≡⍋c)∧((⊂⍋n)⌷n)≡⎕UCS{⍵[⍋⍵]}c",
        "c←⎕UCS 55296+300⍴⍳3 ⋄ (1 2 3≡c⍳∪c)∧(100=+/c=⊃c)∧(⍋c)≡(∪c)⍋c",
        "a b←⎕UCS 55296 55297 ⋄ (a≠b)∧(a≢b)∧(a≠⎕UCS 65533)∧(160=⎕DR a)∧(a,b)≡⎕C a,b",
        "c←⎕UCS 56000 ⋄ (c∊⍕1 c)∧c∊⍕⊂c,'a'",
        "c←⎕UCS 55296 97 55297 55296 ⋄ 2=0{⍵>≢c:⍺ ⋄ (⍺+c[⍵]=c[1])∇ ⍵+1}1",
    }
    prints! {
        "'a',⎕UCS 55296" => "a\u{fffd}",
    }
    fails! {
        "⎕UCS 1114112" => Domain,
        "'UTF-8'⎕UCS ⎕UCS 55296" => Domain,
        "'UTF-32'⎕UCS 55296" => Domain,
        "⎕JSON⍠'Compact' 0⊢,⊂⎕UCS 55296 97" => Domain,
    }
    let text = String::try_from(apl::apl!("⎕UCS 97 55296").unwrap());
    assert!(text.unwrap_err().message().contains("surrogate ⎕UCS 55296"));
}

#[test]
fn text_and_types() {
    holds! {
        "(1 0 0 1)(0.5 0 0 1J¯2)≡⎕VFI '.5 inf 1E999 1j¯2'",
        "(1 1 0)(7 0 0)≡';'⎕VFI ' 7;;8 9'",
        "5 3≡⍴⎕FMT 2 2 3⍴'a'",
        "1 1≡⍴⎕FMT 'a'",
        "11 83 323 645 80 160 326≡⎕DR¨(2-1 2)¯1 70000 0.5 'a' '⍳'(1 'a')",
    }
}

#[test]
fn the_timestamp_is_a_valid_date() {
    holds! {
        "t←⎕TS ⋄ ∧/(t≥2020 1 1 0 0 0 0)∧t≤9999 12 31 23 59 59 999",
    }
}

#[test]
fn a_conversion_gives_its_type_to_the_result() {
    holds! {
        "163 645 320 1287≡⎕DR¨(⊃0 163 ⎕DR 1 0)(⊃0 645 ⎕DR ⍬)(⊃0 320 ⎕DR'a')(⊃0 1287 ⎕DR 2 2⍴3)",
        "7 0 ¯1 ¯1≡83 ⎕DR⊃0 163 ⎕DR 7 ¯1",
        "bits←64↑1 ⋄ bits≡11 ⎕DR 323 ⎕DR bits",
        "text←⎕UCS 65 0 ⋄ text≡80 ⎕DR 160 ⎕DR text",
        "x←⊃0 323 ⎕DR⍳40 ⋄ y←x ⋄ y[1]←2 ⋄ 323 83 83 83≡⎕DR¨x y(x+1)(1↓x)",
        "83=⎕DR 1↓⊃0 323 ⎕DR⍳40",
        "(1 0 0)(1 1 0)≡0 11 ⎕DR 1 0 2",
        "⎕FR←1287 ⋄ 1 0≡2⊃0 645 ⎕DR 0.5,÷3",
    }
}

#[test]
#[cfg(unix)]
fn waiting_is_not_compute_time() {
    if crate::child::role().is_none() {
        return assert!(crate::child::command(&[], "alone").output().unwrap().status.success());
    }
    holds! { "before←⎕AI ⋄ _←⎕DL 0.3 ⋄ 0 1≡250<(⎕AI-before)[2 3]", }
}
