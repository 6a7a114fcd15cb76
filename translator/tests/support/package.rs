//! Builds generated modules with Cargo. It does not optimise them, which takes a fraction of the time of `apl2rs run`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Builds a program of `sources`, against a runtime that all the tests share, and gives its path.
pub fn build(name: &str, sources: &[(String, String)]) -> PathBuf {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages");
    let (package, workspace) = (root.join(name), Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    let manifest = format!(
        "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n[lints.rust]\nwarnings = \"allow\"\n\
         [dependencies]\napl-runtime = {{ path = {:?}, features = [\"full\", \"eval\"] }}\n\
         [profile.dev]\ndebug = false\nincremental = false\n[profile.dev.package.apl-runtime]\nopt-level = 1\n",
        workspace.join("apl-runtime")
    );
    fs::create_dir_all(package.join("src")).unwrap();
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
    fs::copy(workspace.join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    sources.iter().for_each(|(name, text)| fs::write(package.join("src").join(name), text).unwrap());
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--offline", "--target-dir"]).arg(root.join("target"));
    let output = cargo.current_dir(&package).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    root.join("target/debug").join(name)
}
