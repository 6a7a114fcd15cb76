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

#[test]
fn options_of_patterns_must_suit() {
    holds! {
        "'--'≡'.'⎕R'-'⍠('Mode' 'M')('DotAll' 1)⊢'q',⎕UCS 10",
        "(,'-')≡'.'⎕R'-'⍠'DotAll' 0⊢'q'",
        r"(0⍴⊂'')≡'\d'⎕S'%'⊢'none'",
        r"(0⍴⊂0 0 0)≡'\d'⎕S 2 0 1⊢'none'",
        r"⍬≡'\d'⎕S 3⊢'none'",
    }
    fails! {
        "'q'⎕S 0⍠'DotAll' 1⊢'q'" => Domain,
        "'q'⎕S'&'⍠'ResultText' 'Simple'⊢'q'" => Domain,
        "'q'⎕R''⍠'Enc' 'Implied'⊢'q'" => Domain,
        "'q'⎕R''⍠'OutEnc' 'Morse'⊢'q'" => Domain,
    }
    assert_eq!(apl!("'q'⎕R''⍠'Greedy' 2⊢'q'").unwrap_err().message(), "Greedy must be 0 or 1");
}

#[test]
fn keys_are_mangled_unless_dyalog_has_their_letters() {
    prints! {
        "0(7162⌶)'aλ'" => "⍙a⍙955⍙",
        "0(7162⌶)'ÀßþⒶ_∆9'" => "ÀßþⒶ_∆9",
        "0(7162⌶)'ÿ'" => "⍙⍙255⍙",
        r#"⎕JSON ⎕JSON'{"名":1}'"# => r#"{"名":1}"#,
    }
}

#[test]
fn decimals_keep_their_digits_in_text() {
    prints! {
        "⎕FR←1287 ⋄ ⎕JSON ¯0.0025 7.5 1.5E¯9 1E400 12345678901234567890.5" => "[-0.0025,7.5,1.5e-9,1e400,12345678901234567890.5]",
        "⎕FR←1287 ⋄ ⎕JSON ⎕JSON'[0.1000000000000000000001,-2E+999]'" => "[0.1000000000000000000001,-2e999]",
        "⎕FR←1287 ⋄ ⊃(1 2⍴¯1234.5 2.5E50)(⎕CSV⍠('Separator' ';')('Decimal' ',')('Thousands' '.'))'' 'N'" => "-1.234,5;2,5E50",
        "⎕FR←1287 ⋄ ⊃(1 2⍴2 ¯2÷3)(⎕CSV⍠'Widths'(5 6))'' 'N'" => "0.667-0.667",
        "⎕FR←1287 ⋄ ⊃(⎕CSV'+0.1000000000000000000001,.5' 'S' 2)⎕CSV'' 'N'" => "0.1000000000000000000001,0.5",
        "⎕FR←1287 ⋄ 'CI26,F23.20'⎕FMT 1 2⍴1234567890123456789,÷3" => " 1,234,567,890,123,456,789 0.33333333333333333333",
        "⎕FR←1287 ⋄ 'E9.2'⎕FMT 1.5E1000" => " 1.5E1000",
        "⎕FR←1287 ⋄ 'O0.1<->F4.1'⎕FMT 1 2⍴0.1+0 1E¯20" => "   - 0.1",
        "⎕FR←1287 ⋄ 0 1⍕1234567890123456789" => " 1234567890123456789.0",
    }
}

#[test]
fn dates_keep_their_range_and_precision() {
    holds! {
        "t←⊂1500 6 7 8 9 10 123456789 ⋄ t≡16 ¯3 ⎕DT ¯3 16 ⎕DT t",
        "1 0 0≡0 ⎕DT(4000 2 28 23 59 59 999)(4000 2 29)(0 12 31)",
        "1 0≡¯10 0 ⎕DT(4000 59)(4000 60)",
        "¯1.25 61≡(33 ⎕DT⊂1899 12 29 6),40 ⎕DT⊂1900 3 1",
        "(⊂1899 12 29 6 0 0 0)≡33 ¯1 ⎕DT ¯1.25",
        "⎕FR←1287 ⋄ t←(2031 2 3 4 5 6 7)(1850 2 3 4 5 6 7) ⋄ t≡1 ¯3 ⎕DT ¯3 1 ⎕DT t",
        "⎕FR←1287 ⋄ 20310203.040506=60 ⎕DT⊂2031 2 3 4 5 6",
    }
    fails! { "1 ¯1 ⎕DT 1E6" => Domain, }
}

