//! Compiles a translated module with rustc, against a runtime that is built once into the user's cache.

use crate::carried;
use crate::failure::Failure;
use crate::files::{failure, replace, write_files};
use crate::tools::output;
use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

const SESSION: &str = include_str!("session.rs.txt");

pub const MAIN: &str = r#"mod program;

use std::io::Write;

fn main() {
    apl_runtime::rt::own_process();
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
    let (_folder, executable) = compile(MAIN, module, &carried::runtime()?)?;
    wait_for(Command::new(&executable).args(arguments))
}

pub fn build(module: &str, destination: &Path) -> Result<(), Failure> {
    let (_folder, executable) = compile(MAIN, module, &carried::runtime()?)?;
    replace(destination, |draft| fs::copy(&executable, draft).map(drop))
}

/// Runs `module`, and then a prompt in its workspace. The executable is kept, so that the same one starts at once.
pub fn repl(module: &str) -> Result<ExitCode, Failure> {
    const MOST_KEPT: usize = 8;
    let (libraries, mut hasher) = ([carried::runtime()?, carried::prompt()?].concat(), DefaultHasher::new());
    (SESSION, module, &libraries).hash(&mut hasher);
    let (cache, name) = (carried::cache_folder()?, format!("{:016x}{}", hasher.finish(), env::consts::EXE_SUFFIX));
    let folder = cache.join("sessions");
    let kept = folder.join(name);
    if !kept.exists() {
        fs::create_dir_all(&folder).map_err(failure("create", &folder))?;
        forget_oldest(&folder, MOST_KEPT - 1);
        let (_folder, executable) = compile(SESSION, module, &libraries)?;
        replace(&kept, |draft| fs::copy(&executable, draft).map(drop))?;
    }
    let mut command = Command::new(&kept);
    command.env("APL2RS_HISTORY", cache.join("history"));
    // Ctrl-C must reach the prompt alone.
    #[cfg(unix)]
    return Err(failure("run", &kept)(std::os::unix::process::CommandExt::exec(&mut command)));
    #[cfg(not(unix))]
    wait_for(&mut command)
}

/// A file that cannot be removed only takes room.
fn forget_oldest(folder: &Path, kept: usize) {
    let dated = |entry: fs::DirEntry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()));
    let mut files: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(dated).collect();
    files.sort();
    files.iter().rev().skip(kept).for_each(|file| _ = fs::remove_file(&file.1));
}

fn wait_for(command: &mut Command) -> Result<ExitCode, Failure> {
    let status = command.status().map_err(failure("run", command.get_program().as_ref()))?;
    let code = status.code().ok_or_else(|| Failure::Environment(format!("the program was stopped: {status}")))?;
    Ok(ExitCode::from(code as u8))
}

/// The executable, and the temporary folder that holds it. `libraries` are options for rustc.
fn compile(main: &str, module: &str, libraries: &[OsString]) -> Result<(tempfile::TempDir, PathBuf), Failure> {
    let folder = tempfile::tempdir().map_err(failure("write in", &env::temp_dir()))?;
    write_files(folder.path(), [("main.rs", main), ("program.rs", module)])?;
    let executable = folder.path().join("program").with_extension(env::consts::EXE_EXTENSION);
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "-Copt-level=3", "-Cstrip=symbols", "-Awarnings"]);
    output(rustc.args(libraries).arg(folder.path().join("main.rs")).arg("-o").arg(&executable))?;
    Ok((folder, executable))
}
