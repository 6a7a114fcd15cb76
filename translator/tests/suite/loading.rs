//! Files and folders as people keep them, and the ways to run them.

use crate::support::{apl2rs, command, printed};
use std::fs;

fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    }
    folder
}

fn path(folder: &tempfile::TempDir, name: &str) -> String {
    folder.path().join(name).to_str().unwrap().into()
}

#[test]
fn definitions_load_in_any_order() {
    let files = folder(&[
        ("app/a.aplf", "a←-∘b"),
        ("app/b.aplf", "r←b w\nr←w+⎕IO"),
        ("app/early/n.apln", ":Require file://../../far.apln\n:Namespace n\nk←#.z.twice ##.far.three\n:EndNamespace"),
        ("app/z.apln", ":Namespace z\ntwice←{#.zz.two×⍵}\n:EndNamespace"),
        ("app/zz.apln", ":Namespace zz\ntwo←2\n:EndNamespace"),
        ("far.apln", ":Namespace far\nthree←3\n:EndNamespace"),
    ]);
    assert_eq!(printed(&["run", &path(&files, "app"), "-e", "a early.n.k"], ""), "¯7\n");
    assert!(apl2rs(&["run", &path(&files, "app")], "").stderr.contains("nothing to run"));
    fs::remove_file(path(&files, "far.apln")).unwrap();
    assert!(apl2rs(&["check", &path(&files, "app")], "").stderr.contains("far.apln"));
}

#[test]
fn plain_text_arrays_are_read_as_they_are() {
    let files = folder(&[
        ("app/⎕ML.apla", "3"),
        ("app/lines.vec.apla", "x\n\nit's `i ⍝ {\n"),
        ("app/none.vec.apla", ""),
        ("app/grid.mat.apla", "a\r\nbcd\r\n"),
        ("app/feeds-1.LF.apla", "a\nb\n"),
        ("app/returns.CR.apla", "a\nb\n"),
    ]);
    let shown = "(≢¨lines),(≢none),(⍴grid),⎕UCS feeds,returns";
    assert_eq!(printed(&["run", &path(&files, "app"), "-e", shown], ""), "1 0 11 0 2 3 97 10 98 97 13 98\n");
}

#[test]
fn a_folder_takes_its_settings_before_its_subfolders_are_made() {
    let files = folder(&[
        ("app/quadVars.apln", ":Namespace quadVars\n##.(⎕IO ⎕PP)←0 3\n:EndNamespace"),
        ("app/inner/thirds.apla", "⍕(⍳2)÷3"),
    ]);
    assert_eq!(printed(&["run", &path(&files, "app"), "-e", "inner.thirds"], ""), "0 0.333\n");
}

#[test]
fn a_dyalog_file_starts_with_a_statement_or_a_header() {
    for (text, is_header) in
        [("⎕IO←0\n⍳3", false), ("n←10\nn", false), ("f←{⍵}\nf 1", false), ("r←Other w;t\nr←w", true)]
    {
        let files = folder(&[("day.dyalog", text)]);
        assert_eq!(printed(&[&path(&files, "day.dyalog")], "").contains("pub fn other"), is_header, "{text}");
    }
}

#[test]
fn a_workspace_is_source_beside_the_program_or_on_the_path() {
    let files = folder(&[
        ("main.apl", "'double'⎕CY'near'\n⎕CY'far'\ndouble Add 1\n⎕NC'unused'"),
        ("near.apl", "double←2∘×\nunused←1"),
        ("shelf/far/Add.aplf", "r←Add w\nr←w+step"),
        ("shelf/far/step.apla", "10"),
        ("loop.apl", "⎕CY'loop'"),
    ]);
    let output = command().args(["run", &path(&files, "main.apl")]).env("APL2RS_PATH", path(&files, "shelf")).output();
    assert_eq!(output.unwrap().stdout, b"22\n0\n");
    assert!(apl2rs(&["check", &path(&files, "main.apl")], "").stderr.contains("APL2RS_PATH"));
    assert!(apl2rs(&["check", &path(&files, "loop.apl")], "").stderr.contains("LIMIT ERROR"));
}

#[cfg(unix)]
#[test]
fn a_script_runs_with_its_own_arguments() {
    let files = folder(&[("script", "#!/usr/bin/env apl2rs\n1\n⎕←⌽⎕ARGS\n)off\n⎕←2")]);
    let script = path(&files, "script");
    assert!(printed(&[&script], "").contains("pub fn run"));
    fs::set_permissions(&script, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    assert_eq!(printed(&[&script, "--help", "-e"], "").trim(), "-e  --help");
    assert_eq!(printed(&["run", "--io", "0", &script, "--strict"], "").trim(), "--strict");
}

#[test]
fn options_give_the_first_settings() {
    assert_eq!(printed(&["run", "--io", "0", "--ml", "3", "-e", "(↑⍳3),⍎'⊃⍳',⍕2"], ""), "0 0 1\n");
    let unset = apl2rs(&["run", "--ml", "none", "-e", "2↑⍳3 ⋄ {⎕ML←1 ⋄ ⊃⍵}4 5 ⋄ ⊃4 5"], "");
    assert_eq!((&*unset.stdout, unset.stderr.starts_with("EVOLUTION ERROR")), ("1 2\n4\n", true));
}

#[test]
fn quad_evaluates_a_line_of_input() {
    assert_eq!(printed(&["run", "-e", "k←3 ⋄ 1+⎕"], "k×2\n").lines().last(), Some("7"));
}