/// Runs the calling test in a process of its own, which starts in an empty folder after `limits` have been set.
#[cfg(unix)]
fn in_own_folder(name: &str, limits: &str, test: fn() -> Result<(), apl::Error>) {
    if crate::child::role().is_some() {
        return test().unwrap();
    }
    let folder = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir(&folder).unwrap();
    let mut command = crate::child::command(&["sh", "-c", &format!("{limits}\nexec \"$@\""), "sh"], name);
    let output = command.current_dir(&folder).output().unwrap();
    std::process::Command::new("chmod").args(["-R", "u+w", &folder]).status().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
#[cfg(unix)]
fn a_replaced_file_is_the_same_file() {
    in_own_folder("identity", "", || {
        std::fs::write("own", "a long first text").unwrap();
        std::fs::hard_link("own", "link").unwrap();
        let linked = || std::fs::read_to_string("link").unwrap();
        assert_eq!(apl!("t←'own'⎕NTIE 0 ⋄ _←'short'⎕NPUT'own' 1 ⋄ ⎕NREAD t 80 99 0")?, "short\n".into());
        apl!("(2 2⍴10 20 30 40)(⎕CSV⍠'IfExists' 'Replace')'own'")?;
        assert_eq!(linked(), "10,20\n30,40\n");
        apl!("_←'copy'⎕NPUT'other' ⋄ 'own'(⎕NCOPY⍠'IfExists' 'Replace')'other'")?;
        apl!("'own'(⎕NCOPY⍠'IfExists' 'Replace')'link'")?;
        assert_eq!(linked(), "copy\n");
        Ok(())
    });
}

#[test]
#[cfg(unix)]
fn writing_follows_the_permissions_of_the_file() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    unsafe extern "C" {
        safe fn setuid(user: u32) -> i32;
    }
    in_own_folder("permissions", "", || {
        for (name, mode) in [("locked", 0o444), ("open", 0o666), ("blind", 0o222), (".", 0o555)] {
            (name != ".").then(|| std::fs::write(name, "old\n").unwrap());
            std::fs::set_permissions(name, PermissionsExt::from_mode(mode)).unwrap();
        }
        let owner = std::fs::metadata("open").unwrap().uid();
        // Root may write to anything.
        assert!(owner != 0 || setuid(65534) == 0);
        for refused in
            [apl!("'new'⎕NPUT'locked' 1"), apl!("(⍪1 2)(⎕CSV⍠'IfExists' 'Replace')'locked'"), apl!("'new'⎕NPUT'more'")]
        {
            assert_eq!(refused.unwrap_err().kind().number(), 19);
        }
        assert_eq!(apl!("{'newer'⎕NPUT ⍵ 1}¨'open' 'blind'")?.to_string(), "6 6");
        assert_eq!(["locked", "open"].map(|name| std::fs::read_to_string(name).unwrap()), ["old\n", "newer\n"]);
        assert_eq!(std::fs::metadata("open").unwrap().uid(), owner);
        Ok(())
    });
}

#[test]
#[cfg(unix)]
fn a_file_that_would_be_too_large_stays_as_it_was() {
    in_own_folder("too-large", "ulimit -f 2", || {
        apl!("'old'⎕NPUT'kept'")?;
        for (name, flag) in [("kept", 1), ("kept", 2), ("absent", 0)] {
            assert!(apl!("(9999⍴'x')⎕NPUT name flag").unwrap_err().message().contains("too large"));
        }
        assert_eq!(std::fs::read_to_string("kept").unwrap(), "old\n");
        assert!(!std::path::Path::new("absent").exists());
        Ok(())
    });
}

#[test]
#[cfg(unix)]
fn a_moved_folder_joins_one_that_is_there() {
    in_own_folder("merge", "", || {
        apl!("_←3 ⎕MKDIR'a/s/in' 'b/s/in' 'c/s' ⋄ {⍵ ⎕NPUT ⍵}¨'a/s/both' 'b/s/both' 'a/s/in/one' 'c/s/two'")?;
        fails! { "'b'⎕NMOVE'b/s'" => FileName, }
        holds! { "1='b'⎕NMOVE'c/s'", "1='b'(⎕NMOVE⍠'IfExists' 'Skip')'a/s'", }
        prints! {
            "⎕NEXISTS'b/s/two' 'c/s' 'b/s/in/one' 'a/s/in' 'a/s/both'" => "1 0 1 0 1",
            "⊃⊃⎕NGET'b/s/both' 1" => "b/s/both",
        }
        fails! { "'b'⎕NMOVE'a/s'" => FileName, }
        Ok(())
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_listed_name_leads_to_its_file() {
    use std::os::unix::ffi::OsStrExt;
    in_own_folder("names", "", || {
        std::fs::write(std::ffi::OsStr::from_bytes(b"x\xff"), "text").unwrap();
        let name = apl!("⊃⊃(⎕NINFO⍠1)'x?'")?;
        assert_eq!(apl!("(⊃⎕NGET name),(2 ⎕NINFO name),⎕NSIZE name ⎕NTIE 0")?.to_string(), "text 4 4");
        apl!("_←⎕MKDIR'd' ⋄ 'd'(⎕NMOVE⍠1)'x*'")?;
        assert_eq!(apl!("(⎕NEXISTS name),⎕NDELETE'd/',name")?.to_string(), "0 1");
        Ok(())
    });
}
