//! The crates whose sources `apl2rs` carries, and their builds in the user's cache.

use crate::failure::Failure;
use crate::files::{failure, write_files};
use crate::library::{self, Linking};
use crate::report;
use crate::tools::output;
use std::ffi::OsString;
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
/// The versions of their dependencies that were tested. Cargo drops those that it does not need.
pub const LOCK_FILE: (&str, &str) = ("Cargo.lock", include_str!(concat!(env!("OUT_DIR"), "/Cargo.lock")));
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

/// What rustc is given to use the runtime. The linker leaves the evaluator out of a program that cannot reach it.
pub fn runtime() -> Result<Vec<OsString>, Failure> {
    built("runtime", RUNTIME, &["--features=full,eval"], |root| write_runtime(root, RUNTIME_WORKSPACE))
}

pub fn prompt() -> Result<Vec<OsString>, Failure> {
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
) -> Result<Vec<OsString>, Failure> {
    let (mut hasher, version) = (DefaultHasher::new(), output(Command::new("rustc").arg("-vV"))?);
    (sources, LOCK_FILE, &version).hash(&mut hasher);
    let root = cache_folder()?.join(format!("{name}-{:016x}", hasher.finish()));
    let record = root.join("linking.json");
    fs::create_dir_all(&root).map_err(failure("create", &root))?;
    let lock = fs::File::create(root.join("lock")).and_then(|file| file.lock().map(|()| file));
    let _lock = lock.map_err(failure("lock", &root))?;
    let recorded = fs::read(&record).ok().and_then(|text| serde_json::from_slice::<Linking>(&text).ok());
    let linking = match recorded.filter(|linking| linking.first().is_some_and(|own| root.join(&own.1).exists())) {
        Some(linking) => linking,
        None => {
            report::note(&format!("building the {name}, once, in {}", root.display()));
            write(&root)?;
            write_files(&root, [LOCK_FILE])?;
            let linking = library::build(&root, &format!("apl_{name}"), flags, &version)?;
            fs::write(&record, serde_json::json!(linking).to_string()).map_err(failure("write", &record))?;
            linking
        }
    };
    Ok(linking
        .into_iter()
        .map(|(option, path)| OsString::from_iter([option.as_ref(), root.join(path).as_os_str()]))
        .collect())
}

pub fn cache_folder() -> Result<PathBuf, Failure> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let base = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(".cache")));
    base.and_then(|base| std::path::absolute(base.join("apl2rs")).ok())
        .ok_or_else(|| Failure::Environment("no cache folder: set XDG_CACHE_HOME".into()))
}
