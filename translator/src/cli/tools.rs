//! Running rustc and Cargo.

use crate::failure::Failure;
use std::process::Command;

pub fn finish(command: &mut Command) -> Result<(), Failure> {
    let status = command.stdin(std::process::Stdio::null()).status().map_err(no_toolchain)?;
    if status.success() {
        Ok(())
    } else {
        Err(Failure::Environment(format!("{} failed: {status}", command.get_program().display())))
    }
}

pub fn no_toolchain(error: std::io::Error) -> Failure {
    Failure::Environment(format!(
        "`run`, `build` and `repl` need a Rust toolchain, with rustc and cargo on PATH: {error}"
    ))
}
