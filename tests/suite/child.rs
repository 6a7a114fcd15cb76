//! Runs a test again in a process of its own, for what would end or limit the whole process.

use std::process::Command;

const ROLE: &str = "APL_TEST_ROLE";

/// What `command` asked of this process, if it is such a child.
pub fn role() -> Option<String> {
    std::env::var(ROLE).ok()
}

/// A command that runs only the calling test, in which `role` gives `role`. `launcher` is put before it.
pub fn command(launcher: &[&str], role: &str) -> Command {
    let (program, thread) = (std::env::current_exe().unwrap(), std::thread::current());
    let test = [program.to_str().unwrap(), thread.name().unwrap(), "--exact", "--include-ignored", "--nocapture"];
    let words = [launcher, &test].concat();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).env(ROLE, role);
    command
}
