//! `apl2rs new`: a Cargo project around APL sources.

use crate::Failure;
use crate::files::failure;
use crate::native::{MAIN, write_files, write_runtime};
use apl_translator::{Options, Source};
use std::path::Path;

const PROGRAM: &str =
    "⍝ After an edit, run: apl2rs src/program.apl -o src/program.rs\nmean←+⌿÷≢\n'The mean is',mean 3 1 4 1 5\n";

/// The runtime is copied into the project, which then needs no checkout to build.
pub fn create(folder: &Path) -> Result<(), Failure> {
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
    let manifest = format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n[dependencies]\n\
         apl-runtime = {{ path = \"apl-runtime\", features = [\"full\"] }}\n"
    );
    let module = apl_translator::module_text(&Source::new("src/program.apl", PROGRAM), &Options::default())
        .map_err(Failure::Apl)?
        .code;
    let parent = folder.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let scratch = tempfile::tempdir_in(parent).map_err(failure("write in", parent))?;
    let draft = scratch.path().join(name);
    write_runtime(&draft.join("apl-runtime"), "")?;
    write_files(
        &draft,
        [
            ("Cargo.toml", &*manifest),
            (".gitignore", "target/\n"),
            ("src/main.rs", MAIN),
            ("src/program.apl", PROGRAM),
            ("src/program.rs", &module),
        ],
    )?;
    std::fs::rename(draft, folder).map_err(failure("create", folder))
}
