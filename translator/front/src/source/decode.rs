//! Source text from bytes.

use super::diagnostic::{Diagnostic, Fault, Kind};
use super::span::Span;
use super::text::Source;

impl Source {
    /// Source from UTF-8 or UTF-16, with or without a byte-order mark, from marked UTF-32, or from Windows-1252.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Box<Diagnostic>> {
        // APL text holds no NUL, so more than a stray one marks UTF-16, and their side gives the byte order.
        let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let decoded = match bytes {
            [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
            [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
            _ if zeros(0).max(zeros(1)) <= bytes.len() / 16 && std::str::from_utf8(bytes).is_ok() => {
                Ok(String::from_utf8_lossy(bytes).into())
            }
            _ if zeros(1) > zeros(0) => utf16(bytes, u16::from_le_bytes),
            _ if zeros(0) > 0 => utf16(bytes, u16::from_be_bytes),
            // A file with a character that only UTF-8 explains is in that encoding, and damaged.
            _ if bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).all(may_be_windows_1252)
                && let Some(text) = bytes.iter().map(|&byte| windows_1252(byte)).collect() =>
            {
                Ok(text)
            }
            _ => std::str::from_utf8(bytes).map(String::from).map_err(|error| {
                (String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into_owned(), error.valid_up_to())
            }),
        };
        decoded.map(|text| Self::new(name, &text)).map_err(|(readable, offset)| {
            let source = Self::new(name, &readable);
            let column = source.lines.last().map_or(0, |line| line.chars().count()) as u32 + 1;
            let span = Span::at(source.lines.len() as u32, column);
            let message = format!(
                "the byte at offset {offset} is not valid in the encoding of the text around it; save the file as UTF-8"
            );
            Fault::new(Kind::Translation, message, span).in_source(&source).into()
        })
    }
}

/// The text, or the readable start of it and the offset of the first bad byte.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, (String, usize)> {
    let (mut text, mut offset) = (String::new(), 0);
    for decoded in char::decode_utf16(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]))) {
        let Ok(character) = decoded else { break };
        text.push(character);
        offset += 2 * character.len_utf16();
    }
    if offset == bytes.len() { Ok(text) } else { Err((text, offset)) }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, (String, usize)> {
    let text: String = bytes.as_chunks().0.iter().map_while(|&four| char::from_u32(unit(four))).collect();
    let offset = 4 * text.chars().count();
    if offset == bytes.len() { Ok(text) } else { Err((text, offset)) }
}

/// Whether UTF-8's bytes for `character` also occur in Windows-1252 text, as `×¯` or a last letter and a quote do.
fn may_be_windows_1252(character: char) -> bool {
    let is_mark = |&byte: &u8| windows_1252(byte).is_some_and(|mark| "¯¨‘’“”«»…–—®™\u{a0}".contains(mark));
    match character.encode_utf8(&mut [0; 4]).as_bytes() {
        [0xc2..=0xc5 | 0xe2, ..] => false,
        bytes => bytes[1..].iter().all(is_mark),
    }
}

fn windows_1252(byte: u8) -> Option<char> {
    const FROM_128: &str = "€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";
    match byte {
        128..160 => FROM_128.chars().nth(usize::from(byte - 128)).filter(|&character| character != ' '),
        _ => Some(byte.into()),
    }
}
