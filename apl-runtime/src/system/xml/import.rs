//! XML to a matrix, with a row for each element, run of text and piece of markup.

use super::options::{BLANKS, Blanks, KEPT_REFERENCE, XmlOptions, name_length};
use crate::array::text_array;
use crate::base::memory;
use crate::{Array, Error, Result};

const ELEMENT: i64 = 1;
const CHILD_ELEMENT: i64 = 2;
const TEXT: i64 = 4;
const MARKUP: i64 = 8;
const COMMENT: i64 = 16;
const INSTRUCTION: i64 = 32;

struct Row<'a> {
    level: usize,
    name: &'a str,
    text: String,
    attributes: Vec<[String; 2]>,
    kind: i64,
}

struct Reader<'a> {
    whole: &'a str,
    rest: &'a str,
    manner: XmlOptions,
    rows: Vec<Row<'a>>,
    /// The row of each open element, and what it does with blanks.
    open: Vec<(usize, Blanks)>,
    /// Text that has no row yet, and whether each piece is CDATA.
    pending: Vec<(&'a str, bool)>,
}

pub(super) fn import(text: &str, manner: XmlOptions) -> Result<Array> {
    memory::require(4 * text.len())?;
    let whole = &text.replace("\r\n", "\n").replace('\r', "\n");
    let mut reader = Reader { whole, rest: whole, manner, rows: Vec::new(), open: Vec::new(), pending: Vec::new() };
    while !reader.rest.is_empty() {
        reader.piece()?;
    }
    reader.flush()?;
    if let Some(&(row, _)) = reader.open.last() {
        return Err(reader.fault(&format!("`</{}>`", reader.rows[row].name)));
    }
    let (texts, mut cells) = (Array::strand(["".into()]), Vec::new());
    for Row { level, name, text, attributes, kind } in reader.rows {
        let attributes = texts.derive(
            &[attributes.len(), 2],
            attributes.iter().flatten().map(|part| text_array(part)).collect::<Result<_>>()?,
        );
        let row = [Array::int(level as i64), text_array(name)?, text_array(&text)?, attributes, kind.into()];
        row.into_iter().try_for_each(|cell| memory::push(&mut cells, cell))?;
    }
    Ok(Array::new(&[cells.len() / 5, 5], cells))
}

impl<'a> Reader<'a> {
    fn fault(&self, wanted: &str) -> Error {
        let line = self.whole[..self.whole.len() - self.rest.len()].matches('\n').count() + 1;
        Error::domain(format!("bad XML: expected {wanted} on line {line}"))
    }

    fn take(&mut self, wanted: &str) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    fn split(&mut self, at: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(at);
        taken
    }

