//! `apl2rs new`: a Cargo project around APL sources.

use crate::carried::{LOCK_FILE, write_runtime};
use crate::failure::Failure;
use crate::files::{failure, write_files};
use crate::native::MAIN;
use crate::report;
use apl_translator::{Options, Source};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const EXAMPLE: &str = "mean←+⌿÷≢\n'The mean is',mean 3 1 4 1 5\n";

/// The runtime is copied into the project, which then needs no checkout to build.
pub fn create(folder: &Path, sources: Option<&PathBuf>) -> Result<(), Failure> {
    if folder.exists() {
        return Err(Failure::Environment(format!("{} already exists", folder.display())));
    }
    let name = folder.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    if !name.starts_with(|c: char| c.is_ascii_alphabetic())
        || !name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
    {
        return Err(Failure::Environment(format!(
            "{name:?} cannot name a package: start with a letter, and use letters, digits, - and _"
        )));
    }
    let parent = folder.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let scratch = tempfile::tempdir_in(parent).map_err(failure("write in", parent))?;
    let draft = scratch.path().join(name);
    write_runtime(&draft.join("apl-runtime"), "")?;
    let program = match sources {
        Some(path) => copy_sources(path, &draft)?,
        None => write_files(&draft, [("src/program.apl", EXAMPLE)]).map(|()| "src/program.apl".into())?,
    };
    let (source, _) = Source::load(&draft, &program)?;
    let translation = apl_translator::module_text(&source, &Options::default()).map_err(Failure::Apl)?;
    let (module, evaluator) = (translation.code, if translation.evaluates { ", \"eval\"" } else { "" });
    let manifest = format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n[dependencies]\n\
         apl-runtime = {{ path = \"apl-runtime\", features = [\"full\"{evaluator}] }}\n"
    );
    let files =
        [("Cargo.toml", &*manifest), (".gitignore", "target/\n"), ("src/main.rs", MAIN), ("src/program.rs", &module)];
    write_files(&draft, files)?;
    fs::rename(draft, folder).map_err(failure("create", folder))?;
    if !is_in_a_workspace(folder) {
        write_files(folder, [("Cargo.toml", &*format!("{manifest}\n[workspace]\n")), LOCK_FILE])?;
    }
    report::note(&format!("made {name}; after an edit there, run: apl2rs {} -o src/program.rs", program.display()));
    Ok(())
}

/// Whether a workspace around the project counts it as a member. Any other must be told that it is not one.
fn is_in_a_workspace(project: &Path) -> bool {
    let root = |flags: &[&str]| {
        let mut cargo = Command::new("cargo");
        let found = cargo.arg("locate-project").args(flags).current_dir(project).output().ok()?;
        found.status.success().then_some(found.stdout)
    };
    root(&["--workspace"]).is_some_and(|workspace| Some(workspace) != root(&[]))
}

/// Copies the APL files at `path` into the project, and gives their place in it.
fn copy_sources(path: &Path, project: &Path) -> Result<PathBuf, Failure> {
    let place =
        if path.is_dir() { "src/apl".into() } else { Path::new("src").join(path.file_name().unwrap_or_default()) };
    for file in Source::load(Path::new(""), path)?.1 {
        let within = file.strip_prefix(path).ok().filter(|_| path.is_dir());
        let copy = project.join(within.map_or(place.clone(), |within| place.join(within)));
        fs::create_dir_all(copy.parent().unwrap_or(project))
            .and_then(|()| fs::copy(&file, &copy))
            .map_err(failure("copy", &file))?;
    }
    Ok(place)
}
