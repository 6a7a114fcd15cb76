//! The encodings of text files.

use crate::{Array, Error, ErrorKind, Result, memory};

const MARK: char = '\u{feff}';
/// Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

#[derive(Clone, PartialEq)]
enum Scheme {
    Utf8,
    /// The bytes in a unit, and whether the lowest comes first.
    Wide(usize, bool),
    /// The character for each byte, and what the encoding is called.
    Table(Vec<Option<char>>, Array),
}

#[derive(Clone, PartialEq)]
pub(in crate::system) struct Encoding {
    scheme: Scheme,
    has_mark: bool,
}

fn untranslatable(message: String) -> Error {
    Error::new(ErrorKind::from_number(92), message)
}

/// Whether a character of UTF-8 may as well be Windows-1252: ASCII, or `×` or a letter with marks after it, as in `ß“`.
fn is_by_chance(character: char) -> bool {
    const MARKS: &[u8] = b"\x85\x91\x92\x93\x94\x96\x97\x99\xa0\xa8\xab\xae\xaf\xbb";
    let mut room = [0; 4];
    let (first, rest) = character.encode_utf8(&mut room).as_bytes().split_at(1);
    // These start Latin letters and common symbols.
    !matches!(first, [0xc2..=0xc5 | 0xe2]) && rest.iter().all(|byte| MARKS.contains(byte))
}

impl Scheme {
    fn windows() -> Self {
        let all = ('\0'..'\u{80}').chain(WINDOWS.chars()).chain('\u{a0}'..='\u{ff}');
        Self::Table(all.map(Some).collect(), "Windows-1252".into())
    }

    fn marked(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Some(Self::Utf8),
            [0xff, 0xfe, 0, 0, ..] => Some(Self::Wide(4, true)),
            [0, 0, 0xfe, 0xff, ..] => Some(Self::Wide(4, false)),
            [0xff, 0xfe, ..] => Some(Self::Wide(2, true)),
            [0xfe, 0xff, ..] => Some(Self::Wide(2, false)),
            _ => None,
        }
    }

    /// Text holds few NULs, so where they fall shows a wide encoding.
    fn guessed(bytes: &[u8]) -> Self {
        let sample = &bytes[..bytes.len().min(1 << 16)];
        let zeros = |width: usize, at: usize| sample.iter().skip(at).step_by(width).filter(|&&byte| byte == 0).count();
        let is_wide = |width: usize, high: usize, least: usize| {
            bytes.len().is_multiple_of(width) && zeros(width, high) > least.max(2 * zeros(width, width - 1 - high))
        };
        let is_full =
            |high: usize, next: usize| is_wide(4, high, sample.len() / 5) && zeros(4, next) > sample.len() / 8;
        match str::from_utf8(bytes) {
            _ if is_full(3, 2) => Self::Wide(4, true),
            _ if is_full(0, 1) => Self::Wide(4, false),
            _ if is_wide(2, 1, sample.len() / 16) => Self::Wide(2, true),
            _ if is_wide(2, 0, sample.len() / 16) => Self::Wide(2, false),
            // Beside a character that only UTF-8 explains, a bad byte is damage and not another encoding.
            Err(_) if bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).all(is_by_chance) => Self::windows(),
            _ => Self::Utf8,
        }
    }

    /// The text, or the offset of the first bad byte.
    fn decode(&self, bytes: Vec<u8>) -> Result<Result<String, usize>> {
        let (mut text, mut offset) = (String::new(), 0);
        let mut gather = |decoded: &mut dyn Iterator<Item = Option<(char, usize)>>| {
            memory::push_chars(
                &mut text,
                decoded.map_while(|each| each.inspect(|each| offset += each.1)).map(|each| each.0),
            )
        };
        match *self {
            Self::Utf8 => return Ok(String::from_utf8(bytes).map_err(|error| error.utf8_error().valid_up_to())),
            Self::Table(ref table, _) => gather(&mut bytes.iter().map(|&byte| Some((table[usize::from(byte)]?, 1))))?,
            Self::Wide(width, is_little) => {
                let place = |at: usize| if is_little { at } else { width - 1 - at };
                let units = bytes
                    .chunks_exact(width)
                    .map(|unit| (0..width).map(|at| u32::from(unit[place(at)]) << (8 * at)).sum::<u32>());
                match width {
                    2 => gather(
                        &mut char::decode_utf16(units.map(|unit| unit as u16))
                            .map(|each| each.ok().map(|each| (each, 2 * each.len_utf16()))),
                    ),
                    _ => gather(&mut units.map(|unit| Some((char::from_u32(unit)?, 4)))),
                }?
            }
        }
        Ok(if offset == bytes.len() { Ok(text) } else { Err(offset) })
    }
}

impl Encoding {
    pub const UTF8: Self = Self { scheme: Scheme::Utf8, has_mark: false };