    /// The text before `end`, which is taken too.
    fn until(&mut self, end: &str) -> Result<&'a str> {
        let text = self.split(self.rest.find(end).ok_or_else(|| self.fault(&format!("`{end}`")))?);
        self.take(end);
        Ok(text)
    }

    fn token(&mut self, wanted: &str) -> bool {
        self.rest = self.rest.trim_start_matches(BLANKS);
        self.take(wanted)
    }

    fn name(&mut self) -> Result<&'a str> {
        Some(self.split(name_length(self.rest))).filter(|name| !name.is_empty()).ok_or_else(|| self.fault("a name"))
    }

    fn piece(&mut self) -> Result<()> {
        if self.take("<![CDATA[") {
            let text = self.until("]]>")?;
            memory::push(&mut self.pending, (text, true))
        } else if self.take("</") {
            self.end_tag()
        } else if !self.take("<") {
            let text = self.split(self.rest.find('<').unwrap_or(self.rest.len()));
            memory::push(&mut self.pending, (text, false))
        } else if self.rest.starts_with(['!', '?']) {
            self.markup()
        } else {
            self.start_tag()
        }
    }

    fn markup(&mut self) -> Result<()> {
        let mut depth = 0;
        let closes = |each: char| {
            depth += i32::from(each == '<') - i32::from(each == '>');
            depth < 0
        };
        let (kind, length) = match () {
            _ if self.rest.starts_with("!--") => (COMMENT, self.rest.find("-->").map(|at| at + 2)),
            _ if self.rest.starts_with('?') => (INSTRUCTION, self.rest.find("?>").map(|at| at + 1)),
            _ => (MARKUP, self.rest.find(closes)),
        };
        let name = self.split(length.ok_or_else(|| self.fault("the end of the markup"))?);
        self.take(">");
        if self.manner.keeps_markup {
            self.flush().and_then(|()| self.add(name, String::new(), Vec::new(), kind))
        } else {
            Ok(())
        }
    }

    fn start_tag(&mut self) -> Result<()> {
        self.flush()?;
        let (name, mut attributes) = (self.name()?, Vec::new());
        let is_empty = loop {
            if let Some(end) = ["/>", ">"].into_iter().find(|end| self.token(end)) {
                break end == "/>";
            }
            let key = self.name()?;
            let quote = self.token("=").then(|| ["\"", "'"].into_iter().find(|quote| self.token(quote))).flatten();
            let value = self.until(quote.ok_or_else(|| self.fault("`=` and a value in quotes"))?)?;
            memory::push(&mut attributes, [key.into(), self.expanded(value)?])?;
        };
        let blanks = self.manner.blanks_within(self.blanks(), &attributes)?;
        self.add(name, String::new(), attributes, ELEMENT)?;
        if is_empty { Ok(()) } else { memory::push(&mut self.open, (self.rows.len() - 1, blanks)) }
    }

    fn end_tag(&mut self) -> Result<()> {
        self.flush()?;
        let (name, (row, _)) =
            (self.name()?, self.open.pop().ok_or_else(|| self.fault("a start tag before this end tag"))?);
        if name != self.rows[row].name || !self.token(">") {
            return Err(self.fault(&format!("`</{}>`", self.rows[row].name)));
        }
        // Text that is all that an element holds shares its row.
        if self.rows[row].kind == ELEMENT | TEXT {
            self.rows[row].text = self.rows.pop().map(|only| only.text).unwrap_or_default();
        }
        Ok(())
    }

    fn blanks(&self) -> Blanks {
        self.open.last().map_or(self.manner.blanks, |open| open.1)
    }

    fn add(&mut self, name: &'a str, text: String, attributes: Vec<[String; 2]>, kind: i64) -> Result<()> {
        if let Some(&(parent, _)) = self.open.last() {
            self.rows[parent].kind |= if kind == ELEMENT { CHILD_ELEMENT } else { kind };
        }
        memory::push(&mut self.rows, Row { level: self.open.len(), name, text, attributes, kind })
    }

    /// Gives the pending text its row. Blanks that are written as references or in CDATA stay.
    fn flush(&mut self) -> Result<()> {
        let protected = |&(piece, is_cdata): &(&str, bool)| match is_cdata {
            true => piece
                .chars()
                .map(|each| {
                    if each == '&' || BLANKS.contains(&each) { format!("&#{};", u32::from(each)) } else { each.into() }
                })
                .collect(),
            false => piece.to_owned(),
        };
        let written: String = std::mem::take(&mut self.pending).iter().map(protected).collect();
        let text = self.expanded(&self.blanks().apply(&written))?;
        if text.is_empty() { Ok(()) } else { self.add("", text, Vec::new(), TEXT) }
    }

    fn expanded(&self, written: &str) -> Result<String> {
        let mut pieces = written.split('&');
        let mut text = String::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let (name, rest) = piece.split_once(';').ok_or_else(|| self.fault("`;` after `&`"))?;
            let numbered =
                |(prefix, radix)| char::from_u32(u32::from_str_radix(name.strip_prefix(prefix)?, radix).ok()?);
            let named = [("lt", '<'), ("gt", '>'), ("amp", '&'), ("quot", '"'), ("apos", '\'')]
                .into_iter()
                .find(|known| known.0 == name);
            match named.map(|known| known.1).or_else(|| [("#x", 16), ("#", 10)].into_iter().find_map(numbered)) {
                Some(character) => text.push(character),
                None if self.manner.keeps_references => text += &format!("{KEPT_REFERENCE}{name};"),
                None => text.push('?'),
            }
            text += rest;
        }
        Ok(text)
    }
}
