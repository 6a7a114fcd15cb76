//! The text of the built-ins that are written in APL.

const TEXT: &str = include_str!("prelude.apl");

/// The prelude's lines are numbered from above this, which no source reaches.
pub const BEFORE_FIRST_LINE: u32 = 1 << 30;

pub fn line(number: u32) -> Option<&'static str> {
    TEXT.lines().nth(number.checked_sub(BEFORE_FIRST_LINE + 1)? as usize)
}

fn start_of(name: &str) -> Option<usize> {
    TEXT.lines().position(|line| line.strip_prefix(name).is_some_and(|rest| rest.starts_with('←')))
}

pub fn defines(name: &str) -> bool {
    name.starts_with('⎕') && start_of(name).is_some()
}

/// The lines that define `name`, and the number of the line before them.
pub fn definition(name: &str) -> Option<(String, u32)> {
    let start = start_of(name)?;
    let lines = TEXT.lines().skip(start).enumerate().take_while(|(at, line)| *at == 0 || line.starts_with([' ', '}']));
    Some((lines.map(|line| line.1).collect::<Vec<_>>().join("\n"), BEFORE_FIRST_LINE + start as u32))
}
