//! Generated programs give the same values, errors and side effects with and without optimisation.

mod generate;
mod scopes;
mod suite;

use generate::Generator;
use suite::{Case, Suite};

/// Overflow, tolerance edges, empties, nesting and mixed types.
const AWKWARD: &str = "0 1 ¯3 2.5 1E300 (1+1E¯15) 1J2 'a' ⍬ '' (0⍴⊂1 2) (0 3⍴0) (2 0⍴0) (0 1 1) (2 ¯7 90) \
    (0.5 ¯1.25 3) (1 (2 3) 4) (⊂1 ⍬) (3 3⍴⍳9) (,5)";

/// Either side of 2*7, 2*15, 2*31, 2*53 and 2*63, in integer, float and mixed storage, and beside their square roots.
const EDGES: &str = "127 ¯128 32768 ¯2147483649 189812534 9007199254740991 9007199254740993 9223372036854775807 \
    (127 ¯128 1) (128 32767 ¯32769) (2147483647 2147483648 4294967297) (3037000499 3037000500 3) \
    (0.5 100000001 94906267) (0.5×2×999999999999998+⍳3) (0.5 9007199254740991 ¯9007199254740990) \
    (9007199254740992 9007199254740993 ¯9007199254740991) (9223372036854775807 ¯9223372036854775808 2) \
    (9007199254740993,0.5,2*63) (2 3⍴0.5 1 2 9007199254740991 9007199254740990 2)";

/// Long enough for producers, blocks and pieces.
const LONG: &str = "3 0.5 (300⍴0 1 1) (¯9+37|⍳300) (8÷⍨7|⍳300) (300↑2*46 62) (300⍴'ab c') (20 15⍴8÷⍨11|⍳300) \
    (20 15⍴1 0 0 1) (20 15⍴¯3+⍳9) (70⍴1 (2 3)) (0.5×2×999999999999000+⍳300) (300⍴0.5 94906267 127 1E20) \
    (20 15⍴0.5×2×3002399751580331 ¯7 4503599627370495 1)";
const HUGE: &str = "2 (33000⍴1 0 0) (33000⍴¯100 7 127) (8÷⍨13|⍳33000) (110 300⍴1 1 0 1 0 0 1) (110 300⍴⍳41) \
    (33000⍴0.5×2×999999999999+⍳7)";

const MONADIC: &str = "- × ÷ | * ⍟ ○ ~ ⌊ ⌈ 1○ 2○ 3*⍨";

fn short_values() -> String {
    format!("{AWKWARD} {EDGES}")
}

fn generated(mut generator: Generator<'_>, count: usize, frames: &[&str]) -> Vec<Case> {
    frames.iter().cycle().take(count).map(|frame| Case::new(&generator.fill(frame))).collect()
}

#[test]
#[ignore = "slow"]
fn kernels() {
    // A count is kept small, since 2*31 copies could be made.
    let frames = [
        "F",
        "+/«F»",
        "⌈/F",
        "⌊⌿F",
        "(+⌿÷≢)«F»",
        "s×s-⍺⌈s←F",
        "⍸9⌊F",
        "(F≠F)/⍵",
        "s←F ⋄ log,←1 ⋄ s+{log,←2 ⋄ ⍵}F",
        "∧/F",
        "2|F×F",
        "(F×⍵)-⍵×⍺",
        "s←⍺+⍵÷2 ⋄ log,←1 ⋄ F+s×s",
    ];
    let cases = generated(Generator::new(1, "⍺ ⍵ ⍺ ⍵ 2 0.5 0 1", MONADIC), 52, &frames);
    Suite { name: "kernels", values: &short_values(), cases, ..Suite::default() }.assert_same();
}

/// These are fused whole, so their steps keep their order and the first fault is the same.
#[test]
fn errors_of_kernels() {
    let functions = ["⍺+⍵×2", "+/«⍺÷⍵-1»", "⍸⍺⌊9⌊⍵", "(⍺<1+⍵)/⍵", "~⍺×⍵", "⌈⌿⍟⍺⌊⍵", "s×s-⍺⌈s←÷⍵"];
    let cases = functions.map(Case::new).into();
    Suite { name: "errors", values: &short_values(), cases, compares_events: true, ..Suite::default() }.assert_same();
}

