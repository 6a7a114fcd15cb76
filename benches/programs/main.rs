//! Times whole programs, as an APL programmer would first write them, beside the same algorithms in plain Rust.

#[path = "../common/mod.rs"]
mod common;
mod geometry;
mod graphs;
mod search;
mod tables;
mod text;

fn main() {
    common::Table::print(&["Rust"], |table| {
        for family in [text::run, graphs::run, tables::run, geometry::run, search::run] {
            family(table);
        }
    });
}
