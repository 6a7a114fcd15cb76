//! Times short APL expressions beside plain Rust and `ndarray`.

#[path = "../common/mod.rs"]
mod common;
mod workloads;

fn main() {
    common::Table::print(&["Rust", "ndarray"], workloads::run);
}