#[test]
#[ignore = "slow"]
fn tacit_operands() {
    let frames = [
        "M¨⍵",
        "M⍤0⊢⍵",
        "M⍤1⊢⍵",
        "⍺ D¨⍵",
        "⍺ D⍤0 1⊢⍵",
        "⍺∘.D ⍵",
        "M¨⍵",
        "⍺ D⌸⍵",
        "⍺{M⌈/⍵}⌸⍵",
        "D⌺3⊢⍵",
        "{M⌊/,⍵}⌺3⊢⍵",
        "D/⍵",
        "2 D/⍵",
        "{F}¨⍵",
        "{F+⍵×⍵}¨⍵",
        "(M⊢×⊢)⍤0⊢⍵",
        "M ⍺ D ⍵",
    ];
    let cases = generated(Generator::new(6, "⍵ ⍵ ⍵ 1 2", "- | ⌊"), 119, &frames);
    Suite { name: "operands", values: &short_values(), cases, ..Suite::default() }.assert_same();
}

#[test]
#[ignore = "slow"]
fn scalar_versions() {
    let frames = [
        "{(a w n)←⍵ ⋄ n=0:w ⋄ ∇ a F (n-1)}⍺ ⍵ 2",
        "⍺{(a w)←⍺ ⍵ ⋄ a>w:F ⋄ 7}¨⍵",
        "a←⍺ ⋄ {w←⍵ ⋄ F}⍣3⊢⍵",
        "{(a w)←⍵ ⋄ w F}⍣2⊢⍺ ⍵",
        "⍺∘.{a←⍺ ⋄ w←⍵ ⋄ F}⍵",
        "{(a w n)←⍵ ⋄ n=0:w ⋄ 2|n:∇a(1+3×w)(n-1) ⋄ ∇a(F÷2)(n-1)}⍺ ⍵ 3",
        "{(a w n)←⍵ ⋄ n=0:w ⋄ a<w:∇(a×w)w(n-1) ⋄ ∇a(w÷2)(n-1)}⍺ ⍵ 3",
    ];
    let cases = generated(Generator::new(2, "a w a w 2 0.5", MONADIC), 28, &frames);
    Suite { name: "versions", values: &short_values(), cases, compares_events: true, ..Suite::default() }.assert_same();
}

#[test]
#[ignore = "slow"]
fn complex_versions() {
    let frames = [
        "{(a w n)←⍵ ⋄ n=0:w ⋄ ∇ a F (n-1)}(⍺×0J1)⍵ 2",
        "⍺{(a w)←⍺ ⍵ ⋄ 2<|w:F ⋄ a=w}¨⍵+0J1",
        "a←⍺×1J1 ⋄ {w←⍵ ⋄ a+F}⍣3⊢⍵",
        "⍺∘.{a←⍺ ⋄ w←⍵÷0J2 ⋄ |F}⍵",
    ];
    let cases = generated(Generator::new(11, "a w a w 2 0J1 0.5J¯2", "- ÷ | × 3*⍨"), 16, &frames);
    let values = format!("{AWKWARD} 0J1 (1J¯1 0.5 0J3) 94906267J94906269 9007199254740993");
    // A step with a complex literal is not fused, so it may fail before the fused steps to its right.
    Suite { name: "complex", values: &values, cases, ..Suite::default() }.assert_same();
}

#[test]
fn radices_that_vary() {
    let cases = ["⍺⊥¨⊂⍵", "⍺⊥¨↓⍵", "⍺⊥⍤0 1⊢⍵", "(⊂2 3 4)⊤¨⍵", "⍺⊤¨⍵", "{2⊥⍵ 1 ⍵}¨⍵"].map(Case::new).into();
    let values = "2 ⍬ 'ab' (1 2 3) (0.5 3) (30⍴0 1) (¯9+⍳30) (0.25×⍳30) (30⍴2*31 40) (30 3⍴⍳7) (5 6⍴⍳4) (30⍴1 (2 3))";
    Suite { name: "radices", values, cases, compares_events: true, ..Suite::default() }.assert_same();
}

