//! Compiles a translated module with rustc, against a runtime that is built once into the user's cache.

use crate::failure::Failure;
use crate::files::{failure, replace};
use crate::report;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

/// The runtime's sources, by path within its crate.
const RUNTIME: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

pub const MAIN: &str = r#"mod program;

use std::io::Write;

fn main() {
    match program::run() {
        Ok(()) => {}
        // The reader, such as `head`, has all that it wants.
        Err(error) if error.kind() == apl_runtime::ErrorKind::StdoutClosed => {}
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "{error}");
            std::process::exit(1);
        }
    }
}
"#;

pub fn run<'a>(module: &str, arguments: impl Iterator<Item = &'a String>) -> Result<ExitCode, Failure> {
    let (_folder, executable) = compile(module)?;
    let status = Command::new(&executable).args(arguments).status().map_err(failure("run", &executable))?;
    let code = status.code().ok_or_else(|| Failure::Environment(format!("the program was stopped: {status}")))?;
    Ok(ExitCode::from(code as u8))
}

pub fn build(module: &str, destination: &Path) -> Result<(), Failure> {
    let (_folder, executable) = compile(module)?;
    replace(destination, |draft| fs::copy(&executable, draft).map(drop))
}

/// The executable, and the temporary folder that holds it.
fn compile(module: &str) -> Result<(tempfile::TempDir, PathBuf), Failure> {
    let libraries = runtime()?;
    let folder = tempfile::tempdir().map_err(failure("write in", &env::temp_dir()))?;
    write_files(folder.path(), [("main.rs", MAIN), ("program.rs", module)])?;
    let executable = folder.path().join("program").with_extension(env::consts::EXE_EXTENSION);
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "-Copt-level=3", "-Cstrip=symbols", "-Awarnings", "--extern=apl_runtime", "-L"]);
    rustc.arg(libraries.join("deps")).arg(folder.path().join("main.rs")).arg("-o").arg(&executable);
    finish(&mut rustc)?;
    Ok((folder, executable))
}

/// The folder of the built runtime. Each pairing of sources and rustc has its own.
fn runtime() -> Result<PathBuf, Failure> {
    let mut hasher = DefaultHasher::new();
    (RUNTIME, Command::new("rustc").arg("-vV").output().map_err(no_toolchain)?.stdout).hash(&mut hasher);
    let root = cache_folder()?.join(format!("runtime-{:016x}", hasher.finish()));
    let (built, marker) = (root.join("target/release"), root.join("complete"));
    fs::create_dir_all(&root).map_err(failure("create", &root))?;
    let lock = fs::File::create(root.join("lock")).and_then(|file| file.lock().map(|()| file));
    let _lock = lock.map_err(failure("lock", &root))?;
    if !marker.exists() {
        report::note(&format!("building the runtime, once, in {}", root.display()));
        write_runtime(&root, "\n[workspace]\n")?;
        let mut cargo = Command::new("cargo");
        cargo.args(["build", "--release", "--features=full", "--manifest-path"]).arg(root.join("Cargo.toml"));
        finish(cargo.env_remove("CARGO_BUILD_TARGET").arg("--target-dir").arg(root.join("target")))?;
        fs::write(&marker, "").map_err(failure("write", &marker))?;
    }
    Ok(built)
}

/// Writes the runtime as a crate that stands alone, with `more` added to its manifest.
pub fn write_runtime(root: &Path, more: &str) -> Result<(), Failure> {
    let manifest = RUNTIME
        .iter()
        .find(|file| file.0 == "Cargo.toml")
        .map_or("", |file| file.1)
        .replace("version.workspace = true", concat!("version = \"", env!("CARGO_PKG_VERSION"), "\""))
        .replace("edition.workspace = true", "edition = \"2024\"")
        + more;
    write_files(root, RUNTIME.iter().copied().chain([("Cargo.toml", manifest.as_str())]))
}

fn cache_folder() -> Result<PathBuf, Failure> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let base = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(".cache")));
    base.map(|base| base.join("apl2rs"))
        .ok_or_else(|| Failure::Environment("no cache folder: set XDG_CACHE_HOME".into()))
}

pub fn write_files<'a>(root: &Path, files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<(), Failure> {
    files.into_iter().try_for_each(|(name, text)| {
        let path = root.join(name);
        fs::create_dir_all(path.parent().unwrap_or(root))
            .and_then(|()| fs::write(&path, text))
            .map_err(failure("write", &path))
    })
}

fn finish(command: &mut Command) -> Result<(), Failure> {
    let status = command.stdin(std::process::Stdio::null()).status().map_err(no_toolchain)?;
    if status.success() {
        Ok(())
    } else {
        Err(Failure::Environment(format!("{} failed: {status}", command.get_program().display())))
    }
}

fn no_toolchain(error: std::io::Error) -> Failure {
    Failure::Environment(format!("`run` and `build` need a Rust toolchain, with rustc and cargo on PATH: {error}"))
}
