//! Translation from a build script.

use apl_front::options::Options;
use apl_front::source::{Diagnostic, LIBRARY_PATH, Source};
use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

/// Why [`build`] failed. `Debug` shows the same text as `Display`, since that is what `main` prints.
pub struct BuildError(String);

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for BuildError {}

fn watch(path: &Path) -> Result<(), BuildError> {
    let text = path.to_str().filter(|text| !text.contains(['\n', '\r']));
    println!("cargo::rerun-if-changed={}", text.ok_or_else(|| BuildError(format!("Cargo cannot watch {path:?}")))?);
    Ok(())
}

/// Translates a file or Link folder to `NAME.rs` in `OUT_DIR`, and has Cargo run the script again when it changes.
///
/// `path` is taken from the crate's manifest, and `NAME` is its last part without the extension.
///
/// ```no_run
/// apl_translator::build("src/stats.apl", &Default::default())?;
/// # Ok::<(), apl_translator::BuildError>(())
/// ```
pub fn build(path: impl AsRef<Path>, options: &Options) -> Result<(), BuildError> {
    let path = path.as_ref();
    let folder = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .ok_or_else(|| BuildError(format!("{name} is not set; call this from a build script")))
    };
    let (base, out) = (folder("CARGO_MANIFEST_DIR")?, folder("OUT_DIR")?);
    let name = path.file_stem().ok_or_else(|| BuildError(format!("{path:?} cannot name a module")))?;
    watch(path)?;
    println!("cargo::rerun-if-env-changed={LIBRARY_PATH}");
    let (source, files) = Source::load(&base, path).map_err(|error| BuildError(error.to_string()))?;
    let mut others =
        source.folders().iter().chain(&files).filter(|other| !base.join(other).starts_with(base.join(path)));
    others.try_for_each(|other| watch(other))?;
    #[cfg(feature = "module")]
    let translation = crate::print::module_text(&source, options);
    #[cfg(not(feature = "module"))]
    let translation = crate::translate::module(&source, options, &quote::quote!(apl_runtime))
        .map(|done| done.map(|code| code.to_string()));
    let translation = translation.map_err(|errors| BuildError(Diagnostic::all(&errors)))?;
    Diagnostic::all(&translation.warnings).lines().for_each(|line| println!("cargo::warning={line}"));
    let [draft, target] = [".rs.draft", ".rs"].map(|ending| out.join([name, ending.as_ref()].join("".as_ref())));
    let written = fs::write(&draft, translation.code).and_then(|()| fs::rename(&draft, &target));
    written.map_err(|error| BuildError(format!("cannot write {}: {error}", target.display())))
}
