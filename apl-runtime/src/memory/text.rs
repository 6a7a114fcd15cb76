//! Text that may be as large as a file, built without an abort.

use super::{collect, grow};
use crate::array::{Kind, Scalar, Slice};
use crate::{Array, Error, Result};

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

/// `text` as a character vector.
pub(crate) fn text_array(text: &str) -> Result<Array> {
    Ok(match text.is_ascii() {
        true => Array::copied_as(Kind::Char8, &[text.len()], Slice::Char8(bytemuck::cast_slice(text.as_bytes())))?,
        false => Array::vector(collect(text.chars().count(), text.chars())?),
    })
}

/// The characters of `array`, which `role` names in the DOMAIN ERROR.
pub(crate) fn text_of(array: &Array, role: &str) -> Result<String> {
    let mut text = String::new();
    match array.data() {
        Slice::Char8(items) => push_chars(&mut text, items.iter().map(|item| item.0.into()))?,
        _ => array.items().try_for_each(|item| match item.as_scalar() {
            Some(Scalar::Char(point)) => push_str(&mut text, point.for_text(role)?.encode_utf8(&mut [0; 4])),
            _ => Err(Error::domain(format!("{role} must be characters"))),
        })?,
    }
    Ok(text)
}
