//! Mistakes that must stop `cargo build`, one a file.

#[test]
#[ignore = "slow"]
fn mistakes_fail_the_build() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
