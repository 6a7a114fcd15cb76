//! Every version of the serialised form opens whole. The samples must never be changed or written again.

use apl::{Array, apl};

#[test]
fn version_1() -> Result<(), apl::Error> {
    let stored: Vec<Array> = serde_json::from_str(include_str!("version_1.json")).unwrap();
    let expected = apl!(
        "7 (1 0 1) (2 2⍴1 ¯200 70000 9223372036854775807) 0.1 (0.5 1E300) 1J2 (0J1 2) 'a' 'abc' (2 1⍴'é⍳') ⍬ '' \
         (1 'a') (⊂1 2) ((1 2)('ab' 3)) (0 2⍴⊂'ab' 1) ⎕NULL (⎕NULL 1)"
    )?;
    let (space, arrays) = stored.split_last().unwrap();
    assert_eq!(arrays, expected.items().collect::<Vec<_>>());
    for (read, array) in arrays.iter().zip(expected.items()) {
        assert_eq!(apl!("(⊃0⍴read)≡⊃0⍴array")?, Array::int(1), "{array}");
    }
    assert_eq!(apl!("space.a space.b.c≡(1 2)'text'")?, Array::int(1));
    Ok(())
}

#[test]
fn version_2() -> Result<(), apl::Error> {
    let stored: Vec<Array> = serde_json::from_str(include_str!("version_2.json")).unwrap();
    let same =
        apl!("⎕FR←1287 ⋄ ⎕DCT←0 ⋄ stored≡¨(÷3)((5÷4),-10*400)(⎕UCS 97 55296)((5÷4),⎕UCS 57343)", stored = &stored)?;
    assert_eq!(same, Array::ints(&[1; 4]));
    Ok(())
}
