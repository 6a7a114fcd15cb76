//! Between arrays and text that may be as large as a file, without an abort.

use super::{Array, Kind, Scalar, Slice};
use crate::base::memory::{collect, push_chars, push_str};
use crate::{Error, Result};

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
