//! A matrix to XML.

use super::options::{Blanks, KEPT_REFERENCE, XmlOptions, name_length};
use crate::array::{Settings, text_array, text_of};
use crate::base::memory::{self, push_str};
use crate::{Array, Context, Error, Function, Result};

struct Writer {
    text: String,
    manner: XmlOptions,
    /// The name of each open element, and what it does with blanks.
    open: Vec<(String, Blanks)>,
}

/// Characters, or numbers to all their digits.
fn text(value: &Array) -> Result<String> {
    if !value.is_numeric() || value.is_empty() {
        return text_of(value, "the text in XML");
    }
    let cx = Context::new();
    cx.settings.set(Settings { precision: 17, ..cx.settings() });
    text_of(&crate::system::display::Format.monadic(&cx, value.clone())?, "a number")
}

fn checked(name: String) -> Result<String> {
    if name_length(&name) == name.len() && !name.is_empty() {
        Ok(name)
    } else {
        Err(Error::domain(format!("'{name}' is not a name in XML")))
    }
}

pub(super) fn export(w: &Array, manner: XmlOptions) -> Result<Array> {
    let &[rows, width @ 3..=5] = w.shape() else {
        return Err(Error::domain("⎕XML needs a matrix of three to five columns"));
    };
    let manner =
        XmlOptions { blanks: if manner.blanks == Blanks::Trim { Blanks::Strip } else { manner.blanks }, ..manner };
    let mut writer = Writer { text: String::new(), manner, open: Vec::new() };
    let level = |row: usize| if row < rows { w.item(row * width).to_int("a level") } else { Ok(0) };
    for row in 0..rows {
        let cell = |column: usize| if column < width { w.item(row * width + column) } else { Array::zilde() };
        let own = usize::try_from(level(row)?).ok().filter(|&own| own <= writer.open.len());
        writer.close_to(own.ok_or_else(|| {
            Error::domain(format!("the level in row {} does not follow from those above", row + 1))
        })?)?;
        let parts = cell(3).items().map(|part| text(&part)).collect::<Result<Vec<_>>>()?;
        let (attributes, []) = parts.as_chunks() else {
            return Err(Error::domain("attributes come in pairs of a name and a value"));
        };
        writer.row(text_of(&cell(1), "a name")?, &text(&cell(2))?, attributes, level(row + 1)? > level(row)?)?;
    }
    writer.close_to(0).and_then(|()| text_array(&writer.text))
}

impl Writer {
    fn blanks(&self) -> Blanks {
        self.open.last().map_or(self.manner.blanks, |open| open.1)
    }

    /// Adds `piece`. Unless blanks are preserved `before` or `after` it, it is indented and ends its line.
    fn line(&mut self, piece: &str, before: Blanks, after: Blanks) -> Result<()> {
        let indent = if before == Blanks::Preserve { 0 } else { 2 * self.open.len() };
        memory::push_chars(&mut self.text, std::iter::repeat_n(' ', indent))?;
        push_str(&mut self.text, piece)
            .and_then(|()| push_str(&mut self.text, if after == Blanks::Preserve { "" } else { "\n" }))
    }

    fn escaped(&self, text: &str, is_quoted: bool) -> String {
        let each = |each: char| match each {
            '<' => "&lt;".into(),
            '>' => "&gt;".into(),
            '&' => "&amp;".into(),
            '"' if is_quoted => "&quot;".into(),
            KEPT_REFERENCE if self.manner.keeps_references => "&".into(),
            _ => String::from(each),
        };
        text.replace("\r\n", "\n").replace('\r', "\n").chars().map(each).collect()
    }

    fn row(&mut self, name: String, text: &str, attributes: &[[String; 2]], has_children: bool) -> Result<()> {
        let outer = self.blanks();
        let inner = self.manner.blanks_within(outer, attributes)?;
        let text = self.escaped(&inner.apply(text), false);
        if name.is_empty() || name.starts_with(['!', '?']) {
            return self.line(&if name.is_empty() { text } else { format!("<{name}>") }, outer, outer);
        }
        let name = checked(name)?;
        let attribute =
            |[key, value]: &[String; 2]| Ok(format!(" {}=\"{}\"", checked(key.clone())?, self.escaped(value, true)));
        let start = format!("<{name}{}>", attributes.iter().map(attribute).collect::<Result<String>>()?);
        if !has_children {
            return self.line(&format!("{start}{text}</{name}>"), outer, outer);
        }
        self.line(&start, outer, inner)?;
        memory::push(&mut self.open, (name, inner))?;
        if text.is_empty() { Ok(()) } else { self.line(&text, inner, inner) }
    }

    fn close_to(&mut self, level: usize) -> Result<()> {
        while self.open.len() > level
            && let Some((name, inner)) = self.open.pop()
        {
            self.line(&format!("</{name}>"), inner, self.blanks())?;
        }
        Ok(())
    }
}
