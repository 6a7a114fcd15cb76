//! Generated programs give the same values and errors with and without optimisation.

mod support;

use fastrand::Rng;
use support::printed;

const VALUES: [&str; 16] = [
    "0",
    "1",
    "¯3",
    "2.5",
    "1E300",
    "4611686018427387904",
    "1+1E¯15",
    "1J2",
    "'a'",
    "⍬",
    "0 1 1",
    "2 ¯7 90",
    "0.5 ¯1.25 3",
    "1 (2 3) 4",
    "3 3⍴⍳9",
    ",5",
];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn formula(rng: &mut Rng, depth: u32) -> String {
    let glyph = |rng: &mut Rng, glyphs: &str| rng.choice(glyphs.chars().collect::<Vec<_>>()).unwrap();
    match rng.u8(..4) {
        _ if depth == 0 => pick(rng, &["⍺", "⍵", "⍺", "⍵", "2", "0.5"]).into(),
        0 => format!("({}{})", glyph(rng, "-×÷|*⍟○~⌊⌈"), formula(rng, depth - 1)),
        _ => format!("({}{}{})", formula(rng, depth - 1), glyph(rng, "+-×+-×÷⌊⌈*|∧∨<≤=≥>≠"), formula(rng, depth - 1)),
    }
}

#[test]
fn optimisation_changes_nothing() {
    let mut rng = Rng::with_seed(1);
    let mut program = format!("values←{}\n", VALUES.map(|value| format!("({value})")).concat());
    let mut functions = Vec::new();
    for _ in 0..40 {
        let formula = formula(&mut rng, 2);
        functions.push(match pick(&mut rng, &["", "", "+/", "⌈/", "⌊⌿", "(+⌿÷≢)", "loop"]) {
            "loop" => format!(
                "⍺{{(a w n)←⍺ ⍵ 2 ⋄ {{(a w n)←⍵ ⋄ n=0:w ⋄ ∇ a {} (n-1)}}a w n}}⍵",
                formula.replace('⍺', "a").replace('⍵', "w")
            ),
            consumer => format!("{consumer}{formula}"),
        });
    }
    functions
        .iter()
        .for_each(|function| program += &format!("∊⍕¨values∘.{{0::'error',⎕EN ⋄ ' ',⍕{function}}}values\n"));
    let (optimised, plain) = (printed(&["run", "-"], &program), printed(&["run", "--no-optimise", "-"], &program));
    assert_eq!(plain.lines().count(), functions.len());
    for ((optimised, plain), function) in optimised.lines().zip(plain.lines()).zip(&functions) {
        assert_eq!(optimised, plain, "{function}");
    }
}
