//! The command line: what it prints, writes and exits with.

mod support;

use std::fs;
use support::{apl2rs, printed};

#[test]
fn run_prints_what_is_not_shy() {
    assert_eq!(printed(&["run", "-e", "x←⍳3 ⋄ {r←⍵}x ⋄ ⊢{r←⍵}x ⋄ {}x ⋄ -+/x"], ""), "1 2 3\n¯6\n");
    assert_eq!(printed(&["run", "-"], "#!/usr/bin/env apl2rs\n1\n⎕←2"), "2\n");
}

#[test]
fn exit_statuses() {
    let failed = apl2rs(&["run", "-e", "1 2+⍳3"], "");
    assert!(failed.status == Some(1) && failed.stderr.contains("LENGTH ERROR"), "{}", failed.stderr);
    let mistaken = apl2rs(&["check", "-"], "1+\n");
    assert_eq!(mistaken.stderr, "SYNTAX ERROR: the function has no right argument\n --> -:1:2\n  | 1+\n  |  ^\n");
    assert_eq!(mistaken.status, Some(1));
    assert_eq!(apl2rs(&["check", "missing.apl"], "").status, Some(2));
    assert_eq!(apl2rs(&[], "").status, Some(2));
}

#[test]
fn a_mistake_that_a_guard_may_skip_is_a_warning() {
    let outcome = apl2rs(&["check", "-"], "{⍵:missing ⋄ 1}0");
    assert!(outcome.status == Some(0) && outcome.stderr.starts_with("warning: VALUE ERROR"), "{}", outcome.stderr);
}

#[test]
fn messages_as_json() {
    let outcome = apl2rs(&["check", "-", "--message-format", "json"], "total←1\ntotl+1");
    let message: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!((outcome.status, &message["name"], &message["line"]), (Some(1), &"VALUE ERROR".into(), &2.into()));
    assert_eq!(message["message"], "`totl` has no value; did you mean `total`?");
}

#[test]
fn backtick_prefixes() {
    assert_eq!(printed(&["fmt", "-"], "x`[2 2`r`i4 `` '`i' `, `r\r\n`'x"), "x←2 2⍴⍳4 ⋄ '`i' ⍝ `r\r\n⍕x");
    assert_eq!(printed(&["-"], "+/`i4"), printed(&["-"], "+/⍳4"));
}

#[test]
fn a_new_project_is_up_to_date_and_never_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    let project = folder.path().join("demo");
    printed(&["new", project.to_str().unwrap()], "");
    let mut check = std::process::Command::new(env!("CARGO_BIN_EXE_apl2rs"));
    assert!(
        check
            .args(["src/program.apl", "-o", "src/program.rs", "--check"])
            .current_dir(&project)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(apl2rs(&["new", project.to_str().unwrap()], "").status, Some(2));
    assert!(printed(&["completions", "bash"], "").contains("--no-optimise"));
}

#[test]
fn output_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    let out = path.to_str().unwrap();
    printed(&["-", "-o", out], "1+1");
    let module = fs::read_to_string(out).unwrap();
    assert_eq!(apl2rs(&["-", "-o", out], "(").status, Some(1));
    assert_eq!(fs::read_to_string(out).unwrap(), module);
    printed(&["-", "-o", out, "--check"], "1+1");
    assert_eq!(apl2rs(&["-", "-o", out, "--check"], "1+2").status, Some(1));
    printed(&["build", "-", "-o", out], "×/⍳4");
    assert_eq!(std::process::Command::new(out).output().unwrap().stdout, b"24\n");
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let clean = "x←⍳3\n+/x\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{clean}");
    let mut variants: Vec<Vec<u8>> = ["\r\n", "\r", "\u{85}"].map(|end| clean.replace('\n', end).into()).into();
    variants.extend([marked.as_str().into(), clean.trim_end().into()]);
    variants.extend(
        [&marked, clean].iter().flat_map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]),
    );
    for variant in variants {
        assert_eq!(printed(&["-"], variant), printed(&["-"], clean));
    }
    assert!(apl2rs(&["-"], b"1+\xff").stderr.contains("offset 2"));
}
