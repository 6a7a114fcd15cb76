//! The command line: what it prints, writes and exits with.

use crate::support::{apl2rs, command, printed};
use std::fs;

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
    assert_eq!(
        (&message["message"], &message["help"]),
        (&"`totl` has no value".into(), &"did you mean `total`?".into())
    );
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
    let mut check = command();
    assert!(
        check
            .args(["src/program.apl", "-o", "src/program.rs", "--check"])
            .current_dir(&project)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(apl2rs(&["new", project.to_str().unwrap()], "").status, Some(2));
    let around = folder.path().join("books");
    printed(&["new", around.to_str().unwrap(), concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/ledger")], "");
    assert!(around.join("src/apl/Text/Money.aplf").exists());
    assert!(fs::read_to_string(around.join("src/program.rs")).unwrap().contains("pub fn balance"));
    assert!(printed(&["completions", "bash"], "").contains("--no-optimise"));
}

#[test]
fn a_new_project_suits_the_workspace_around_it() {
    for members in ["", "\"crates/*\""] {
        let folder = tempfile::tempdir().unwrap();
        let project = folder.path().join("crates/demo");
        fs::create_dir(folder.path().join("crates")).unwrap();
        fs::write(folder.path().join("Cargo.toml"), format!("[workspace]\nmembers = [{members}]\n")).unwrap();
        printed(&["new", project.to_str().unwrap()], "");
        let mut cargo = std::process::Command::new("cargo");
        let read = cargo.args(["metadata", "--no-deps", "--format-version=1"]).current_dir(&project).output().unwrap();
        assert!(read.status.success(), "{}", String::from_utf8_lossy(&read.stderr));
        assert_eq!(project.join("Cargo.lock").exists(), members.is_empty());
    }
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

#[cfg(unix)]
#[test]
fn an_output_is_never_one_of_the_inputs() {
    const SOURCE: &str = "double←{2×⍵}\n";
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir_all(path("app/inner")).unwrap();
    let source = path("app/inner/a.apl");
    fs::write(&source, SOURCE).unwrap();
    fs::hard_link(&source, path("hard")).unwrap();
    std::os::unix::fs::symlink(&source, path("soft")).unwrap();
    std::os::unix::fs::symlink("app/inner", path("shortcut")).unwrap();
    let assert_refused = |command: &mut std::process::Command| {
        let output = command.current_dir(&folder).stdin(fs::File::open(&source).unwrap()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains("is the source file"), "{command:?}: {message}");
        assert_eq!(fs::read_to_string(&source).unwrap(), SOURCE);
    };
    for input in ["app/inner/a.apl", "soft", "app", "-"] {
        for output in [source.to_str().unwrap(), "./app/../app/inner/a.apl", "hard", "soft", "shortcut/a.apl"] {
            assert_refused(command().args([input, "-o", output]));
            assert_refused(command().args(["build", input, "-o", output]));
        }
        assert_refused(command().arg(input).stdout(fs::File::options().append(true).open(&source).unwrap()));
    }
    for _replacing in [false, true] {
        assert!(command().args(["app", "-o", "app/inner/a.rs"]).current_dir(&folder).status().unwrap().success());
    }
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let clean = "x←⍳3\n+/x\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{clean}");
    let mut variants: Vec<Vec<u8>> = ["\r\n", "\r", "\u{85}"].map(|end| clean.replace('\n', end).into()).into();
    variants.extend([marked.as_str().into(), clean.trim_end().into()]);
    variants.extend([utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)]);
    for variant in variants {
        assert_eq!(printed(&["-"], variant), printed(&["-"], clean));
    }
    let utf32 = marked.chars().flat_map(|character| u32::from(character).to_le_bytes());
    assert_eq!(printed(&["-"], Vec::from_iter(utf32)), printed(&["-"], clean));
    assert_eq!(printed(&["-"], b"'\x80',\xaf2\xd73"), printed(&["-"], "'€',¯2×3"));
    for unmarked in [utf16(clean, u16::to_le_bytes), utf16(clean, u16::to_be_bytes)] {
        assert!(apl2rs(&["-"], unmarked).stderr.contains("may be UTF-16 or UTF-32 with no byte-order mark"));
    }
    assert!(apl2rs(&["-"], b"\xc3\x97\xff").stderr.contains("offset 2"));
}

/// Each program under its heading, then what `check` says of it.
#[test]
fn messages() {
    let programs: [(&[&str], &str); 9] = [
        (&[], "total←+/1 2 3\ntotl\n1 2+3 4 5\nbad←'a'×2 ⋄ bad+1\nf←{⍵[9]}\nf 1 2 -3\nworse←nothing\nworse/worse"),
        (&[], "'open\nx←\"text\""),
        (&[], "⌽⍤-1⊢2 3 4 ⋄ 1 2 3+1 -2 3\n+/⍤1 2 3"),
        (&[], "f←{⍵>0:1 2,[1]'a'+1 ⋄ 0::0 ⋄ ÷0}\n∇r←G\nr←⍳3\nr←r[4]\n∇"),
        (&[], "⍝ fn f(x: &[f64]) -> String\nf←{+/1 2,⍵}"),
        (&[], "⍝ fn g(x: Matrix)\ng←{⍵}\n⍝ fn h(a: f64)\nh←{⍺+⍵}"),
        (&[], "n←0 ⋄ {n+←⍵}&1"),
        (&["--strict"], "√4\n{⍵:∧⍵ ⋄ -.×⍵}0\n1 ⎕LINK`i2\n⌽⍥1⊢⍎'1…2'"),
        (&["--message-format", "json"], "{⍵:1 2 -3×⍳4 ⋄ 0}1"),
    ];
    let report = |(options, program): &(&[&str], &str)| {
        let outcome = apl2rs(&[&["check", "-"], *options].concat(), program);
        format!("== {}\n{program}\n-- {:?}\n{}{}\n", options.join(" "), outcome.status, outcome.stdout, outcome.stderr)
    };
    insta::assert_snapshot!(programs.iter().map(report).collect::<String>());
}

#[test]
fn colour_follows_the_environment() {
    let has_colour = |variables: &[&str]| {
        let mut command = command();
        command.args(["run", "-e", "1+"]).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap().stderr.contains(&0x1b)
    };
    assert_eq!([&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(has_colour), [false, true, false]);
}

#[test]
fn without_a_toolchain_run_says_so() {
    let output = command().args(["run", "-e", "1"]).env("PATH", "").output().unwrap();
    assert!(
        output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("need a Rust toolchain")
    );
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    let trapped_loop = "∇F\n:Repeat\n:Trap 0 1000\n⎕←1\n:End\n:Until 0\n∇\nF";
    for program in ["{∇⎕←⍵}1", trapped_loop, "_←{∇⎕←⍵}&1 ⋄ {∇⎕←⍵}2"] {
        let output = command().args(["run", "-e", program]).stdout(closed_pipe()).output().unwrap();
        let complaints = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !complaints.contains("cannot write"), "{program}: {complaints}");
    }
}

#[test]
fn closed_standard_error_leaves_a_failure_its_status() {
    printed(&["run", "-e", "'the runtime is built'"], "");
    let status = |arguments: &[&str]| command().args(arguments).stderr(closed_pipe()).status().unwrap().code();
    assert_eq!(status(&["check", "missing.apl"]), Some(2));
    assert_eq!(status(&["run", "-e", "{∇⍞←⍵}1"]), Some(1));
}

fn closed_pipe() -> std::io::PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn threads_that_nothing_waits_for_print_their_results() {
    assert_eq!(printed(&["run", "--left-tack=hide", "-e", "÷&4 ⋄ ⊣&1 ⋄ ⊣5 ⋄ ⊢⊣5"], ""), "0\n0.25\n");
}

#[test]
fn large_literals_and_long_choices() {
    let rows: String = (0..3000).map(|n| format!("{n} ¯0.5 2J1 'a' 'bc'(1 2)(.5 1)⍬(id:{n})\n")).collect();
    let cases: String = (0..40).map(|n| format!(":Case {n}\nr←-{n}\n")).collect();
    let tests: String = (0..20).map(|n| format!(":ElseIf n<{n}\nr←{n} ⋄ :Return\n")).collect();
    let program = format!(
        "x←[{rows}]\n(⍴x),((⊃⌽,x).id),(8↑,¯1↑x)≡2999 ¯0.5 2J1 'a' 'bc'(1 2)(.5 1)⍬\n\
         ∇r←F n\n:Select n\n{cases}:Else\nr←1\n:End\n∇\n∇r←G n\n:If n=99\nr←0\n{tests}:End\nr←¯1\n∇\n\
         (F¨0 7 39 40),G¨3 18 50"
    );
    assert_eq!(printed(&["run", "-"], program), "3000 9 2999 1\n0 ¯7 ¯39 1 4 19 ¯1\n");
}

#[test]
fn a_long_formula_is_split_into_kernels_that_rustc_accepts() {
    let program = format!("x←⍳3 ⋄ +/{}x ⋄ ({}x>1)/x", "x+".repeat(130), "~".repeat(130));
    assert_eq!(printed(&["run", "-"], program), "786\n2 3\n");
}

#[test]
fn computed_text_runs_unless_that_is_turned_off() {
    const CODE: &str = "⍎⌽'3×2'";
    assert_eq!(printed(&["run", "-e", CODE], ""), "6\n");
    let refused = apl2rs(&["run", "--no-eval", "-e", CODE], "");
    assert!(refused.stderr.starts_with("NONCE ERROR") && refused.stderr.contains("`eval`"), "{}", refused.stderr);
    assert!(printed(&["explain", "-"], CODE).contains("evaluated: "));
    assert!(!printed(&["explain", "-"], "⍎'2×3'").contains("evaluated: "));
}
