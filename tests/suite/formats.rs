//! Regular expressions, JSON, CSV, text files and data literals.

use apl::apl;

#[test]
fn patterns() {
    holds! {
        r"'b-a d-c'≡'(\w)(\w)'⎕R'\2-\1'⊢'ab cd'",
        r"'xY'(,'Y')≡(,¨'ab')⎕R(,¨'xY')⍠1⊢'Ab' 'B'",
        r"(0 2)(3 1)≡'\d+'⎕S 0 1⊢'12 3'",
        r"'a-b'≡'\s+'⎕R'-'⊢'a  b'",
        r"'A1 B22'≡'[a-z]'⎕R'\u&'⊢'a1 b22'",
        r"'2 44'≡'\d+'⎕R{⍕2×⍎⍵.Match}'1 22'",
    }
    fails! { "'('⎕R''⊢'a'" => Domain, "'a'⎕R'b'⍠'Colour' 1⊢'a'" => Domain, }
}

#[test]
fn json() {
    holds! {
        r#"1.5(,'x')≡(⎕JSON'{"k":[1.5,"x"]}').k"#,
        r#"t≡⎕JSON ⎕JSON t←'{"a b":[true,null]}'"#,
    }
    fails! { "⎕JSON'[1,'" => Domain, "n←() ⋄ n.me←n ⋄ ⎕JSON n" => Limit, }
}

#[test]
fn numbers_survive_json() -> Result<(), apl::Error> {
    let mut random = fastrand::Rng::with_seed(3);
    let any_bits = std::iter::repeat_with(|| f64::from_bits(random.u64(..))).filter(|float| float.is_finite());
    let floats: Vec<_> = any_bits.take(5000).chain([f64::MAX, f64::MIN_POSITIVE, 5e-324, 1e15, 0.1 + 0.2]).collect();
    assert_eq!(Vec::<f64>::try_from(apl!("⎕PP←3 ⋄ ⎕JSON ⎕JSON floats")?)?, floats);
    let integers = [i64::MIN, i64::MAX, (1 << 53) + 1];
    assert_eq!(Vec::<i64>::try_from(apl!("⎕JSON ⎕JSON integers")?)?, integers);
    assert_eq!(f64::try_from(apl!("⎕JSON'18446744073709551615'")?)?, u64::MAX as f64);
    assert_eq!(f64::try_from(apl!("⎕JSON'-0'")?)?.to_bits(), 0);
    assert_eq!(String::try_from(apl!("1 ⎕JSON⊂'0.9999999999999999'")?)?, "0.9999999999999999");
    fails! { "⎕JSON'1e999'" => Domain, "⎕JSON'1 2'" => Domain, }
    Ok(())
}

#[test]
fn csv_export() -> Result<(), apl::Error> {
    assert_eq!(String::try_from(apl!("(1 2⍴'a,b' ¯1.5)('x' 'y')⎕CSV''")?)?, "x,y\n\"a,b\",-1.5\n");
    Ok(())
}

#[test]
fn computed_text_may_hold_only_data() {
    holds! { "1 ¯2.5 'it''s'(⍬ 3)≡⍎'1 ¯2.5 ',⊢'''it''''s''(⍬ 3)'", "(2 2⍴⍳4)≡⍎⌽']4 3⋄2 1['", }
    fails! { "⍎⌽'1+1'" => Nonce, }
}

#[test]
fn computed_data_may_have_commas_and_signs() {
    holds! {
        "(1,2 3, 4)(-3)(+5)(+1J2)(--2)≡⍎¨'1,2 3, 4' '-3' ' +5' '+1J2' '- -2'",
        "(-1,2)(1,-2,3,-4)('ab',⍬,1)((1,2)(-3))≡⍎¨'-1,2' '1,-2,3,-4' '''ab'',⍬,1' '(1,2)(-3)'",
        "[1,2 ⋄ -3 4]≡⍎⌽']4 3- ⋄ 2,1['",
        "(⍳1E5)≡⍎1↓∊',',¨⍕¨⍳1E5",
    }
    fails! {
        "⍎⌽'2- 1'" => Nonce,
        "⍎⌽'2]5.0[,1'" => Nonce,
        "⍎⌽',-'" => Nonce,
        "⍎⌽',1'" => Syntax,
        "⍎⌽'''a''--'" => Domain,
    }
}

#[test]
fn data_files_in_every_encoding() -> Result<(), apl::Error> {
    let name = format!("{}/data.csv", env!("CARGO_TARGET_TMPDIR"));
    for (mark, end) in
        ["", "\u{feff}"].into_iter().flat_map(|mark| ["\n", "\r\n", "\r", "\u{85}"].map(|end| (mark, end)))
    {
        let text = format!("{mark}né,1{end}\"a,b\",2.5{end}");
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let files = [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
        for (encoding, bytes) in ["UTF-8", "UTF-16LE", "UTF-16BE"].into_iter().zip(files) {
            std::fs::write(&name, bytes).unwrap();
            let is_told = !mark.is_empty() || encoding == "UTF-8";
            let given = if is_told { "" } else { encoding };
            assert!(bool::try_from(apl!(r#"'né,1' '"a,b",2.5'≡⊃given ⎕NGET name 1"#)?)?, "{text:?}");
            assert!(bool::try_from(apl!("(2 2⍴'né' 1 'a,b' 2.5)≡⎕CSV name given 4")?)?, "{text:?}");
            assert!(is_told || apl!("⎕CSV name").unwrap_err().message().contains("may be UTF-16"), "{text:?}");
        }
    }
    assert_eq!(apl!("'x'⎕NPUT name").unwrap_err().kind(), apl::ErrorKind::FileName);
    apl!("(⊂'ab' 'cd')⎕NPUT name 1")?;
    assert_eq!(std::fs::read_to_string(&name).unwrap(), "ab\ncd\n");
    apl!("'ab' 'UTF-8' 13 ⎕NPUT name 2")?;
    assert_eq!(std::fs::read_to_string(&name).unwrap(), "ab\ncd\nab\r");
    Ok(())
}
