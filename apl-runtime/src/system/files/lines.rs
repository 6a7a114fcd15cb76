//! Lines, and the characters that end them.

use crate::array::{text_array, text_of};
use crate::base::memory::{self, push_str};
use crate::{Array, Error, Result};

/// The first three are those that a file can be said to use.
const ENDS: [char; 7] = ['\n', '\r', '\u{85}', '\u{b}', '\u{c}', '\u{2028}', '\u{2029}'];
pub(in crate::system) const NATIVE_END: &str = if cfg!(windows) { "\r\n" } else { "\n" };

pub(in crate::system) fn is_end(character: char) -> bool {
    !(' '..'\u{85}').contains(&character) && ENDS.contains(&character)
}

/// The length of the line end that `text` starts with, or 0.
pub(in crate::system) fn end_length(text: &str) -> usize {
    if text.starts_with("\r\n") {
        2
    } else {
        text.chars().next().filter(|&first| is_end(first)).map_or(0, char::len_utf8)
    }
}

/// Each line, with the line end after it. The last has none, and may be empty.
pub(in crate::system) fn lines(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some(at) = text.find(is_end) else { return Some((text, "")) };
        let (end, after) = text[at..].split_at(end_length(&text[at..]));
        rest = Some(after);
        Some((&text[..at], end))
    })
}

/// The first line end that a file could be said to use.
pub(in crate::system) fn first_end(text: &str) -> &str {
    lines(text).map(|line| line.1).find(|end| end.starts_with(&ENDS[..3])).unwrap_or_default()
}

/// `text` with `end` for each of its line ends.
pub(in crate::system) fn with_ends(text: String, end: &str) -> Result<String> {
    if lines(&text).all(|line| line.1 == end || line.1.is_empty()) {
        return Ok(text);
    }
    joined(lines(&text).map(|line| Ok(line.0)), end)
}

pub(in crate::system) fn joined<T: AsRef<str>>(
    parts: impl Iterator<Item = Result<T>>,
    separator: &str,
) -> Result<String> {
    let mut text = String::new();
    for (index, part) in parts.enumerate() {
        push_str(&mut text, if index > 0 { separator } else { "" })?;
        push_str(&mut text, part?.as_ref())?;
    }
    Ok(text)
}

/// The items of `lines`, or its rows without their trailing blanks, each followed by `end`.
pub(in crate::system) fn document(lines: &Array, end: &str) -> Result<String> {
    // Empty rows take no room until each has its line end.
    memory::require_addressable(lines.tally())?;
    let line = |at: usize| match *lines.shape() {
        [_, width] => text_of(&lines.cell(&[width], at)?, "a line").map(|row| row.trim_end_matches(' ').into()),
        _ if lines.item(at).rank() > 1 => Err(Error::domain("a line must be a character vector")),
        _ => text_of(&lines.item(at), "a line"),
    };
    joined((0..lines.tally()).map(line).chain([Ok(String::new())]), end)
}

/// The lines of `text` as a vector, without an empty one after the last line end.
pub(in crate::system) fn line_vectors(text: &str) -> Result<Array> {
    let lines = memory::try_collect(lines(text).filter(|line| *line != ("", "")).map(|line| text_array(line.0)))?;
    Ok(Array::strand(["".into()]).derive(&[lines.len()], lines))
}

/// The line end that some code points name.
pub(in crate::system) fn chosen_end(points: Option<&Array>) -> Result<&'static str> {
    Ok(match points.map(|points| points.to_ints("a line end")).transpose()?.as_deref() {
        None | Some([]) => NATIVE_END,
        Some([10]) => "\n",
        Some([13, 10]) => "\r\n",
        Some([13]) => "\r",
        Some([133]) => "\u{85}",
        _ => return Err(Error::domain("a line end must be 10, 13, 13 10 or 133")),
    })
}
