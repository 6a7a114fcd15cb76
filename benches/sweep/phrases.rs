//! The phrases and their inputs. Large inputs have about a million items, and times are for each of those.

use crate::Sweep;
use apl::{Error, apl};

macro_rules! family {
    ($sweep:ident $family:literal $size:expr; $($phrase:literal)*) => {
        $($sweep.time($family, $phrase, $size, &|| apl!($phrase));)*
    };
}

const LARGE: [u32; 2] = [1 << 20, 1];
const SMALL: [u32; 2] = [1, 10_000];

pub fn run(sweep: &mut Sweep) -> Result<(), Error> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut random = || (0..1 << 20).map(|_| rng.f64()).collect::<Vec<_>>();
    let (real, other) = (apl!("items", items = random())?, apl!("items", items = random())?);
    let (bits, flags) = (apl!("real<0.5")?, apl!("other<0.3")?);
    let (byte, short, long) = (apl!("⌈60×real")?, apl!("⌈5000×other")?, apl!("⌈(2*20)×real")?);
    let (huge, prose) = (apl!("long×1000003")?, apl!("' etaoinshr dlu  cmfwyp'[⌈22×other]")?);
    let (square, grid, board) = (apl!("1024 1024⍴real")?, apl!("1024 1024⍴byte")?, apl!("1000 1001⍴bits")?);
    let (thin, digits, names) = (apl!("349525 3⍴real")?, apl!("209715 5⍴10|byte")?, apl!("174762 6⍴prose")?);
    let (words, runs, points) = (apl!("(prose≠' ')⊆prose")?, apl!("flags⊂byte")?, apl!("↓524288 2⍴short")?);
    let (row, picks) = (apl!("1024↑other")?, apl!("⌈1024×1024↑other")?);

    family!(sweep "scalar" LARGE; "real×other" "byte+byte" "short-byte" "long×byte" "huge+long" "byte×real" "long÷short"
        "7|long" "byte|short" "1|real×9" "⌊real×100" "⌈short÷7" "|short-2500" "byte⌈30" "real≥other" "short=byte"
        "prose='e'" "byte*2" "!10|byte" "*real" "3○real" "byte∨12" "⎕UCS prose" "(short>9)∧real<0.9" "bits×short");
    family!(sweep "boolean" LARGE; "bits∧flags" "~bits" "bits≥flags" "+/bits" "∨/bits∧~bits" "∨\\flags" "<\\bits"
        "1⌽bits" "⌽bits" "3↓bits" "2≠/bits" "+⌿board" "∧/board" "⍉board" "1⌽board" "board,1" "flags/bits" "bits⍳1");
    family!(sweep "fold" LARGE; "+/real" "+/byte" "⌈/long" "-/real" "+/square" "+⌿grid" "+/thin" "⌊/digits" "⌈⌿thin"
        "+\\byte" "⌊\\real" "+⍀grid" "+\\digits" "2-/long" "5⌈/real" "20+/short" "{⍺⌈⍵-1}/short");
    family!(sweep "select" LARGE; "real[long]" "row[⌈1024×real]" "'ab'[1+bits]" "grid[picks;]" "grid[;picks]" "thin[;1]"
        "1 1⍉square" "bits/short" "flags/prose" "⍸bits" "(3|byte)/byte" "bits\\(+/bits)↑real" "0@{⍵>30}byte"
        "r←short ⋄ r[long]←0 ⋄ r" "r←5000⍴0 ⋄ r[short]+←real ⋄ r");
    family!(sweep "structure" LARGE; "⌽prose" "⊖square" "⌽digits" "5⌽real" "picks⌽grid" "⍉square" "⍉digits" "grid,grid"
        "0,thin" "byte,real" "¯1↓⍤1⊢thin" "2 ¯2↓grid" "(2*20)⍴'abc'" "⍳2*20" "real,⍪other");
    family!(sweep "search" LARGE; "long⍳short" "huge⍳⌽huge" "real⍳other" "row∊real" "short∊picks" "prose∊'aeiou'"
        "prose~' '" "∪short" "∪real" "≠long" "∪names" "∪words" "words⍳⌽words" "points∊⌽points" "'tea'⍷prose"
        "(0.1×⍳9)⍸real" "row[⍋row]⍸real" "long≡⌽⌽long");
    family!(sweep "order" LARGE; "⍋byte" "⍋long" "⍒real" "⍋bits" "short[⍋short]" "real[⍋real]" "⍋names" "⍋digits" "⍋words"
        "⍋points" "{≢⍵}⌸prose" "short{+/⍵}⌸real" "byte{⊂⍵}⌸long" "{⍺,⊃⍵}⌸short");
    family!(sweep "nested" LARGE; "≢¨runs" "⊃¨words" "⌽¨words" "⌈/¨runs" "∊runs" "⊃,/words" "↑points" "↓digits"
        "(prose≠' ')⊆prose" "2×points" "words,¨' '" "words≡¨⌽words" "{⍵[⍋⍵]}¨runs");
    family!(sweep "cells" LARGE; "square+⍤1⊢row" "grid×[1]picks" "picks∘.=picks" "row+.×square" "thin+.×3 3⍴real"
        "board∨.∧⍉50↑board" "2⊥⍉2|digits" "60 60⊤short" "{⍵÷+/⍵}⍤1⊢thin" "⌽⍤1⊢digits" "{⍵⍳⌈/⍵}⍤1⊢digits"
        "{+/,⍵}⌺3 3⊢board" "{⍵[1]-⍵[3]}⌺3⊢real");

    let (few, ints, word, tiny) = (apl!("6↑real")?, apl!("10↑byte")?, apl!("12↑prose")?, apl!("4 4⍴other")?);
    family!(sweep "small" SMALL; "few×few" "1+ints" "+/few" "⌈/ints" "few,1" "⌽word" "2↑ints" "ints[2 3]" "tiny[;2]"
        "ints⍳7" "word∊'aeiou'" "⍒ints" "(ints>30)/ints" "+\\ints" "tiny+.×tiny" "⍉tiny" "⍴tiny" "⍳5" "word≡⌽word"
        "(+/few)÷≢few");
    Ok(())
}
