//! Text files: `⎕NGET` and `⎕NPUT`.

use super::encoding::{self, Encoding};
use super::lines::{chosen_end, document, first_end, is_end, joined, line_vectors, with_ends};
use super::names::path_of;
use super::paths::{failure, name_of};
use super::storing::{Writing, store};
use crate::array::{text_array, text_of};
use crate::base::memory::{self, push_str};
use crate::op::{Options, varied};
use crate::prim::mixed::mix;
use crate::{Array, Context, Error, Result};
use std::fs;
use std::io::Cursor;

varied! {
    /// `⎕NGET`
    ReadFile [] => read_file;
    /// `⎕NPUT`
    WriteFile ["NEOL"] => write_file;
}

pub(in crate::system) fn read(name: &str, encoding: Option<Encoding>) -> Result<(String, Encoding)> {
    let bytes = fs::read(path_of(name)).map_err(failure(name))?;
    memory::allocated(bytes.len())?;
    encoding::decode(bytes, encoding, name)
}

/// The file's name and flag from `name` or `name flag`.
fn name_and_flag(w: &Array) -> Result<(String, i64)> {
    match w.len() {
        _ if w.kind().is_text() => Ok((name_of(w)?, 0)),
        1 => Ok((name_of(&w.item(0))?, 0)),
        2 => Ok((name_of(&w.item(0))?, w.item(1).to_int("the flag")?)),
        _ => Err(Error::length("give a file's name, and at most one flag")),
    }
}

fn read_file(_: &Context, _: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let (name, flag) = name_and_flag(&w)?;
    let (text, encoding) = read(&name, encoding::given(a.as_ref())?)?;
    let line_end = Array::vector(first_end(&text).chars().map(|c| c as i64).collect());
    let content = match flag {
        0 => text_array(&with_ends(text, "\n")?)?,
        1 => line_vectors(&text)?,
        2 if text.is_empty() => Array::empty(&[0, 0], ' '.into()),
        2 => line_vectors(&text).and_then(|lines| mix(&[lines.len()], lines.into_items()?))?,
        _ => return Err(Error::domain("⎕NGET's flag must be 0, 1 or 2")),
    };
    Ok(Array::strand([content, encoding::description(&encoding), line_end]))
}

/// `content` as the text of a file. `embedded` is the option NEOL, which says which of its line ends become `end`.
pub(in crate::system) fn content_text(content: &Array, end: &str, embedded: i64) -> Result<String> {
    let is_one_text = content.is_simple() && content.rank() < 2;
    let lines = |end| if is_one_text { text_of(content, "a file's content") } else { document(content, end) };
    let mut text = match embedded {
        _ if content.rank() > 2 => return Err(Error::rank("a file's content must be text, lines or a matrix")),
        -1 | 0 => lines(end)?,
        1 if end == "\n" => lines(end)?,
        1 => joined(lines("\n")?.split('\n').map(Ok), end)?,
        2 => with_ends(lines("\n")?, end)?,
        _ => return Err(Error::domain("NEOL must be ¯1, 0, 1 or 2")),
    };
    match (embedded, is_one_text) {
        (-1, false) => text.truncate(text.len().saturating_sub(end.len())),
        (0.., true)
            if !text.is_empty()
                && !text.ends_with(if embedded == 1 { |c| c == '\n' } else { is_end })
                && !text.ends_with(end) =>
        {
            push_str(&mut text, end)?
        }
        _ => {}
    }
    Ok(text)
}

fn write_file(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let (a, (name, flag)) = (a.ok_or_else(|| Error::syntax("⎕NPUT needs a left argument"))?, name_and_flag(&w)?);
    let is_encoding = |item: Array| encoding::given(Some(&item)).is_ok();
    // Lines need no enclosing, unless the second could be taken for an encoding.
    let is_content = a.is_simple()
        || a.len() > 3
        || (a.items().all(|item| item.kind().is_text()) && !a.items().nth(1).is_none_or(is_encoding));
    let parts: Vec<_> = if is_content || a.is_empty() { vec![a] } else { a.items().collect() };
    let encoding = encoding::given(parts.get(1))?.unwrap_or(Encoding::UTF8);
    let text = content_text(&parts[0], chosen_end(parts.get(2))?, options.int("NEOL", 1)?)?;
    let manner = match flag {
        0 => Writing::Create,
        1 => Writing::Replace,
        2 => Writing::Append,
        _ => return Err(Error::domain("⎕NPUT's flag must be 0, 1 or 2")),
    };
    cx.shy(write(&name, &text, &encoding, manner))
}

/// Gives the number of bytes. After a failure the file is as it was.
pub(in crate::system) fn write(name: &str, text: &str, encoding: &Encoding, manner: Writing) -> Result<Array> {
    let path = path_of(name);
    let is_first = manner != Writing::Append || !path.metadata().is_ok_and(|old| old.len() > 0);
    let bytes = encoding::encode(text, encoding, is_first)?;
    store(&path, manner, fs::File::options(), Cursor::new(&bytes), bytes.len() as u64).map_err(failure(name))?;
    Ok(Array::int(bytes.len() as i64))
}
