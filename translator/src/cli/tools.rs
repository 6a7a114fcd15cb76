//! Running rustc and Cargo.

use crate::failure::Failure;
use std::process::{Command, Stdio};

/// What a command that must succeed prints. Its messages go to the user.
pub fn output(command: &mut Command) -> Result<String, Failure> {
    let output = command.stderr(Stdio::inherit()).output().map_err(|error| {
        Failure::Environment(format!(
            "`run`, `build` and `repl` need a Rust toolchain, with rustc and cargo on PATH: {error}"
        ))
    })?;
    if !output.status.success() {
        return Err(Failure::Environment(format!("{} failed: {}", command.get_program().display(), output.status)));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