/// Products pass 2*53, where floats lose digits, and sums bring them back; multiples come close to overflow.
#[test]
fn scalar_versions_near_the_limits_of_exactness() {
    let steps = ["(a×a)-w×w", "1+(a×w)-w×a+1", "(3×a×w)-w×3×a-1", "1024+3×w", "¯1024+w×¯1", "(1+(a×a)-w×w)÷2"];
    let cases = steps.map(|step| Case::new(&format!("{{(a w n)←⍵ ⋄ n=0:1000|w ⋄ ∇a({step})(n-1)}}⍺ ⍵ 1"))).into();
    let values = "3 0.5 94906267 94906269 (0.5×189812534) 3037000499 3074457345618258602 ¯9223372036854775807";
    Suite { name: "limits", values, cases, compares_events: true, ..Suite::default() }.assert_same();
}

/// A loop that fails part of the way through must leave the same state too, so each one's errors are trapped.
#[test]
#[ignore = "slow"]
fn loops_over_items() {
    // `:for` is in lower case because `F` stands for a formula.
    let frames = [
        ":for i :In ⍳≢x ⋄ w←x[i] ⋄ x[i]←F ⋄ :End",
        ":for w :In y ⋄ a←F ⋄ :If a>9 ⋄ :Leave ⋄ :End ⋄ :End",
        ":for i :In 1↓⍳99⌊≢x ⋄ w←(i-1)⊃x ⋄ a←i⌷y ⋄ x[i]+←F ⋄ :End",
        ":While i<3 ⋄ i+←1 ⋄ w←y[i] ⋄ :If 0<F ⋄ x[i 1]←x[1 i] ⋄ :Else ⋄ x[1 2]←a ⋄ :End ⋄ :End",
        ":for i :In ⍳≢x ⋄ :for j :In ⍳3 ⋄ w←x[i;j] ⋄ :If w=7 ⋄ :Return ⋄ :End ⋄ x[i;4-j]←F ⋄ :End ⋄ :End",
        ":Repeat ⋄ i+←1 ⋄ x[y[i]]←F ⋄ :Until i≥≢y",
        ":for w :In y ⋄ i+←1 ⋄ x[i]←w ⋄ :End",
    ];
    let bodies = generated(Generator::new(5, "a w i 2 0.5", MONADIC), 14, &frames);
    let define = |(at, Case { code, .. }): (usize, &Case)| {
        format!("∇r←y Loop{at} x;a;w;i;j\n(a w i r)←3 1 0 ⍬\n:Trap 0\n{code}\n:Else\nr←⎕EN\n:End\nr,←a w i x\n∇\n")
    };
    let definitions: &String = &bodies.iter().enumerate().map(define).collect();
    let mut cases: Vec<_> = (0..bodies.len()).map(|at| Case::new(&format!("(⍺ Loop{at} ⍵)⍵"))).collect();
    cases.extend(
        ["⍵{⍵>≢⍺:0 ⋄ ⍺[⍵]+⍺∇⍵+1}1", "x←⍵ ⋄ {x[⍵]-⍵⊃x}¨⍺", "x←⍵ ⋄ ⍺∘.{x[⍺;⍵]}⍳2", "x←⍵ ⋄ {2|x[⍵]×x[⍵]}¨⍺"]
            .map(Case::new),
    );
    let values = "2 ⍬ (0 1 1) (2 3 1) (0.5 ¯1.25 3) (1 4611686018427387905 2) 'abc' (1 (2 3) 4) (3 3⍴⍳9) (900⍴1 0) \
        (1+900|7×⍳900) ((801⍴2),1E300) (40 3⍴0.25×⍳11) (127 ¯128 2) (0.5 100000001 32767) (9007199254740993,0.5 1)";
    Suite { name: "loops", definitions, values, cases, compares_events: false }.assert_same();
}

