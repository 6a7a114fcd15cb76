//! Runs the small programs in `cases/`, each compiled, compiled without the optimiser, and as text for the evaluator.
//!
//! A case is `--- title`, the program, `==>`, and what it prints, apart from the widths of gaps. A line that starts with
//! `!` is the start of the error that it ends with.

use apl_translator::{Options, Source, module_text};
use std::fs;
use std::path::Path;
use std::process::Command;

struct Case {
    title: String,
    code: String,
    printed: String,
}

fn cases() -> Vec<Case> {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/cases")).unwrap();
    let text: String = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let case = |text: &str| {
        let (title, (code, printed)) =
            text.split_once('\n').map(|(title, rest)| (title, rest.split_once("==>").unwrap())).unwrap();
        Case { title: title.into(), code: code.into(), printed: printed.into() }
    };
    format!("\n{text}").split("\n--- ").skip(1).map(case).collect()
}

fn agrees(found: &str, wanted: &str) -> bool {
    let lines = |text: &str| {
        let lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>()
    };
    let (found, wanted) = (lines(found), lines(wanted));
    found.len() == wanted.len()
        && found
            .iter()
            .zip(&wanted)
            .all(|(found, wanted)| found == wanted || (wanted.starts_with('!') && found.starts_with(wanted)))
}

#[test]
fn each_case_prints_the_same_in_every_way() {
    let (cases, mut sources, mut modules, mut runs) = (cases(), Vec::new(), String::new(), String::new());
    for (number, case) in cases.iter().enumerate() {
        for optimise in [true, false] {
            let (name, mut options) = (format!("case_{number}_{optimise}"), Options::default());
            options.optimise = optimise;
            let module = module_text(&Source::new("case", &case.code), &options);
            sources.push((
                format!("{name}.rs"),
                module.unwrap_or_else(|errors| panic!("{}: {}", case.title, errors[0])).code,
            ));
            modules += &format!("mod {name};");
            runs += &format!("{name}::run,");
        }
        runs += &format!("|| apl_runtime::rt::Session::default().enter({:?}),", case.code);
    }
    let main = format!(
        "{modules} const RUNS: &[fn() -> apl_runtime::Result<()>] = &[{runs}];
         fn main() {{
             let outcome = RUNS[std::env::args().nth(1).unwrap().parse::<usize>().unwrap()]();
             outcome.unwrap_or_else(|error| println!(\"!{{}}: {{}}\", error.kind(), error.message()));
         }}"
    );
    sources.push(("main.rs".into(), main));
    let program = crate::support::program::build("programs", &sources);
    let ways = cases.iter().flat_map(|case| ["compiled", "unoptimised", "evaluated"].map(|way| (case, way)));
    let failure = |(number, (case, way)): (usize, (&Case, _))| {
        let folder = tempfile::tempdir().unwrap();
        let output = Command::new(&program).arg(number.to_string()).current_dir(&folder).output().unwrap();
        let found = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        (!agrees(&found, &case.printed)).then(|| format!("--- {}, {way}\n{found}", case.title))
    };
    let failures: Vec<_> = ways.enumerate().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.concat());
}
