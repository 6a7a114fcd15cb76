//! For the tests of each pass: a program's IR as text.

use super::passes::PASSES;
use crate::target::Target;
use apl_front::ir::{Program, Role, text};
use apl_front::options::Options;
use apl_front::source::Source;
use apl_front::{Declarations, read};

fn program_after(pass: &str, apl: &str, declarations: Option<&Declarations>) -> Program {
    let target = if declarations.is_some() { Target::Inline } else { Target::Module };
    let mut program = read(&Source::new("test", apl), &Options::default(), declarations).unwrap().program;
    let last = PASSES.iter().position(|known| known.name == pass).unwrap();
    PASSES[..=last].iter().for_each(|pass| pass.apply(&mut program, target));
    program
}

/// A macro's IR after `pass`. Nothing is known of its free names, except that `v` is a vector of numbers.
pub fn after(pass: &str, apl: &str) -> String {
    let declarations = Declarations { parameters: vec![("v".into(), "&[f64]".into())], ..Declarations::default() };
    let program = program_after(pass, apl, Some(&declarations));
    text(&program, &program.with_role(Role::Main), &|_| None)
}

/// A module's IR after `pass`.
pub fn module_after(pass: &str, apl: &str) -> String {
    let program = program_after(pass, apl, None);
    text(&program, &program.entries(), &|_| None)
}

/// Compares line by line, so that `expected` can be indented as the test is.
#[track_caller]
pub fn assert_ir(found: &str, expected: &str) {
    let indent = expected.lines().nth(1).map_or(0, |line| line.len() - line.trim_start().len());
    let lines: Vec<_> = expected.lines().skip(1).map(|line| line.get(indent..).unwrap_or_default()).collect();
    assert_eq!(found.trim_end(), lines.join("\n"), "\n{found}");
}
