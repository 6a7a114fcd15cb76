//! Text that may be as large as a file, built without an abort.

use super::grow;
use crate::Result;

#[inline]
fn grow_text(text: &mut String, more: usize) -> Result<()> {
    // SAFETY: only the capacity changes.
    grow(unsafe { text.as_mut_vec() }, more)
}

pub(crate) fn push_str(text: &mut String, more: &str) -> Result<()> {
    grow_text(text, more.len()).map(|()| text.push_str(more))
}

pub(crate) fn push_chars(text: &mut String, mut more: impl Iterator<Item = char>) -> Result<()> {
    grow_text(text, more.size_hint().0)?;
    more.try_for_each(|char| grow_text(text, char.len_utf8()).map(|()| text.push(char)))
}
