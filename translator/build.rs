//! Lists the sources of the crates that `apl2rs` carries, so that `run`, `build` and `repl` need no checkout.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        return Ok(());
    }
    let folder = |name| PathBuf::from(env::var_os(name).expect("cargo sets this"));
    for name in ["runtime", "encoding", "front", "language", "prompt"] {
        let checked_out = if name == "runtime" { "../apl-runtime" } else { name };
        // A package holds copies of what the links in `carried` point to. A checkout may have been made without links.
        let (translator, linked) = (folder("CARGO_MANIFEST_DIR"), Path::new("carried").join(name));
        let table = match translator.join(&linked).join("src").is_dir() {
            true => table(&translator.join(linked), "manifest.toml"),
            false => table(&translator.join(checked_out), "Cargo.toml"),
        };
        fs::write(folder("OUT_DIR").join(name).with_extension("rs"), table?)?;
    }
    let has_links = folder("CARGO_MANIFEST_DIR").join("carried/runtime/src").is_dir();
    let lock = folder("CARGO_MANIFEST_DIR").join(if has_links { "carried/versions.lock" } else { "../Cargo.lock" });
    println!("cargo::rerun-if-changed={}", lock.display());
    fs::copy(lock, folder("OUT_DIR").join("Cargo.lock"))?;
    Ok(())
}

/// Rust for a slice of each file's path within the crate, and its text.
fn table(root: &Path, manifest: &str) -> io::Result<String> {
    println!("cargo::rerun-if-changed={}", root.display());
    let mut names = Vec::from_iter(root.join("build.rs").exists().then(|| "build.rs".into()));
    list(root, Path::new("src"), &mut names)?;
    names.sort();
    let mut table = format!("(\"Cargo.toml\", include_str!({:?})),", root.join(manifest));
    for name in names {
        let _ = writeln!(table, "({name:?}, include_str!({:?})),", root.join(&name));
    }
    Ok(format!("&[{table}]"))
}

fn list(root: &Path, folder: &Path, names: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let name = folder.join(entry?.file_name());
        if root.join(&name).is_dir() {
            list(root, &name, names)?;
        } else if name.extension().is_some_and(|extension| extension == "rs" || extension == "apl") {
            names.push(name);
        }
    }
    Ok(())
}