    /// The encoding that a name or a table of 256 code points gives, unless it is empty.
    pub fn given(description: Option<&Array>) -> Result<Option<Self>> {
        let Some(description) = description.filter(|description| !description.is_empty()) else { return Ok(None) };
        if description.is_numeric() {
            let points = description.to_ints("an encoding")?;
            let table: Vec<_> = points.iter().map(|&point| char::from_u32(point.try_into().ok()?)).collect();
            let is_fit = |(at, character): (usize, &Option<char>)| {
                points[at] == -1 || character.is_some() && !table[..at].contains(character)
            };
            if table.len() != 256 || !table.iter().enumerate().all(is_fit) {
                return Err(Error::domain("an encoding's table needs 256 code points that differ, or are ¯1"));
            }
            return Ok(Some(Self { scheme: Scheme::Table(table, description.clone()), has_mark: false }));
        }
        let name = description.to_text("an encoding")?;
        let upper = name.to_uppercase();
        let base = upper.trim_end_matches("-NOBOM").trim_end_matches("-BOM");
        let scheme = match base {
            "UTF-8" => Scheme::Utf8,
            "UTF-16" | "UTF-16LE" | "UTF-16BE" => Scheme::Wide(2, !base.ends_with("BE")),
            "UTF-32" | "UTF-32LE" | "UTF-32BE" => Scheme::Wide(4, !base.ends_with("BE")),
            "ASCII" => Scheme::Table(
                (0..=u8::MAX).map(|byte| byte.is_ascii().then_some(byte.into())).collect(),
                "ASCII".into(),
            ),
            "WINDOWS-1252" | "ANSI" => Scheme::windows(),
            _ => return Err(Error::domain(format!("`{name}` is not UTF-8, UTF-16, UTF-32, ASCII or Windows-1252"))),
        };
        let has_mark = match scheme {
            Scheme::Utf8 => upper.ends_with("-BOM"),
            Scheme::Wide(..) => !upper.ends_with("-NOBOM"),
            Scheme::Table(..) => false,
        };
        Ok(Some(Self { scheme, has_mark }))
    }

    pub fn description(&self) -> Array {
        let mark = if self.has_mark { "BOM" } else { "NOBOM" };
        match self.scheme {
            Scheme::Utf8 => format!("UTF-8-{mark}").as_str().into(),
            Scheme::Wide(width, is_little) => {
                format!("UTF-{}{}-{mark}", 8 * width, if is_little { "LE" } else { "BE" }).as_str().into()
            }
            Scheme::Table(_, ref description) => description.clone(),
        }
    }

    fn name(&self) -> String {
        let name = self.description().to_text("").unwrap_or("the given encoding".into());
        name.trim_end_matches("-NOBOM").trim_end_matches("-BOM").into()
    }

    /// A byte-order mark counts for more than what is `given`, and that for more than a guess. `subject` starts an error.
    pub fn decode(bytes: Vec<u8>, given: Option<Self>, subject: &str) -> Result<(String, Self)> {
        let marked = Scheme::marked(&bytes);
        let has_mark = marked.is_some();
        let scheme = marked.or(given.map(|given| given.scheme)).unwrap_or_else(|| Scheme::guessed(&bytes));
        let encoding = Self { scheme, has_mark };
        let bad =
            |offset| untranslatable(format!("{subject}: the byte at offset {offset} is not valid {}", encoding.name()));
        let mut text = encoding.scheme.decode(bytes)?.map_err(bad)?;
        text.drain(..if has_mark { MARK.len_utf8() } else { 0 });
        Ok((text, encoding))
    }

    /// Any byte-order mark is written only if the text `is_first` in its file.
    pub fn encode(&self, text: &str, is_first: bool) -> Result<Vec<u8>> {
        let (mark, mut bytes) = (
            if self.has_mark && is_first { MARK.encode_utf8(&mut [0; 4]).to_owned() } else { String::new() },
            Vec::new(),
        );
        let mut add = |more: &[u8]| memory::grow(&mut bytes, more.len()).map(|()| bytes.extend(more));
        match self.scheme {
            Scheme::Utf8 => [&mark, text].iter().try_for_each(|part| add(part.as_bytes()))?,
            Scheme::Wide(width, is_little) => {
                let mut unit = |unit: u32| {
                    if is_little { add(&unit.to_le_bytes()[..width]) } else { add(&unit.to_be_bytes()[4 - width..]) }
                };
                mark.chars().chain(text.chars()).try_for_each(|character| match width {
                    2 => character.encode_utf16(&mut [0; 2]).iter().try_for_each(|&half| unit(half.into())),
                    _ => unit(character.into()),
                })?
            }
            Scheme::Table(ref table, _) => text.chars().try_for_each(|character| {
                let own = Some(character as usize).filter(|&byte| table.get(byte) == Some(&Some(character)));
                let byte = own.or_else(|| table.iter().position(|&each| each == Some(character)));
                add(&[byte.ok_or_else(|| {
                    untranslatable(format!("`{}` cannot be written in {}", character.escape_debug(), self.name()))
                })? as u8])
            })?,
        }
        Ok(bytes)
    }
}