/// Whole numbers that grow until they overflow, values that are not what their uses suggest, and effects in mid-loop.
#[test]
#[ignore = "slow"]
fn tradfns_that_outgrow_their_guesses() {
    const CALLEES: &str = "∇Touch\nw+←1\n∇\n∇z←z Jump by;k\nk←0\ntop:k+←1 ⋄ z←by+z×1000\n→(k<8)/top\n∇\n";
    let frames = [
        ":for i :In ⍳70 ⋄ a←3×a ⋄ :If 0=23|i ⋄ w←F ⋄ log,←i ⋄ :End ⋄ :End",
        ":While i<66 ⋄ i+←1 ⋄ a+←a ⋄ :If i=64 ⋄ w←F ⋄ :End ⋄ r,←a ⋄ :End",
        ":for w :In y ⋄ i+←1 ⋄ :Select w ⋄ :Case 1 ⋄ a←F ⋄ :CaseList 'a' 2 ⋄ :Continue ⋄ :Else ⋄ r,←w ⋄ :End ⋄ log,←i ⋄ :End",
        ":Repeat ⋄ (a w)←w F ⋄ i+←1 ⋄ :If i=2 ⋄ w←y ⋄ :End ⋄ :Until i≥4",
        "p←x ⋄ :for i :In ⍳3 ⋄ p←p+i,F ⋄ (a w)←p ⋄ :If ∧/p<y ⋄ r,←⊂p ⋄ :End ⋄ :End",
        ":for w :In x ⋄ a←a Jump w ⋄ r,←F ⋄ :End",
        ":for i :In ⍳3 ⋄ x[i]←a←F ⋄ log,←i ⋄ x[i]×←4294967296 ⋄ Touch ⋄ :End",
        ":for i :In ⍳≢y ⋄ :If y[i]∊x ⋄ :OrIf y[i]≡a ⋄ r,←x⍳y[i] ⋄ :ElseIf 0<F ⋄ w←y[i] ⋄ :End ⋄ :End",
    ];
    let bodies = generated(Generator::new(7, "a w i 2 0.5", MONADIC), 16, &frames);
    let define = |(at, Case { code, .. }): (usize, &Case)| {
        format!(
            "∇r←y Loop{at} x;a;w;i;p;log\n(a w i r log)←(⊃y)1 0 ⍬ ⍬\n:Trap 0\n{code}\n:Else\nr,←⎕EN\n:End\nr←r a w i x log\n∇\n"
        )
    };
    let definitions = &(CALLEES.to_string() + &bodies.iter().enumerate().map(define).collect::<String>());
    let cases = (0..bodies.len()).map(|at| Case::new(&format!("(⍺ Loop{at} ⍵)⍵"))).collect();
    let values = "1 ¯3 2.5 'a' 1J2 ⍬ (,2) (1 2) (0.5 3) (2 1 3) 'abc' (1 'a' 2) (1 (2 3) 2) (2 2⍴⍳4) (127 ¯128 2) \
        (4611686018427387905 1 2) (9007199254740993,0.5 1)";
    Suite { name: "tradfns", definitions, values, cases, compares_events: false }.assert_same();
}

