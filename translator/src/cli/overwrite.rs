//! Keeps a command from writing over what it reads.

use crate::failure::Failure;
use std::path::{Path, PathBuf};

/// Refuses an `output` that is one of `inputs`. No output stands for standard output, and `-` for standard input.
pub fn refuse(output: Option<&Path>, inputs: &[PathBuf]) -> Result<(), Failure> {
    let Some(written) = output.map_or_else(|| identity::of_stream(std::io::stdout()), identity::of_path) else {
        return Ok(());
    };
    for input in inputs {
        let is_stdin = input == Path::new("-");
        let read = if is_stdin { identity::of_stream(std::io::stdin()) } else { identity::of_path(input) };
        if read.is_some_and(|read| read == written) {
            let output = output.unwrap_or(Path::new("standard output")).display();
            let input = if is_stdin { "on standard input".into() } else { input.display().to_string() };
            return Err(Failure::Environment(format!("cannot write {output}: it is the source file {input}")));
        }
    }
    Ok(())
}

/// What all the names of one regular file share. A terminal or a pipe has none, since writing to it destroys nothing.
#[cfg(unix)]
mod identity {
    use std::fs::{File, Metadata};
    use std::os::{fd::AsFd, unix::fs::MetadataExt};

    pub fn of_path(path: &std::path::Path) -> Option<(u64, u64)> {
        of(path.metadata().ok()?)
    }

    pub fn of_stream(stream: impl AsFd) -> Option<(u64, u64)> {
        of(File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?)
    }

    fn of(file: Metadata) -> Option<(u64, u64)> {
        file.is_file().then(|| (file.dev(), file.ino()))
    }
}

/// This misses hard links, but outputs are renamed into place, which leaves a file's other names as they were.
#[cfg(not(unix))]
mod identity {
    use std::path::{Path, PathBuf};

    pub fn of_path(path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok().filter(|path| path.is_file())
    }

    pub fn of_stream<T>(_: T) -> Option<PathBuf> {
        None
    }
}
