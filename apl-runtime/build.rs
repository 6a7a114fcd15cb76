//! Writes the macro by which a generated module imports the runtime.
//!
//! It must compare versions as it expands, and so needs this one as a literal. A module of another version then imports
//! nothing, and rustc reports none of the names that it lacks.

use std::path::Path;
use std::{env, fs, io};

const IMPORT: &str = r#"
#[doc(hidden)]
#[macro_export]
macro_rules! import {
    ("VERSION", $($names:tt)*) => { #[allow(unused_imports)] use $crate::rt::{$($names)*}; };
    ($version:literal, $($names:tt)*) => {
        ::core::compile_error!(::core::concat!(
            "this module was generated for apl-runtime ", $version,
            ", but the runtime is VERSION: run `apl2rs` again, or update `apl-translator`, at version VERSION"
        ));
    };
}
"#;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = env::var_os("OUT_DIR").expect("cargo sets this");
    fs::write(Path::new(&folder).join("import.rs"), IMPORT.replace("VERSION", env!("CARGO_PKG_VERSION")))
}
