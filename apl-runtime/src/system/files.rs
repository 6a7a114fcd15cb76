//! Text files: `⎕NGET`, `⎕NPUT` and `⎕NEXISTS`.

use crate::memory::{self, push_str, text_array, text_of};
use crate::{Array, Context, Error, ErrorKind, Function, Result};
use std::io::{self, Write};
use std::path::Path;
use std::{fs, process};

/// Each line, with the line end after it. The last has none, and may be empty.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some((at, found)) = text.match_indices(['\n', '\r', '\u{85}']).next() else { return Some((text, "")) };
        let (end, after) = text[at..].split_at(if text[at..].starts_with("\r\n") { 2 } else { found.len() });
        rest = Some(after);
        Some((&text[..at], end))
    })
}

/// `text` with a line feed for each of its line ends.
pub(super) fn with_line_feeds(text: String) -> Result<String> {
    if !text.contains('\r') && !text.contains('\u{85}') {
        return Ok(text);
    }
    joined(lines(&text).map(|line| Ok(line.0)), "\n")
}

pub(super) fn joined<T: AsRef<str>>(parts: impl Iterator<Item = Result<T>>, separator: &str) -> Result<String> {
    let mut text = String::new();
    for (index, part) in parts.enumerate() {
        push_str(&mut text, if index > 0 { separator } else { "" })?;
        push_str(&mut text, part?.as_ref())?;
    }
    Ok(text)
}

/// The items of `lines`, each followed by a line feed.
pub(super) fn document(lines: &Array) -> Result<String> {
    joined(lines.items().map(|line| text_of(&line, "a line")).chain([Ok(String::new())]), "\n")
}

fn file_error(name: &str) -> impl Fn(io::Error) -> Error {
    move |error| Error::from_io(ErrorKind::FileName, name, &error)
}

