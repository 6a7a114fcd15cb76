//! Runs the built `apl2rs`.

pub mod program;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::UNIX_EPOCH;
use std::{env, fs};

const APL2RS: &str = env!("CARGO_BIN_EXE_apl2rs");

pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The level to which the runtime is optimised. Most programs here are so short that any would take longer than they do.
fn level() -> String {
    env::var("APL_TEST_OPT_LEVEL").unwrap_or("0".into())
}

/// A cache that holds only what this `apl2rs` has built.
fn cache() -> &'static Path {
    static CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
        let built = fs::metadata(APL2RS).unwrap().modified().unwrap().duration_since(UNIX_EPOCH).unwrap();
        let caches = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("caches-{}", level()));
        let own = caches.join(built.as_millis().to_string());
        if !own.exists() && caches.exists() {
            fs::remove_dir_all(caches).unwrap();
        }
        own
    });
    &CACHE
}

pub fn command() -> Command {
    let mut command = Command::new(APL2RS);
    command.env("XDG_CACHE_HOME", cache()).env("NO_COLOR", "1");
    command.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", level()).env("CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS", "true");
    // A user's configuration may say any of these, and none may reach the runtime's build.
    command.envs([
        ("CARGO_BUILD_TARGET", "thumbv6m-none-eabi"),
        ("CARGO_BUILD_BUILD_DIR", "/dev/null/build"),
        ("CARGO_PROFILE_RELEASE_PANIC", "abort"),
        ("CARGO_PROFILE_RELEASE_LTO", "fat"),
        ("RUSTFLAGS", "-Cpanic=abort"),
    ]);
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
