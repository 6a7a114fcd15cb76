//! The crates whose sources `apl2rs` carries, and their builds in the user's cache.

use crate::failure::Failure;
use crate::files::{failure, write_files};
use crate::report;
use crate::tools::{finish, no_toolchain};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Each file's path within its crate, and its text.
type Sources = &'static [(&'static str, &'static str)];

macro_rules! sources {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"))
    };
}

/// The runtime and the crates that it depends on, each with its folder.
const RUNTIME: &[(&str, Sources)] = &[
    ("", sources!("runtime")),
    ("encoding", sources!("encoding")),
    ("front", sources!("front")),
    ("language", sources!("language")),
];
const PROMPT: Sources = sources!("prompt");

/// These take long to optimise, and programs spend little time in them. Patterns run as machine code of their own.
const RUNTIME_WORKSPACE: &str = "
[workspace]

[profile.release.package]
apl-front.opt-level = 0
decnumber-sys.opt-level = 1
encoding_rs.opt-level = 1
jiff.opt-level = 0
pcre2-sys.opt-level = 0
";

fn write_crate(root: &Path, sources: Sources, more: &str) -> Result<(), Failure> {
    let manifest = sources.iter().find(|file| file.0 == "Cargo.toml").map_or("", |file| file.1);
    let manifest = manifest
        .replace("rust-version.workspace = true", concat!("rust-version = \"", env!("CARGO_PKG_RUST_VERSION"), "\""))
        .replace("version.workspace = true", concat!("version = \"", env!("CARGO_PKG_VERSION"), "\""))
        .replace("edition.workspace = true", "edition = \"2024\"")
        .replace("../translator/", "")
        + more;
    write_files(root, sources.iter().copied().chain([("Cargo.toml", manifest.as_str())]))
}

/// Writes the runtime as a crate that stands alone, with `more` added to its manifest.
pub fn write_runtime(root: &Path, more: &str) -> Result<(), Failure> {
    RUNTIME.iter().try_for_each(|&(folder, sources)| {
        write_crate(&root.join(folder), sources, if folder.is_empty() { more } else { "" })
    })
}

/// The folder of the built runtime's libraries. The linker leaves the evaluator out of a program that cannot reach it.
pub fn runtime() -> Result<PathBuf, Failure> {
    built("runtime", RUNTIME, &["--features=full,eval"], |root| write_runtime(root, RUNTIME_WORKSPACE))
}

pub fn prompt() -> Result<PathBuf, Failure> {
    built("prompt", PROMPT, &[], |root| {
        write_crate(root, PROMPT, "\n[workspace]\n\n[profile.release]\nopt-level = 0\n")
    })
}

/// Each pairing of sources and rustc has a folder of its own.
fn built(
    name: &str,
    sources: impl Hash,
    flags: &[&str],
    write: impl FnOnce(&Path) -> Result<(), Failure>,
) -> Result<PathBuf, Failure> {
    let mut hasher = DefaultHasher::new();
    (sources, Command::new("rustc").arg("-vV").output().map_err(no_toolchain)?.stdout).hash(&mut hasher);
    let root = cache_folder()?.join(format!("{name}-{:016x}", hasher.finish()));
    let marker = root.join("complete");
    fs::create_dir_all(&root).map_err(failure("create", &root))?;
    let lock = fs::File::create(root.join("lock")).and_then(|file| file.lock().map(|()| file));
    let _lock = lock.map_err(failure("lock", &root))?;
    if !marker.exists() {
        report::note(&format!("building the {name}, once, in {}", root.display()));
        write(&root)?;
        let mut cargo = Command::new("cargo");
        cargo.args(["build", "--release"]).args(flags).arg("--manifest-path").arg(root.join("Cargo.toml"));
        finish(cargo.env_remove("CARGO_BUILD_TARGET").arg("--target-dir").arg(root.join("target")))?;
        fs::write(&marker, "").map_err(failure("write", &marker))?;
    }
    Ok(root.join("target/release/deps"))
}

pub fn cache_folder() -> Result<PathBuf, Failure> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let base = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(".cache")));
    base.map(|base| base.join("apl2rs"))
        .ok_or_else(|| Failure::Environment("no cache folder: set XDG_CACHE_HOME".into()))
}
