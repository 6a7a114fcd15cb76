//! The text of the built-ins that are written in APL, and of the functions that `⎕CY 'dfns'` copies.

use std::ops::Range;
use std::sync::LazyLock;

const BUILT_INS: &str = include_str!("prelude.apl");
const LIBRARY: [&str; 5] = [
    include_str!("library/lists.apl"),
    include_str!("library/numbers.apl"),
    include_str!("library/big.apl"),
    include_str!("library/graphs.apl"),
    include_str!("library/showing.apl"),
];

static LINES: LazyLock<Vec<&str>> =
    LazyLock::new(|| [BUILT_INS].into_iter().chain(LIBRARY).flat_map(str::lines).collect());

/// The prelude's lines are numbered from above this, which no source reaches.
pub const BEFORE_FIRST_LINE: u32 = 1 << 30;

pub fn line(number: u32) -> Option<&'static str> {
    LINES.get(number.checked_sub(BEFORE_FIRST_LINE + 1)? as usize).copied()
}

/// Whether a workspace is `dfns`, wherever its author had that installed.
pub fn is_library(workspace: &str) -> bool {
    matches!(&*workspace.rsplit(['/', '\\']).next().unwrap_or(workspace).trim().to_lowercase(), "dfns" | "dfns.dws")
}

pub fn library_lines() -> Range<u32> {
    BEFORE_FIRST_LINE + 1 + BUILT_INS.lines().count() as u32..BEFORE_FIRST_LINE + 1 + LINES.len() as u32
}

/// After `⎕`, a name of the library is one that no program can spell, since it is in lower case.
fn start_of(name: &str) -> Option<usize> {
    let written = name.strip_prefix('⎕').filter(|rest| rest.starts_with(char::is_lowercase)).unwrap_or(name);
    LINES.iter().position(|line| line.strip_prefix(written).is_some_and(|rest| rest.starts_with('←')))
}

pub fn defines(name: &str) -> bool {
    name.starts_with('⎕') && start_of(name).is_some()
}

/// The lines that define `name`, and the number of the line before them.
pub fn definition(name: &str) -> Option<(String, u32)> {
    let start = start_of(name)?;
    let count = 1 + LINES[start + 1..].iter().take_while(|line| line.starts_with([' ', '}'])).count();
    Some((LINES[start..start + count].join("\n"), BEFORE_FIRST_LINE + start as u32))
}
