//! Lists the runtime's sources for `apl2rs` to carry, so that `run` and `build` need no checkout.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        return Ok(());
    }
    let folder = |name| PathBuf::from(env::var_os(name).expect("cargo sets this"));
    let root = folder("CARGO_MANIFEST_DIR").join("../apl-runtime");
    println!("cargo::rerun-if-changed={}", root.display());
    let mut names = vec![PathBuf::from("Cargo.toml")];
    list(&root, Path::new("src"), &mut names)?;
    names.sort();
    let mut table = String::new();
    for name in names {
        let _ = writeln!(table, "({name:?}, include_str!({:?})),", root.join(&name));
    }
    fs::write(folder("OUT_DIR").join("runtime.rs"), format!("&[{table}]"))
}

fn list(root: &Path, folder: &Path, names: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let name = folder.join(entry?.file_name());
        if root.join(&name).is_dir() {
            list(root, &name, names)?;
        } else if name.extension().is_some_and(|extension| extension == "rs") {
            names.push(name);
        }
    }
    Ok(())
}