/// Tail calls become loops, and dfns and dops are copied for their operands.
#[test]
#[ignore = "slow"]
fn dfns_that_loop() {
    let frames = [
        "⍺{(a w)←⍺ ⍵ ⋄ {(n a)←⍵ ⋄ n=0:a ⋄ log,←n ⋄ ∇(n-1)F}3 a}⍵",
        "even←{(a w n)←⍵ ⋄ n=0:w ⋄ odd a F(n-1)} ⋄ odd←{(a w n)←⍵ ⋄ n=0:a ⋄ even F w(n-1)} ⋄ even ⍺ ⍵ 3",
        "a←⍺ ⋄ 2({w←⍵ ⋄ F}{⍺=0:⍵ ⋄ (⍺-1)∇⍺⍺ ⍵})⍵",
        "w←⍺ ⋄ {(a x)←⍵ ⋄ a>3:x ⋄ ∇(a+1)(F@a⊢x)}1 ⍵",
        "(a w)←⍺ ⍵ ⋄ ⍬{⍵=0:⍺ ⋄ a←⍵ ⋄ (⍺,F)∇⍵-1}3",
        "{a←⍺ ⋄ w←⍵ ⋄ log,←1 ⋄ F}/4↑⍺,⍵",
        "w←⍺ ⋄ {a←⍵ ⋄ 65{⍺=0:⍵ ⋄ (⍺-1)∇⍵+⍵}F}¨⍵",
    ];
    let cases = generated(Generator::new(8, "a w a w 2 0.5", MONADIC), 14, &frames);
    let values = "1 ¯3 2.5 'a' 1J2 ⍬ (,2) (1 2) (2 1 3) (0.5 ¯1.25 3) (1 (2 3) 2) 4611686018427387905 (127 ¯128 2)";
    Suite { name: "dfns", values, cases, ..Suite::default() }.assert_same();
}

#[test]
#[ignore = "slow"]
fn generated_operands_of_cells() {
    let frames = [
        "{F}⍤1⊢⍵",
        "{⌈/F}⍤1⊢⍵",
        "⍺{1↓F,⍺}⍤1⊢⍵",
        "{⌊/,F}⌺3⊢⍵",
        "{log,←1 ⋄ ⊃F}⍤1⊢⍵",
        "{0<⊃F:⌈/F ⋄ 7}⍤1⊢⍵",
        "{⍵[1]>2:F ⋄ ⌽F}⍤1⊢⍵",
        "{⌈/F}¨↓⍵",
        "(↓⍺){⍺≡⍵:0 ⋄ ⍺+F}¨↓⍵",
        "{⊂F,⌊/⍵}¨⍵",
        "(↓⍺)∘.{⌈/⍺-F}↓⍵",
        "(1↓⍵,0)+0 ¯1↓2,F",
        "¯1↓'a'⍪F",
    ];
    let leaves = r"⍵ ⍵ (⌽⍵) (⌈/⍵) (≢⍵) (⍳≢⍵) (⊃⍵) (1⌽⍵) (⌊\⍵) 2";
    let cases = generated(Generator::new(9, leaves, "- × | ⌊"), 26, &frames);
    let values = "2 ⍬ (3 1 2) (0 3⍴0) (5 3⍴⍳7) (6 3⍴'abca') (4 3⍴1 (2 3)) (25 15⍴1 0 0 1) (70 3⍴8÷⍨11|⍳210) (30 3⍴⍳7) (4 2 3⍴127 ¯128 1)";
    Suite { name: "cells", values, cases, ..Suite::default() }.assert_same();
}

#[test]
#[ignore = "slow"]
fn producers_and_consumers() {
    let frames =
        ["F", "+/«F»", "+⌿«F»", "⌈/F", "⌊⌿F", "⍸0<F", "(0<F)/⍵", r"⌈\F", "+/«|⍺∘.-2↑,F»", "⌈⌿(⍳9)∘.×F", "F=1+F"];
    let leaves = r"⍺ ⍵ ⍺ ⍵ 2 (1⌽⍵) (¯2⊖⍺) (+\⍵) (⌈\⍺) (⍳≢⍵)";
    let cases = generated(Generator::new(3, leaves, "- × | ~ ⌊ ⌈"), 33, &frames);
    Suite { name: "producers", values: LONG, cases, ..Suite::default() }.assert_same();
    let cases = generated(Generator::new(4, "(1↓⍺) (¯1↓⍵) (2-/⍵) (2≠/⍺) (1↓1⌽⍵) 3", "- |"), 8, &frames);
    Suite { name: "pieces", values: HUGE, cases, ..Suite::default() }.assert_same();
}

