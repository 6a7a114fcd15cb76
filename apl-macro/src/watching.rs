//! Has Cargo expand `include_apl!` again whenever its sources change.

use apl_translator::{LIBRARY_PATH, Source};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::path::{Path, PathBuf};
use syn::{Error, LitStr, Result};

/// The paths that the strings in a build script tell Cargo to watch.
fn watched(script: TokenStream) -> Vec<PathBuf> {
    let paths = script.into_iter().flat_map(|tree| match tree {
        TokenTree::Group(group) => watched(group.stream()),
        tree => {
            let text = syn::parse2::<LitStr>(tree.into()).map_or(String::new(), |text| text.value());
            let asked = text.lines().filter_map(|line| line.strip_prefix("cargo:")?.split_once("rerun-if-changed="));
            asked.map(|(_, path)| path.into()).collect()
        }
    });
    paths.collect()
}

/// Items that make the crate depend on `files`. Only a build script can see a folder gain a file, so each needs one.
pub fn dependencies(base: &Path, source: &Source, files: &[PathBuf], name: &LitStr) -> Result<TokenStream> {
    let script = || std::fs::read_to_string(base.join("build.rs")).ok()?.parse().ok();
    let watched = std::cell::LazyCell::new(|| script().map(watched).unwrap_or_default());
    let is_watched = |folder: &PathBuf| watched.iter().any(|path| base.join(folder).starts_with(base.join(path)));
    if let Some(folder) = source.folders().iter().find(|folder| !is_watched(folder)) {
        let line = format!("cargo::rerun-if-changed={}", folder.display());
        let message = format!(
            "Cargo would not see a new file in {folder:?}; give the crate a `build.rs` with `fn main() {{ println!({line:?}); }}`"
        );
        return Err(Error::new(name.span(), message));
    }
    let files = files.iter().map(|file| file.to_string_lossy());
    Ok(quote! {
        #(const _: &[u8] = ::core::include_bytes!(#files);)*
        const _: ::core::option::Option<&str> = ::core::option_env!(#LIBRARY_PATH);
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_must_be_watched() {
        let base = Path::new(env!("CARGO_MANIFEST_DIR"));
        let (source, files) = Source::load(base, "../examples/committed".as_ref()).unwrap();
        let error = dependencies(base, &source, &files, &syn::parse_quote!("")).unwrap_err();
        assert!(error.to_string().contains(r#"println!("cargo::rerun-if-changed=../examples/committed");"#));
    }

    #[test]
    fn only_a_line_that_is_code_counts() {
        let script = r#"fn main() { /* "cargo::rerun-if-changed=old" */ println!("cargo:rerun-if-changed=app"); }"#;
        assert_eq!(watched(script.parse().unwrap()), [Path::new("app")]);
    }
}
