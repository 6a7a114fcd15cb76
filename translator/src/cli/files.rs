//! Reading sources and writing results.

use crate::failure::Failure;
use apl_translator::{LoadError, Source};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

pub fn failure(verb: &str, path: &Path) -> impl Fn(io::Error) -> Failure {
    move |error| Failure::Environment(format!("cannot {verb} {}: {error}", path.display()))
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        match error {
            LoadError::Undecodable(error) => Self::Apl(vec![*error]),
            other => Self::Environment(other.to_string()),
        }
    }
}

/// The source, and the files that it was read from.
pub fn read_source(path: &Path) -> Result<(Source, Vec<PathBuf>), Failure> {
    if path != Path::new("-") {
        return Ok(Source::load(Path::new(""), path)?);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map_err(failure("read", path))?;
    Ok((Source::decode("-", &bytes).map_err(|error| Failure::Apl(vec![*error]))?, vec![path.into()]))
}

pub fn expand_backticks(path: &Path) -> Result<(), Failure> {
    if path == Path::new("-") {
        return print(&apl_translator::expand_backticks(
            &io::read_to_string(io::stdin()).map_err(failure("read", path))?,
        ));
    }
    let text = std::fs::read_to_string(path).map_err(failure("read", path))?;
    let permissions = path.metadata().map_err(failure("read", path))?.permissions();
    replace(path, |draft| {
        std::fs::write(draft, apl_translator::expand_backticks(&text))?;
        std::fs::set_permissions(draft, permissions)
    })
}

/// Has `write` fill a draft beside `path`, then renames it, so that `path` is never half written.
pub fn replace(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), Failure> {
    let attempt = || {
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        if target.exists() && !target.is_file() {
            // Renaming over a device or a pipe would destroy it.
            return write(&target);
        }
        let folder = tempfile::tempdir_in(
            target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new(".")),
        )?;
        let draft = folder.path().join("draft");
        write(&draft)?;
        std::fs::rename(draft, target)
    };
    attempt().map_err(failure("write", path))
}

pub fn print(text: &str) -> Result<(), Failure> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(failure("write", Path::new("standard output"))(error))
        }
        _ => Ok(()),
    }
}

pub fn write_files<'a>(root: &Path, files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<(), Failure> {
    files.into_iter().try_for_each(|(name, text)| {
        let path = root.join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(root))
            .and_then(|()| std::fs::write(&path, text))
            .map_err(failure("write", &path))
    })
}
