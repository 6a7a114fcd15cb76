//! `⍎` of computed text, which may hold data but not code.

use crate::{Array, Context, Error, Function, Result, memory, prim};

const MAX_NESTING: usize = 200;

/// `⍎`
#[derive(Clone, Copy, Debug)]
pub struct Execute;

impl Function for Execute {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        if let Some(number) = super::text::plain_number(&w) {
            return Ok(number);
        }
        let text = memory::text_of(&w, "the argument of ⍎")?;
        let read = |block| {
            let mut reader = Reader { cx, rest: &text, block };
            let value = reader.strand(0)?;
            if reader.rest.is_empty() { value.ok_or_else(Error::no_result) } else { Err(reader.code()) }
        };
        // Padding lets a short text describe gigabytes, so mistakes are looked for before any block is built.
        if text.contains('[') {
            read(|_| Ok(Array::zilde()))?;
        }
        read(prim::block)
    }
}

struct Reader<'a> {
    cx: &'a Context,
    rest: &'a str,
    block: fn(Vec<Array>) -> Result<Array>,
}

impl Reader<'_> {
    fn code(&self) -> Error {
        Error::nonce(format!(
            "⍎ of computed code is not supported, only of data; found: {}",
            self.rest.chars().take(30).collect::<String>().replace(['\n', '\r'], " ⋄ ")
        ))
    }

    fn take(&mut self, wanted: &[char]) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    fn strand(&mut self, depth: usize) -> Result<Option<Array>> {
        let mut items = Vec::new();
        loop {
            self.rest = self.rest.trim_start_matches([' ', '\t']);
            let is_numeric = |c: char| c.is_ascii_digit() || "¯.".contains(c);
            let item = match self.rest.chars().next() {
                Some('\'') => self.text()?,
                Some('(') if self.take(&['(']) => self.enclosed(')', depth)?,
                Some('[') if items.is_empty() && self.take(&['[']) => self.enclosed(']', depth)?,
                Some('⍬') if self.take(&['⍬']) => Array::zilde(),
                Some(first) if is_numeric(first) => {
                    let end = self.rest.find(|c| !is_numeric(c) && !"eEjJ".contains(c)).unwrap_or(self.rest.len());
                    let read = super::Vfi.monadic(self.cx, memory::text_array(&self.rest[..end])?)?;
                    if !crate::dfn::holds(&read.item(0))? {
                        return Err(self.code());
                    }
                    self.rest = &self.rest[end..];
                    read.item(1).first()
                }
                _ => return Ok(if items.len() > 1 { Some(Array::strand(items)) } else { items.pop() }),
            };
            memory::push(&mut items, item)?;
        }
    }

    fn text(&mut self) -> Result<Array> {
        let mut pieces = Vec::new();
        while self.take(&['\'']) {
            let (piece, rest) = self.rest.split_once('\'').ok_or_else(|| Error::syntax("a quote is never closed"))?;
            memory::push(&mut pieces, piece)?;
            self.rest = rest;
        }
        let text = super::files::joined(pieces.into_iter().map(Ok), "'")?;
        text.parse::<char>().map_or_else(|_| memory::text_array(&text), |char| Ok(char.into()))
    }

    fn enclosed(&mut self, closer: char, depth: usize) -> Result<Array> {
        if depth >= MAX_NESTING {
            return Err(Error::limit(format!("brackets nest more than {MAX_NESTING} deep")));
        }
        let (mut parts, mut is_notation) = (Vec::from_iter(self.strand(depth + 1)?), false);
        while self.take(&['⋄', '\n', '\r']) {
            is_notation = true;
            self.strand(depth + 1)?.map_or(Ok(()), |part| memory::push(&mut parts, part))?;
        }
        if self.rest.is_empty() {
            return Err(Error::syntax(format!("the text ends where `{closer}` is needed")));
        }
        match (self.take(&[closer]) && !parts.is_empty(), closer, is_notation) {
            (true, ')', false) => Ok(parts.remove(0)),
            (true, ')', true) => Ok(Array::strand(parts)),
            (true, _, true) => (self.block)(parts),
            _ => Err(self.code()),
        }
    }
}
