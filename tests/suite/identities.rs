//! APL identities, checked on seeded random arrays of every storage type, with empties and ranks 0 to 4.

use apl::{Array, Error, apl};

const SEEDS: i64 = 12;

/// Values that between them need every storage type. The first five are numeric.
fn pools() -> Result<Vec<Array>, Error> {
    let pools = apl!(
        "(0 1)(⊃¨¯128 ¯1 0 5 127)(¯70000 3 1000 123456)(0.5 ¯2.25 3)(1J2 0J¯1 4)'abc' '⍳λa'(1 'a' ⎕NULL)('ab'(1 2)⍬(⊂,3))"
    )?;
    Ok(pools.items().collect())
}

/// Arrays of each rank from `least_rank` to 4, drawn from each of `pools`, and one long vector from each.
fn samples(pools: &[Array], least_rank: i64) -> Result<Vec<Array>, Error> {
    let mut samples = Vec::new();
    for pool in pools {
        samples.push(apl!("⎕RL←1 ⋄ pool[?300⍴≢pool]", pool = pool)?);
        for (seed, rank) in (1..=SEEDS).flat_map(|seed| (least_rank..=4).map(move |rank| (seed, rank))) {
            samples.push(apl!("⎕RL←seed ⋄ pool[?(¯1+?rank⍴5)⍴≢pool]", pool = pool, seed = seed, rank = rank)?);
        }
    }
    Ok(samples)
}

/// Asserts that each function gives 1 for every sample.
macro_rules! for_all {
    ($samples:expr, $($code:literal),+ $(,)?) => {
        for sample in $samples {$(
            assert_eq!(apl!($code).monadic(&sample), Ok(Array::int(1)), "{} on {sample:?}", $code);
        )+}
    };
}

#[test]
fn rearrangements_undo() -> Result<(), Error> {
    for_all!(
        samples(&pools()?, 0)?,
        "{⍵≡⌽⌽⍵}",
        "{⍵≡⍉⍉⍵}",
        "{(⊖⍵)≡⍉⌽⍉⍵}",
        "{⍵≡¯3⌽3⌽⍵}",
        "{⍵≡(⍴⍵)⍴,⍵}",
        "{⍵≡⊃⊂⍵}",
        "{⍵≡(⍳¨⍴⍵)⌷⍵}",
        "{⍵≡⍵[⍳⍴⍵]}",
        "{⍵≡(⍴⍵)↑(1+⍴⍵)↑⍵}",
        "{⍵≡2⌷⍵,[0.5]⍵}",
        "{p←⍋?(≢⍴⍵)⍴9 ⋄ ⍵≡(⍋p)⍉p⍉⍵}",
        "{(∊⍵)≡∊,⍵}",
    );
    Ok(())
}

#[test]
fn selections_agree_with_indexing() -> Result<(), Error> {
    for_all!(
        samples(&pools()?, 1)?,
        "{n←3|⍳≢⍵ ⋄ (n⌿⍵)≡(⊂⍸n)⌷⍵}",
        "{m←1=2|⍳≢⍵ ⋄ (m⌿⍵)≡(⊂⍸m)⌷⍵}",
        "{m←(2×≢⍵)⍴1 0 ⋄ ⍵≡m⌿m⍀⍵}",
        "{n←⌊2÷⍨≢⍵ ⋄ (,⍵)≡,(n↑⍵)⍪n↓⍵}",
        "{(⍵,⍵)≡⍉(⍉⍵)⍪⍉⍵}",
        "{(1⊖⍵)≡((1↓⍴⍵)⍴1)⊖⍵}",
        "{⍵≡↑↓⍵}",
        "{⍵≡↑[0.5]⊂[1]⍵}",
        "{x←⍵ ⋄ (⌽x)←⍵ ⋄ x≡⌽⍵}",
        "{x←⍵ ⋄ (∊x)←∊⍵ ⋄ x≡⍵}",
    );
    Ok(())
}

#[test]
fn searches_agree_with_match() -> Result<(), Error> {
    for_all!(
        samples(&pools()?, 1)?,
        "{c←⊂⍤¯1⊢⍵ ⋄ (⍵⍳⍵)≡1++/∧\\~c∘.≡c}",
        "{(∪⍵)≡(≠⍵)⌿⍵}",
        "{v←,⍵ ⋄ s←2↑v ⋄ (v∊s)≡∨/v∘.≡s}",
        "{v←,⍵ ⋄ s←2↑v ⋄ (≢v)=(≢v~s)+≢v∩s}",
        "{(⍳≢⍵)≡⍋(⊂⍋⍵)⌷⍵}",
        "{(⍋⍵)≡⌽1+(≢⍵)-⍒⊖⍵}",
        "{(⍋,⍵)≡⍋,¨⊂¨,⍵}",
        "{s←(⊂⍋⍵)⌷⍵ ⋄ ⍵≡(⊂s⍸⍵)⌷s}",
    );
    Ok(())
}

#[test]
fn operators_agree_with_their_definitions() -> Result<(), Error> {
    for_all!(
        samples(&pools()?[..5], 1)?,
        "{v←,⍵ ⋄ (+\\v)≡{+/⍵↑v}¨⍳≢v}",
        "{v←,⍵ ⋄ (-\\v)≡{-/⍵↑v}¨⍳≢v}",
        "{((⌽⍤1)⍵)≡↑⌽¨↓⍵}",
        "{(+⌿⍵)≡1⊥⍵}",
    );
    Ok(())
}
