//! What `check` refuses would fail in that way if it ran, and what it accepts compiles.

use apl_translator::{Options, Source, module_text};
use fastrand::Rng;

const ARRAYS: &str = "0;1;2;¯1;1.5;'a';⍬;'';1 0;1 0 1;1 2 3;2 ¯3;'ab';'abc';(⍳4);(2 3⍴⍳6);(3 2⍴'ab');(1 1⍴2);(2 0⍴0);(,2);\
    ((1 2)'c');(2 2 2⍴1);(0<⍳3);v";
const MONADIC: &str = "- ÷ ~ ⍟ ⍳ ⍴ ≢ ⌽ ⍉ , ⊂ ⍋ ⍕ +/ ∧⌿ =/ +\\ ⊢¨ {⍵:1⋄0} {p(q)←⍵⋄p} {⎕IO←⍵⋄1}";
const DYADIC: &str = "+ - × ÷ = < ∧ * ⍴ ↑ ↓ ⌽ ⊖ , ⍪ / ⌿ ⊃ ⍳ ∊ ≡ ,¨ ∘.+ ∘.= +.× {⍺[⍵]} {⍺[⍵;1]} {⍺[;⍵]} {t←⍺⋄t[⍵]←0⋄t}";

/// Adds an expression to `all`, after each call within it.
fn expression(rng: &mut Rng, depth: u32, all: &mut Vec<String>) -> String {
    let pick =
        |rng: &mut Rng, words: &str, gap| rng.choice(words.split(gap).collect::<Vec<_>>()).unwrap().trim().to_owned();
    let call = match rng.u8(..4) {
        kind if depth == 0 || kind == 0 => return format!("({})", pick(rng, ARRAYS, ';')),
        1 => format!("({}{})", pick(rng, MONADIC, ' '), expression(rng, depth - 1, all)),
        _ => format!(
            "({}{}{})",
            expression(rng, depth - 1, all),
            pick(rng, DYADIC, ' '),
            expression(rng, depth - 1, all)
        ),
    };
    all.push(call.clone());
    call
}

#[test]
#[ignore = "slow"]
fn a_refused_program_fails_with_that_error_and_the_rest_compile() {
    let variable = |name, default| std::env::var(name).map_or(default, |number| number.parse().unwrap());
    let mut rng = Rng::with_seed(variable("APL_SEED", 1));
    let mut expressions = Vec::new();
    (0..variable("APL_CASES", 200)).for_each(|_| drop(expression(&mut rng, 2, &mut expressions)));
    // A trap makes each certain error a warning, so the code is still generated.
    let trapped = expressions.iter().map(|expression| format!("{{0::⎕EM ⎕EN ⋄ 'none'⊣{expression}}}0\n"));
    let outcomes =
        crate::support::printed(&["run", "--no-optimise", "-"], format!("v←3 1 2\n{}", trapped.collect::<String>()));
    assert_eq!(outcomes.lines().count(), expressions.len());
    let mut refused = 0;
    for (expression, outcome) in expressions.iter().zip(outcomes.lines()) {
        let source = Source::new("test", &format!("v←3 1 2\n{expression}"));
        let Err(errors) = module_text(&source, &Options::default()) else { continue };
        refused += 1;
        // A failure that could not be foreseen may come first, but it must then be that of an argument.
        let fails_alone = |part: &String| part.len() < expression.len() && expression.contains(part);
        let is_forestalled =
            expressions.iter().zip(outcomes.lines()).any(|(part, its)| its == outcome && fails_alone(part));
        let is_named = errors.iter().any(|error| error.name == outcome);
        assert!(outcome != "none" && (is_named || is_forestalled), "{expression} gave {outcome}, not {}", errors[0]);
    }
    assert!(refused > expressions.len() / 8, "{refused}");
}
