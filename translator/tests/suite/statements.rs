//! Whole programs: what they print, and how they end.

use crate::support::{apl2rs, printed};
use std::fs;

#[test]
fn off_gives_its_status() {
    let outcome = apl2rs(&["run", "-e", "'before' ⋄ {⎕OFF ⍵+1}4 ⋄ 'after'"], "");
    assert_eq!((outcome.status, &*outcome.stdout), (Some(5), "before\n"));
}

#[test]
fn an_executed_assignment_is_shy() {
    assert_eq!(printed(&["run", "-e", "⍎'n←6' ⋄ ⊢⍎'n+←1' ⋄ n"], ""), "1\n7\n");
}

#[test]
fn a_folder_sets_system_variables_and_names_the_files_it_leaves_out() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("⎕IO.apla", "0"),
        ("⎕USING.apla", "3"),
        ("Shape.aplc", ":Class Shape\n:Field Public Shared sides←4\n:EndClass"),
        ("Home.mipage", ""),
        ("first.apla", "⍳2"),
        ("main.apl", "first,Shape.sides"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let outcome = apl2rs(&["run", folder.path().to_str().unwrap()], "");
    assert_eq!(outcome.stdout, "0 1 4\n");
    for part in ["a MiServer page is not supported", "Home.mipage", "setting `⎕USING` is not supported"] {
        assert!(outcome.stderr.contains(part), "{}", outcome.stderr);
    }
}

#[test]
fn the_ir_is_printed_with_its_facts() {
    assert_eq!(
        printed(&["-", "--emit", "ir"], "x←⍳3 ⋄ ⌽x"),
        "main run@0()\n  x%0: whole [3] 1…3 = ⍳(3)\n  show ⌽(x%0!)\n"
    );
}

#[test]
fn arithmetic_late_in_a_long_function_works_and_fails_in_place() {
    let guards: String = (1..=120).map(|at| format!("⍵={at}:'a' 'bc'\n")).collect();
    let outcome = apl2rs(&["run", "-"], format!("f←{{\n{guards}⍺÷⍵\n}}\n1 2 f 400\n1 f 0"));
    assert_eq!(outcome.stdout, "0.0025 0.005\n");
    assert!(outcome.stderr.contains("DOMAIN ERROR") && outcome.stderr.contains(":122"), "{}", outcome.stderr);
}
