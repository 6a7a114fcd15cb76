//! Builds generated modules against the runtime in `apl2rs`'s cache, without the time that it takes to optimise them.

use super::{cache, printed};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The options that give rustc the runtime.
static RUNTIME: LazyLock<Vec<String>> = LazyLock::new(|| {
    printed(&["run", "-e", "'the runtime is built'"], "");
    let mut folders = fs::read_dir(cache().join("apl2rs")).unwrap().map(|entry| entry.unwrap().path());
    let is_runtime = |folder: &PathBuf| folder.file_name().unwrap().to_string_lossy().starts_with("runtime-");
    let root = folders.find(is_runtime).unwrap();
    let linking: Vec<(String, PathBuf)> =
        serde_json::from_slice(&fs::read(root.join("linking.json")).unwrap()).unwrap();
    linking.iter().map(|(option, path)| format!("{option}{}", root.join(path).display())).collect()
});

/// Builds a program of `sources`, and gives its path.
pub fn build(name: &str, sources: &[(String, String)]) -> PathBuf {
    try_build(name, sources).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The same, or what rustc says.
pub fn try_build(name: &str, sources: &[(String, String)]) -> Result<PathBuf, String> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("programs").join(name);
    fs::create_dir_all(&folder).unwrap();
    sources.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "-Awarnings", "main.rs"]).args(&*RUNTIME);
    let output = rustc.current_dir(&folder).output().unwrap();
    output.status.success().then(|| folder.join("main")).ok_or_else(|| String::from_utf8_lossy(&output.stderr).into())
}
