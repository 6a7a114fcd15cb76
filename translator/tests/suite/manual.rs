//! The examples in the manual and in `examples/` give the results that they show.

use crate::support::printed;
use apl_language::SystemName;
use apl_translator::{Options, Source, module_text};
use std::fs;
use std::path::Path;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// The example and result of a row such as ``| `+` | Plus | `1+2` | `3` |``.
fn example(row: &str) -> Option<(String, String)> {
    let (rest, result) = row.strip_suffix("` |")?.rsplit_once("` | `")?;
    let (_, code) = rest.rsplit_once(" | `")?;
    Some((code.replace("\\|", "|"), result.replace("\\|", "|")))
}

#[test]
fn language_reference() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/language.md")).unwrap();
    let examples: Vec<_> = page.lines().filter_map(example).collect();
    assert_eq!(examples.len(), page.lines().filter(|line| line.starts_with("| `")).count());
    let program: String = examples.iter().map(|(code, _)| format!("⎕←{{{code}}}⍬\n")).collect();
    let output = printed(&["run", "-"], program);
    assert_eq!(output.lines().count(), examples.len());
    for ((code, expected), line) in examples.iter().zip(output.lines()) {
        assert_eq!(line.trim(), expected, "{code}");
    }
}

#[test]
fn example_programs() {
    let files = fs::read_dir(Path::new(ROOT).join("examples")).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = files
        .filter(|path| {
            path.with_extension("out").exists() && path.extension().is_none_or(|extension| extension != "out")
        })
        .collect();
    assert!(!programs.is_empty());
    for program in programs {
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        assert_eq!(printed(&["run", program.to_str().unwrap()], ""), expected, "{}", program.display());
    }
}

#[test]
fn programs_with_output() {
    let page = ["docs/tour-apl.md", "docs/names.md", "docs/system.md"]
        .map(|page| fs::read_to_string(Path::new(ROOT).join(page)).unwrap())
        .concat();
    let blocks = |start| page.split(start).skip(1).filter_map(|rest| rest.split("```").next()).collect::<Vec<_>>();
    let (programs, outputs) = (blocks("```apl\n"), blocks("```output\n"));
    assert!(!programs.is_empty() && programs.len() == outputs.len());
    for (program, expected) in programs.into_iter().zip(outputs) {
        let outcome = crate::support::apl2rs(&["run", "-"], program);
        assert_eq!(if outcome.status == Some(0) { outcome.stdout } else { outcome.stderr }, expected);
    }
}

/// Whether the translator takes a system name or a control word for what it is.
fn is_supported(name: &str) -> bool {
    if name == "⎕CY" {
        return module_text(&Source::new("", "'gcd'⎕CY'dfns'"), &Options::default()).is_ok();
    }
    let Some(word) = name.strip_prefix(':') else {
        return matches!(name, "⎕THIS" | "⎕BASE") || !matches!(SystemName::spelled(name), SystemName::Unsupported(_));
    };
    let folder = tempfile::tempdir().unwrap();
    let line = match word {
        "Require" => ":Require file://main.apl",
        "Base" => ":Implements Constructor :Base",
        "EndDisposable" => ":Disposable x\n:EndDisposable",
        _ => name,
    };
    fs::write(folder.path().join("main.apl"), format!("∇f\n{line}\n∇")).unwrap();
    let faults = module_text(&Source::load(folder.path(), "main.apl".as_ref()).unwrap().0, &Options::default());
    let faults = faults.map_or_else(|errors| errors, |translation| translation.warnings);
    !faults.iter().any(|fault| fault.name == "NONCE ERROR" || fault.message.contains("guard"))
}

#[test]
fn the_table_of_system_names_is_the_translators() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/system.md")).unwrap();
    let mut listed = vec!["⎕ARGS".to_owned()];
    for row in page.lines().filter(|line| line.starts_with("| `⎕") || line.starts_with("| `:")) {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        assert_eq!(cells[2] == "Yes", cells[3].is_empty(), "{row}");
        for name in cells[1].split(' ').map(|name| name.trim_matches('`')) {
            assert_eq!(is_supported(name), cells[2] != "No", "{name}");
            listed.push(name.into());
        }
    }
    assert_eq!(Vec::from_iter(SystemName::spellings().into_iter().filter(|name| !listed.contains(name))), [""; 0]);
}
