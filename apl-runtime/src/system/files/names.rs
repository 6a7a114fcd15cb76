//! Between the names of files and APL's text. On Unix a name is any bytes, and text must be able to stand for each.

use std::ffi::OsStr;
use std::path::PathBuf;

/// A byte that is not part of UTF-8 is the character of private use that is so far after it.
#[cfg(unix)]
const STRAY: u32 = 0x10_fe00;

#[cfg(unix)]
fn stray_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(STRAY)?).ok().filter(|byte| !byte.is_ascii())
}

#[cfg(unix)]
pub(in crate::system) fn path_of(name: &str) -> PathBuf {
    let mut bytes = Vec::with_capacity(name.len());
    for character in name.chars() {
        match stray_byte(character) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

/// The text for which [`path_of`] gives `path`.
#[cfg(unix)]
pub(super) fn path_text(path: impl AsRef<OsStr>) -> String {
    let (mut text, stray) = (String::new(), |byte: u8| char::from_u32(STRAY + u32::from(byte)));
    for chunk in path.as_ref().as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            match stray_byte(character) {
                Some(_) => text.extend(character.encode_utf8(&mut [0; 4]).bytes().filter_map(stray)),
                None => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().copied().filter_map(stray));
    }
    text
}

#[cfg(not(unix))]
pub(in crate::system) fn path_of(name: &str) -> PathBuf {
    name.into()
}

#[cfg(not(unix))]
pub(super) fn path_text(path: impl AsRef<OsStr>) -> String {
    path.as_ref().to_string_lossy().into_owned()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::ffi::OsStrExt;

    #[test]
    fn every_name_has_a_text() {
        for bytes in [&b"a\xe9"[..], b"\xff\xc3/\x80", "é⍳\u{10fee9}\u{10fe41}".as_bytes()] {
            assert_eq!(path_of(&path_text(OsStr::from_bytes(bytes))).as_os_str().as_bytes(), bytes);
        }
        assert_eq!(path_text("é⍳"), "é⍳");
    }
}