#[test]
#[ignore = "slow"]
fn lifted_operands() {
    let functions = [
        "{2↑⍵}⍤1⊢⍵",
        "{+/⍵∊3 1}⍤1⊢⍵",
        "{⊃⍒⍵}⍤1⊢⍵",
        "{⍵[1]×⍵[2]}⍤1⊢⍵",
        "{⍵[⍋⍵]}⍤1⊢⍵",
        "{⍵⍳⌈/⍵}⍤1⊢⍵",
        "{⌈/⍵×⍳≢⍵}⍤1⊢⍵",
        "{(⌊/⍵)(⌈/⍵)⍵}⍤1⊢⍵",
        "{(p q r)←⍵ ⋄ p-q×r}⍤1⊢⍵",
        "x←⍺ ⋄ {x[1+|⍵]}⍤1⊢⍵",
        "⍺{⌈/|⍺-⌽⍵}⍤1⊢⍵",
        "⍺{⍺↓⍵,⍺}⍤0 1⊢⍵",
        "{⍉⍵∘.<⍵}⍤¯1⊢⍵",
        "{⍵[2;2]-⍵[1;3]}⌺3 3⊢⍵",
        "{(2⊃⍵)=⌈/⍵}⌺3⊢⍵",
        "{⍵[1;2]⌈⌊/⌊⌿⍵}⌺3 5⊢⍵",
        "{⌈/⍵[;1]}⌺2 3⊢⍵",
        "{⍺+⍵×0.5}/⍵",
        "{⍺-⍵}⌿⍵",
        "¯3{1+⍺×⍵}/⍵",
        "{⍺⌈⍵-1}⍀⍵",
    ];
    let values = &format!("{LONG} ⍬ (0 3⍴0) (5 3⍴⍳7) (6 3⍴'abca') (4 3⍴1 (2 3)) (4 2 3⍴⍳5)");
    Suite { name: "lifted", values, cases: functions.map(Case::new).into(), ..Suite::default() }.assert_same();
}

#[test]
#[ignore = "slow"]
fn idioms() {
    let functions = [
        "⍵[⍋⍵]",
        "⊃⌽⍵",
        "(⊃⍋⍵),⊃⍒⍵",
        "(0=≡⍵),(1≠≡⍵),(1<|≡⍵),((|≡⍺ ⍵)≤2),(3=|≡⊂⊂⍵),2=|≡0⍴⊂⍵",
        "⍺{+/«⍵»}⌸⍵",
        "⍺{⌈/⍵}⌸⍵",
        "{≢⍵}⌸⍵",
        "{⍵-(+/«⍵»)÷≢⍵}⍤1⊢⍵",
        r"(⌈\-⌊⌿)⍤1⊢⍵",
        "(1+⊢×⊢)¨⍵",
        "{2×+/,«⍵»}⌺3 5⊢⍵",
        "{⌊/,⍵}⌺5⊢⍵",
        "⊃+/,¯1 0 1∘.⊖¯1 0 17∘.⌽⊂«⍵»",
        "⊃⌈⌿⌈⌿0 1∘.⌽2 ¯3∘.⊖⊂⍵",
        "⊃+/1 2∘.⊖+/0 ¯1∘.⌽⊂«⍵»",
        "+/,⍺∘.=⍵",
        "+⌿,⍤¯1⊢0=(⌊⍺)∘.|⌈3↑,⍵",
        "(⍺<⍵)∨(⌊⍺÷2)=7|⍵",
    ];
    let mut cases = Vec::from(functions.map(Case::new));
    cases.push(Case {
        code: "k←3 3⍴⊃⍺ ⋄ {+/,k×⍵}⌺3 3⊢⍵".into(), terms: Some("9×(⊂⊃⍺)×⍵".into())
    });
    let values = &format!("{LONG} ⍬ (0 3⍴0) (0⍴⊂1 2) ");
    Suite { name: "idioms", values, cases, ..Suite::default() }.assert_same();
}
