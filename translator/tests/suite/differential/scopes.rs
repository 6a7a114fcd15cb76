//! Random programs of nested scopes, dops, namespaces and traps, run from the top level and through their exports.

use super::generate::seeded;
use crate::support::{printed, program};
use fastrand::Rng;
use std::process::Command;

const ARGUMENTS: [&str; 2] = ["3", "1 ¯2 5"];

/// In these forms `E` is an expression, `B` a dfn's body, and `D` one that may read `⍺`. The first few are all that a
/// function of pure arithmetic has, which the optimiser does most to.
const EXPRESSIONS: [&str; 14] = [
    "(E+E)",
    "(E-E)",
    "(E⌈E)",
    "({B}E)",
    "({B}E)",
    "(E{D}E)",
    "({B}¨E)",
    "({B}{⍺⍺ ⍺⍺ ⍵}E)",
    "({B}{k←⍺⍺ ⍵ ⋄ {k-⍵}⍵⍵ k}{B}E)",
    "(E{⍺⍺+⍵}E)",
    "({11::E ⋄ 2<⊃∊E:⎕SIGNAL 11 ⋄ B}E)",
    "({p←⎕NS⍬ ⋄ q←p.⎕NS⍬ ⋄ p.v←E ⋄ p.(v+v)-E}E)",
    "({p←(v:E) ⋄ p.v+←E ⋄ p.{v⌊⍵}E}E)",
    "({g←{B} ⋄ (g E)+g E}E)",
];
const ARITHMETIC: usize = 6;

struct Writer {
    rng: Rng,
    is_arithmetic: bool,
}

impl Writer {
    /// `names` are the arrays in scope, and the first is the top level's.
    fn expression(&mut self, depth: u32, names: &[String]) -> String {
        if depth == 0 || self.rng.u8(..6) == 0 {
            return self
                .rng
                .choice(names.iter().map(String::as_str).chain(["⍵", "2"]).collect::<Vec<_>>())
                .unwrap()
                .into();
        }
        let form = EXPRESSIONS[self.rng.usize(..if self.is_arithmetic { ARITHMETIC } else { EXPRESSIONS.len() })];
        let part = |letter| match letter {
            'E' => format!("({})", self.expression(depth - 1, names)),
            'B' => self.body(depth - 1, names, ""),
            'D' => self.body(depth - 1, names, "⍺-"),
            _ => String::from(letter),
        };
        form.chars().map(part).collect()
    }

    fn body(&mut self, depth: u32, names: &[String], start: &str) -> String {
        let (mut names, mut text) = (names.to_vec(), String::new());
        for _ in 0..self.rng.u8(..3) {
            let value = self.expression(depth.min(1), &names);
            text += &match self.rng.u8(..if self.is_arithmetic { 1 } else { 6 }) {
                1 => format!("total⌈←⊃∊{value} ⋄ "),
                2 if names.len() > 1 => format!("{}-←{value} ⋄ ", names[self.rng.usize(1..names.len())]),
                3 => format!("4<⊃∊{value}:{} ⋄ ", self.expression(0, &names)),
                // A name may hide one of an outer scope.
                _ => {
                    names.push(self.rng.choice(["a", "b", "c"]).unwrap().into());
                    format!("{}←{value} ⋄ ", names[names.len() - 1])
                }
            };
        }
        // A dfn that only gives back a name is never inlined, and nor is one around it.
        let start = if self.is_arithmetic && start.is_empty() { "⍵-" } else { start };
        text + start + &self.expression(depth, &names)
    }
}

/// Each function is called by `run()`, and then as a method. The top level's last line shows what `State` starts with.
fn assert_same(name: &str, stream: u64, count: usize) {
    let (mut writer, mut apl, mut calls) =
        (Writer { rng: seeded(stream), is_arithmetic: true }, String::new(), String::new());
    for at in 0..count {
        writer.is_arithmetic = at % 2 == 0;
        let names = [if writer.is_arithmetic { "fixed" } else { "total" }.into()];
        apl += &format!("f{at}←{{{}}}\nf{at} {}\n", writer.body(3, &names, ""), ARGUMENTS[at / 2 % 2]);
        calls += &format!("println!(\"f{at} {{}}\", state.f{at}([4, 0, -7]).unwrap());");
    }
    let apl = format!("total←0 ⋄ fixed←7\nraise←{{total⌈←⍵ ⋄ total}}\n{apl}'total',raise 0\n");
    let main = |module| {
        format!(
            "{module}::run().unwrap(); let mut state = {module}::State::new().unwrap(); \
             println!(\"total {{}}\", state.raise(0).unwrap()); {calls}"
        )
    };
    let files = [
        (
            "main.rs",
            format!("mod fast; mod plain; fn main() {{ {} println!(\"===\"); {} }}", main("fast"), main("plain")),
        ),
        ("fast.rs", printed(&["-"], &apl)),
        ("plain.rs", printed(&["--no-optimise", "-"], &apl)),
    ];
    let built = program::try_build(name, &files.map(|(name, text)| (name.into(), text)));
    let output = Command::new(built.unwrap_or_else(|errors| panic!("{apl}{errors}"))).output().unwrap();
    assert!(output.status.success(), "{apl}{}", String::from_utf8_lossy(&output.stderr));
    let shown = String::from_utf8(output.stdout).unwrap();
    let (fast, plain) = shown.split_once("===\n").unwrap();
    assert_eq!(fast, plain, "{apl}");
    let totals = Vec::from_iter(fast.lines().filter(|line| line.starts_with("total")));
    assert_eq!(totals[0], totals[1], "{apl}");
}

#[test]
fn a_few() {
    assert_same("few_scopes", 12, 12);
}

#[test]
#[ignore = "slow"]
fn many() {
    assert_same("many_scopes", 13, 60);
}