/// A file's text and the name of its encoding.
pub(super) fn read(name: &str) -> Result<(String, &'static str)> {
    let bytes = fs::read(name).map_err(file_error(name))?;
    memory::allocated(bytes.len())?;
    let bad = |offset| Error::domain(format!("{name}: the byte at offset {offset} is not valid UTF-8 or UTF-16"));
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (encoding, is_little) = match bytes[..] {
        [0xff, 0xfe, ..] => ("UTF-16LE-BOM", Some(true)),
        [0xfe, 0xff, ..] => ("UTF-16BE-BOM", Some(false)),
        [0xef, 0xbb, 0xbf, ..] => ("UTF-8-BOM", None),
        _ if zeros(1) > bytes.len() / 4 => ("UTF-16LE-NOBOM", Some(true)),
        _ if zeros(0) > bytes.len() / 4 => ("UTF-16BE-NOBOM", Some(false)),
        _ => ("UTF-8-NOBOM", None),
    };
    let mut text = match (is_little, bytes.as_chunks::<2>()) {
        (None, _) => String::from_utf8(bytes).map_err(|error| bad(error.utf8_error().valid_up_to()))?,
        (Some(is_little), (pairs, [])) => {
            let units =
                pairs.iter().map(|&pair| if is_little { u16::from_le_bytes(pair) } else { u16::from_be_bytes(pair) });
            char::decode_utf16(units).try_fold(String::new(), |mut text, decoded| {
                let char = decoded.map_err(|_| bad(2 * text.encode_utf16().count()))?;
                push_str(&mut text, char.encode_utf8(&mut [0; 4])).map(|()| text)
            })?
        }
        _ => return Err(bad(bytes.len() - 1)),
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok((text, encoding))
}

/// The file's name and flag from `name` or `name flag`.
fn name_and_flag(w: &Array) -> Result<(String, i64)> {
    match w.len() {
        _ if w.kind().is_text() => Ok((w.to_text("a file's name")?, 0)),
        1 => Ok((w.item(0).to_text("a file's name")?, 0)),
        2 => Ok((w.item(0).to_text("a file's name")?, w.item(1).to_int("the flag")?)),
        _ => Err(Error::length("give a file's name, and at most one flag")),
    }
}

fn require_utf8(encoding: &Array) -> Result<()> {
    match &*encoding.to_text("an encoding")? {
        "" | "UTF-8" | "UTF-8-NOBOM" => Ok(()),
        other => Err(Error::nonce(format!("naming the encoding {other} is not supported"))),
    }
}

/// `⎕NGET`
#[derive(Clone, Copy, Debug)]
pub struct ReadFile;

impl Function for ReadFile {
    fn monadic(&self, _: &Context, w: Array) -> Result<Array> {
        let (name, flag) = name_and_flag(&w)?;
        let (text, encoding) = read(&name)?;
        let first_end = lines(&text).next().unwrap_or_default().1;
        let line_end = Array::vector(first_end.chars().map(|c| c as i64).collect());
        let content = match flag {
            0 => text_array(&with_line_feeds(text)?)?,
            1 => {
                let lines =
                    memory::try_collect(lines(&text).filter(|line| *line != ("", "")).map(|line| text_array(line.0)))?;
                Array::strand(["".into()]).derive(&[lines.len()], lines)
            }
            _ => return Err(Error::nonce(format!("⎕NGET's flag {flag} is not supported"))),
        };
        Ok(Array::strand([content, encoding.into(), line_end]))
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        require_utf8(&a).and_then(|()| self.monadic(cx, w))
    }
}

/// `⎕NPUT`
#[derive(Clone, Copy, Debug)]
pub struct WriteFile;

impl Function for WriteFile {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        let (name, flag) = name_and_flag(&w)?;
        let parts: Vec<_> = if a.is_simple() { vec![a] } else { a.items().take(3).collect() };
        let [content, details @ ..] = &parts[..] else { return Err(Error::length("⎕NPUT needs content")) };
        details.first().map_or(Ok(()), require_utf8)?;
        let line_end = match details.get(1).map(|end| end.to_ints("a line end")).transpose()?.as_deref() {
            None | Some([] | [10]) => "\n",
            Some([13, 10]) => "\r\n",
            Some([13]) => "\r",
            Some([133]) => "\u{85}",
            _ => return Err(Error::domain("a line end must be 10, 13, 13 10 or 133")),
        };
        let mut text = match content.is_simple() {
            true => text_of(content, "a file's content")?,
            false => document(content)?,
        };
        if !text.is_empty() && !text.ends_with('\n') {
            push_str(&mut text, "\n")?;
        }
        if line_end != "\n" {
            text = joined(text.split('\n').map(Ok), line_end)?;
        }
        let written = match flag {
            0 if Path::new(&name).exists() => Err(io::ErrorKind::AlreadyExists.into()),
            0 | 1 => replace(Path::new(&name), &text),
            2 => fs::File::options()
                .create(true)
                .append(true)
                .open(&name)
                .and_then(|mut file| file.write_all(text.as_bytes())),
            _ => return Err(Error::domain("⎕NPUT's flag must be 0, 1 or 2")),
        };
        cx.shy(written.map(|()| Array::int(text.len() as i64)).map_err(file_error(&name)))
    }
}

/// Writes beside `path` and renames, so that the file is never half written.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    if path.exists() && !path.is_file() {
        return fs::write(path, text);
    }
    let draft = path.with_added_extension(format!("{}-{:x}.draft", process::id(), fastrand::u32(..)));
    let keep_permissions = |()| path.metadata().map_or(Ok(()), |old| fs::set_permissions(&draft, old.permissions()));
    fs::write(&draft, text)
        .and_then(keep_permissions)
        .and_then(|()| fs::rename(&draft, &path))
        .inspect_err(|_| _ = fs::remove_file(&draft))
}

/// `⎕NEXISTS`
#[derive(Clone, Copy, Debug)]
pub struct Exists;

impl Function for Exists {
    fn monadic(&self, _: &Context, w: Array) -> Result<Array> {
        let exists = |name: Array| Ok(Path::new(&name.to_text("a file's name")?).exists());
        if w.is_simple() {
            exists(w).map(Array::from)
        } else {
            Ok(Array::new(w.shape(), w.items().map(exists).collect::<Result<_>>()?))
        }
    }
}
