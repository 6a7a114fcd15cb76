//! Text to bytes.

use crate::{Encoding, Endian, Error, MARK, Scheme};
use encoding_rs::{EncoderResult, WINDOWS_1252};

pub fn encode(text: &str, Encoding { scheme, has_mark }: &Encoding) -> Result<Vec<u8>, Error> {
    let (parts, mut bytes) = ([if *has_mark { MARK } else { "" }, text], Vec::new());
    let mut characters = parts.iter().flat_map(|part| part.chars());
    let mut add = |more: &[u8]| Ok(bytes.try_reserve(more.len()).map(|()| bytes.extend(more))?);
    let unwritable = |character| Error::Unwritable(character, scheme.clone());
    match *scheme {
        Scheme::Utf8 => parts.iter().try_for_each(|part| add(part.as_bytes()))?,
        Scheme::Utf16(endian) => {
            let mut units = parts.iter().flat_map(|part| part.encode_utf16());
            units.try_for_each(|unit| add(&ordered(unit.to_le_bytes(), endian)))?
        }
        Scheme::Utf32(endian) => {
            characters.try_for_each(|each| add(&ordered(u32::from(each).to_le_bytes(), endian)))?
        }
        Scheme::Ascii => characters
            .find(|each| !each.is_ascii())
            .map_or_else(|| add(text.as_bytes()), |each| Err(unwritable(each)))?,
        Scheme::Windows1252 => {
            // No character takes more room than in UTF-8.
            bytes.try_reserve_exact(text.len())?;
            let (outcome, _) =
                WINDOWS_1252.new_encoder().encode_from_utf8_to_vec_without_replacement(text, &mut bytes, true);
            if let EncoderResult::Unmappable(character) = outcome {
                return Err(unwritable(character));
            }
        }
        Scheme::Table(ref table) => characters.try_for_each(|character| {
            let own = Some(character as usize).filter(|&byte| table.get(byte) == Some(&Some(character)));
            let byte = own.or_else(|| table.iter().position(|&each| each == Some(character)));
            add(&[byte.ok_or_else(|| unwritable(character))? as u8])
        })?,
    }
    Ok(bytes)
}

fn ordered<const N: usize>(mut lowest_first: [u8; N], endian: Endian) -> [u8; N] {
    if endian == Endian::Big {
        lowest_first.reverse();
    }
    lowest_first
}
