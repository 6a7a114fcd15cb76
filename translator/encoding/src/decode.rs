//! Bytes to text.

use crate::{Cause, Encoding, Endian, Error, MARK, Scheme};
use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of `bytes`, and its encoding.
///
/// As for `⎕NGET`, a byte-order mark decides; then the scheme that is `given`; and then the bytes. Those are UTF-8, or
/// Windows-1252 if nothing in them beyond ASCII is UTF-8. Whatever could be read in two ways is refused.
pub fn decode(bytes: Vec<u8>, given: Option<Scheme>) -> Result<(String, Encoding), Error> {
    let marked = marked(&bytes);
    let has_mark = marked.is_some();
    let scheme = match marked.or(given) {
        Some(scheme) => scheme,
        None if bytes.contains(&0) => {
            let offset = bytes.iter().take_while(|&&byte| byte != 0).count();
            return Err(Error::Unreadable { cause: Cause::Nul, offset, before: utf8(bytes, offset).0 });
        }
        None if !bytes.is_ascii() && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) => Scheme::Windows1252,
        None => Scheme::Utf8,
    };
    let length = bytes.len();
    let (mut text, offset) = match &scheme {
        Scheme::Utf8 => utf8(bytes, length),
        Scheme::Utf16(Endian::Little) => by_library(&bytes, UTF_16LE)?,
        Scheme::Utf16(Endian::Big) => by_library(&bytes, UTF_16BE)?,
        Scheme::Windows1252 => by_library(&bytes, WINDOWS_1252)?,
        Scheme::Utf32(Endian::Little) => by_units(&bytes, |unit| char::from_u32(u32::from_le_bytes(unit)))?,
        Scheme::Utf32(Endian::Big) => by_units(&bytes, |unit| char::from_u32(u32::from_be_bytes(unit)))?,
        Scheme::Ascii => by_units(&bytes, |[byte]| byte.is_ascii().then_some(byte.into()))?,
        Scheme::Table(table) => by_units(&bytes, |[byte]| table[usize::from(byte)])?,
    };
    text.drain(..if has_mark { MARK.len() } else { 0 });
    match offset == length {
        true => Ok((text, Encoding { scheme, has_mark })),
        false => Err(Error::Unreadable { cause: Cause::NotValid(scheme), offset, before: text }),
    }
}

fn marked(bytes: &[u8]) -> Option<Scheme> {
    // The library has no UTF-32, one of whose marks starts like one of UTF-16's.
    Some(match (bytes, encoding_rs::Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, ..], _) => Scheme::Utf32(Endian::Little),
        ([0, 0, 0xfe, 0xff, ..], _) => Scheme::Utf32(Endian::Big),
        (_, found) if found?.0 == UTF_8 => Scheme::Utf8,
        (_, found) => Scheme::Utf16(if found?.0 == UTF_16LE { Endian::Little } else { Endian::Big }),
    })
}

/// The text up to the first bad byte, and the number of bytes that it came from.
type Start = (String, usize);

/// Takes no new memory, and reads at `most` so many bytes.
fn utf8(mut bytes: Vec<u8>, most: usize) -> Start {
    let valid = encoding_rs::Encoding::utf8_valid_up_to(&bytes[..most]);
    bytes.truncate(valid);
    (String::from_utf8(bytes).expect("only valid bytes are left"), valid)
}

fn by_library(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Result<Start, Error> {
    let (mut decoder, mut text, mut offset) = (encoding.new_decoder_without_bom_handling(), String::new(), 0);
    loop {
        text.try_reserve_exact(bytes.len() - offset + 16)?;
        let (outcome, read) = decoder.decode_to_string_without_replacement(&bytes[offset..], &mut text, true);
        offset += read;
        match outcome {
            DecoderResult::OutputFull => {}
            DecoderResult::InputEmpty => return Ok((text, offset)),
            DecoderResult::Malformed(bad, after) => return Ok((text, offset - usize::from(bad + after))),
        }
    }
}

fn by_units<const N: usize>(bytes: &[u8], character: impl Fn([u8; N]) -> Option<char>) -> Result<Start, Error> {
    let (mut text, mut offset) = (String::new(), 0);
    for character in bytes.as_chunks().0.iter().map_while(|&unit| character(unit)) {
        text.try_reserve(character.len_utf8())?;
        text.push(character);
        offset += N;
    }
    Ok((text, offset))
}
