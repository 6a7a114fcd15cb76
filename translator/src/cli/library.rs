//! Has Cargo build a library that plain rustc can link, whatever the user's configuration says.

use crate::failure::Failure;
use crate::tools::output;
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The start of each of rustc's options, and the path that ends it, taken from the crate's folder. The library is first.
pub type Linking = Vec<(String, PathBuf)>;

/// Builds the crate `name` in `root`. `version` is what `rustc -vV` says.
pub fn build(root: &Path, name: &str, flags: &[&str], version: &str) -> Result<Linking, Failure> {
    let (mut cargo, target) = (Command::new("cargo"), root.join("target"));
    cargo.args(["build", "--release", "--message-format=json-render-diagnostics"]).args(flags);
    cargo.args(version.lines().find_map(|line| line.strip_prefix("host: ")).map(|host| format!("--target={host}")));
    cargo.arg("--manifest-path").arg(root.join("Cargo.toml")).arg("--target-dir").arg(&target);
    cargo.env("CARGO_BUILD_BUILD_DIR", &target).envs([
        ("RUSTC", "rustc"),
        ("CARGO_ENCODED_RUSTFLAGS", ""),
        ("CARGO_PROFILE_RELEASE_PANIC", "unwind"),
        ("CARGO_PROFILE_RELEASE_LTO", "false"),
    ]);
    linking(&output(&mut cargo)?, root, name).ok_or_else(|| Failure::Environment(format!("cargo did not build {name}")))
}

/// Reads Cargo's messages, each a line of JSON.
fn linking(messages: &str, root: &Path, name: &str) -> Option<Linking> {
    let within = |path: &Path| path.strip_prefix(root).unwrap_or(path).to_owned();
    let (mut library, mut searched) = (None, BTreeSet::new());
    for message in messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()) {
        let texts = |key: &str| message[key].as_array().into_iter().flatten().filter_map(Value::as_str);
        for file in texts("filenames").map(Path::new).filter(|_| message["target"]["kind"][0] != "custom-build") {
            if message["target"]["name"] != name {
                searched.extend(file.parent().map(|folder| ("-Ldependency=".into(), within(folder))));
            } else if file.extension().is_some_and(|extension| extension == "rlib") {
                library = Some((format!("--extern={name}="), within(file)));
            }
        }
        for place in texts("linked_paths") {
            let (kind, path) = place.split_once('=').filter(|parts| !parts.0.contains('/')).unwrap_or(("all", place));
            searched.insert((format!("-L{kind}="), within(path.as_ref())));
        }
    }
    Some([library?].into_iter().chain(searched).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_system_library_is_searched_for_where_its_build_script_says() {
        let messages = r#"{"linked_paths":["native=/opt/pcre2/lib"]}
            {"target":{"name":"pcre2","kind":["lib"]},"filenames":["/cache/deps/libpcre2.rlib"]}
            {"target":{"name":"own","kind":["lib"]},"filenames":["/cache/libown.rlib","/cache/deps/libown.rmeta"]}"#;
        let found = super::linking(messages, "/cache".as_ref(), "own").unwrap();
        let options = Vec::from_iter(found.iter().map(|(option, path)| format!("{option}{}", path.display())));
        assert_eq!(options, ["--extern=own=libown.rlib", "-Ldependency=deps", "-Lnative=/opt/pcre2/lib"]);
    }
}
