//! The tests that count or limit memory. They have an allocator of their own, and each has a process to itself.

mod allocation;
mod allocator;
mod awkward;
#[path = "../suite/child.rs"]
mod child;
#[cfg(target_os = "linux")]
mod limit;

/// Runs `test`, which is all of the calling test, where no other can allocate meanwhile.
fn alone(test: fn()) {
    if child::role().is_some() {
        return test();
    }
    let output = child::command(&[], "alone").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
