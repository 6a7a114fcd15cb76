//! Between bytes and text, for APL's source and its data alike, in the encodings that `⎕NGET` and `⎕NPUT` take.

mod decode;
mod encode;

pub use decode::decode;
pub use encode::encode;

use std::collections::TryReserveError;
use std::fmt;

const MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    Little,
    Big,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scheme {
    Utf8,
    Utf16(Endian),
    Utf32(Endian),
    Ascii,
    Windows1252,
    /// The character for each byte.
    Table(Box<[Option<char>; 256]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub scheme: Scheme,
    /// Whether the text starts with a byte-order mark.
    pub has_mark: bool,
}

impl Scheme {
    pub fn is_unicode(&self) -> bool {
        matches!(self, Self::Utf8 | Self::Utf16(_) | Self::Utf32(_))
    }
}

impl Encoding {
    pub const UTF8: Self = Self { scheme: Scheme::Utf8, has_mark: false };

    /// The encoding that `⎕NPUT` means by `name`, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_uppercase();
        let (base, has_mark) = match name.rsplit_once('-') {
            Some((base, "BOM")) => (base, Some(true)),
            Some((base, "NOBOM")) => (base, Some(false)),
            _ => (&*name, None),
        };
        let scheme = match base {
            "UTF-8" => Scheme::Utf8,
            "UTF-16" | "UTF-16LE" => Scheme::Utf16(Endian::Little),
            "UTF-16BE" => Scheme::Utf16(Endian::Big),
            "UTF-32" | "UTF-32LE" => Scheme::Utf32(Endian::Little),
            "UTF-32BE" => Scheme::Utf32(Endian::Big),
            "ASCII" => Scheme::Ascii,
            "WINDOWS-1252" | "ANSI" => Scheme::Windows1252,
            _ => return None,
        };
        Some(Self { has_mark: scheme.is_unicode() && has_mark.unwrap_or(scheme != Scheme::Utf8), scheme })
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16(Endian::Little) => "UTF-16LE",
            Self::Utf16(Endian::Big) => "UTF-16BE",
            Self::Utf32(Endian::Little) => "UTF-32LE",
            Self::Utf32(Endian::Big) => "UTF-32BE",
            Self::Ascii => "ASCII",
            Self::Windows1252 => "Windows-1252",
            Self::Table(_) => "the given table",
        })
    }
}

/// As `⎕NGET` names it.
impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.has_mark { "-BOM" } else { "-NOBOM" };
        write!(f, "{}{}", self.scheme, if self.scheme.is_unicode() { mark } else { "" })
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    /// The byte at `offset` cannot be read. `before` is the text up to there.
    Unreadable {
        cause: Cause,
        offset: usize,
        before: String,
    },
    Unwritable(char, Scheme),
    NoRoom,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Cause {
    NotValid(Scheme),
    /// A NUL, where nothing says what the encoding is.
    Nul,
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::NoRoom
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable { cause: Cause::NotValid(scheme), offset, .. } => {
                write!(f, "the byte at offset {offset} is not valid in {scheme}")
            }
            Self::Unreadable { cause: Cause::Nul, offset, .. } => {
                write!(f, "the byte at offset {offset} is NUL, so this may be UTF-16 or UTF-32 with no byte-order mark")
            }
            Self::Unwritable(character, scheme) => {
                write!(f, "`{}` cannot be written in {scheme}", character.escape_debug())
            }
            Self::NoRoom => f.write_str("there is no room for the text"),
        }
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(name: &str) -> Encoding {
        Encoding::named(name).unwrap()
    }

    fn refusal(bytes: &[u8], given: Option<&str>) -> (String, String) {
        match decode(bytes.into(), given.map(|name| named(name).scheme)).unwrap_err() {
            ref error @ Error::Unreadable { ref before, .. } => (error.to_string(), before.clone()),
            other => panic!("{other}"),
        }
    }

    #[test]
    fn each_encoding_reads_what_it_writes() {
        let long = "x←⍳3 ⍝ 😀 é\r\n".repeat(500);
        for base in ["UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"] {
            for (text, mark) in [(&*long, "BOM"), (&*long, "NOBOM"), ("", "BOM"), ("", "NOBOM")] {
                let encoding = named(&format!("{base}-{mark}"));
                // A mark counts for more than what is given.
                let given = if encoding.has_mark { Scheme::Ascii } else { encoding.scheme.clone() };
                assert_eq!(decode(encode(text, &encoding).unwrap(), Some(given)), Ok((text.into(), encoding)));
            }
        }
        let (text, encoding) = ("€“é” ".repeat(500), named("ansi"));
        assert_eq!(encode(&text, &encoding), Ok(b"\x80\x93\xe9\x94 ".repeat(500)));
        assert_eq!(decode(encode(&text, &encoding).unwrap(), None), Ok((text, encoding)));
    }

    #[test]
    fn bytes_that_do_not_decode_are_refused_with_their_cause() {
        let not_valid = |offset: usize, scheme: &str| format!("the byte at offset {offset} is not valid in {scheme}");
        assert_eq!(refusal(b"\xe9 \xc3\xa9", None), (not_valid(0, "UTF-8"), "".into()));
        assert_eq!(refusal(b"\xef\xbb\xbfa\xe9", None), (not_valid(4, "UTF-8"), "a".into()));
        assert_eq!(refusal(b"\xff\xfea\0\0\xd8b\0", None), (not_valid(4, "UTF-16LE"), "a".into()));
        assert_eq!(refusal(b"\xfe\xff\0a\0", None), (not_valid(4, "UTF-16BE"), "a".into()));
        assert_eq!(refusal(b"a\0\0\0b\0", Some("UTF-32")), (not_valid(4, "UTF-32LE"), "a".into()));
        assert_eq!(refusal(b"ab\x80", Some("ASCII")), (not_valid(2, "ASCII"), "ab".into()));
        assert!(refusal(b"a\0b\0", None).0.contains("offset 1 is NUL, so this may be UTF-16"));
    }

    #[test]
    fn a_character_that_an_encoding_lacks_is_named() {
        for name in ["ASCII", "Windows-1252"] {
            assert_eq!(encode("a⍳", &named(name)).unwrap_err().to_string(), format!("`⍳` cannot be written in {name}"));
        }
    }
}
