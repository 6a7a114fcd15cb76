//! Runs the built `apl2rs`.

#![allow(dead_code, reason = "each test file uses a part")]

pub mod package;

use std::io::Write;
use std::process::{Command, Stdio};

pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_apl2rs"));
    command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")).env("NO_COLOR", "1");
    command
}

pub fn apl2rs(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut command = command();
    command.args(arguments);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// What a program that must succeed prints.
pub fn printed(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let outcome = apl2rs(arguments, input);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}
