//! `⍎` of computed text, which may hold data but not code.

use crate::array::{text_array, text_of};
use crate::base::memory;
use crate::{Array, Context, Error, Function, Result, op, prim};

const MAX_NESTING: usize = 200;

/// `⍎`
#[derive(Clone, Copy, Debug)]
pub struct Execute;

impl Function for Execute {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        if let Some(number) = super::text::plain_number(cx, &w) {
            return Ok(number);
        }
        let text = text_of(&w, "the argument of ⍎")?;
        let read = |block| {
            let mut reader = Reader { cx, rest: &text, block };
            let value = reader.list(0)?;
            if reader.rest.is_empty() { value.ok_or_else(Error::no_result) } else { Err(reader.code()) }
        };
        // Padding lets a short text describe gigabytes, so mistakes are looked for before any block is built.
        if text.contains('[') {
            read(|_| Ok(Array::zilde()))?;
        }
        read(prim::block)
    }
}

pub(crate) fn needs_evaluator(what: &str, detail: &str) -> Error {
    Error::nonce(format!("{what} needs the Cargo feature `eval`, and a translation without `no-eval`{detail}"))
}

struct Reader<'a> {
    cx: &'a Context,
    rest: &'a str,
    block: fn(Vec<Array>) -> Result<Array>,
}

/// The `+` and `-` of a list so far. Each applies to everything on its right, so `-1,2` is `¯1 ¯2`.
#[derive(Default)]
struct Signs {
    pluses: usize,
    minuses: usize,
}

impl Signs {
    fn apply(&self, cx: &Context, value: Array) -> Result<Array> {
        let value = if self.pluses % 2 == 1 { prim::Plus.monadic(cx, value)? } else { value };
        // A pair cancels out, but still refuses characters.
        let negations = if self.minuses == 0 { 0 } else { 2 - self.minuses % 2 };
        (0..negations).try_fold(value, |value, _| prim::Minus.monadic(cx, value))
    }
}

impl Reader<'_> {
    fn code(&self) -> Error {
        let start = self.rest.chars().take(30).collect::<String>().replace(['\n', '\r'], " ⋄ ");
        needs_evaluator("⍎ of computed code", &format!("; found: {start}"))
    }

    fn take(&mut self, wanted: &[char]) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    /// Strands with commas between them, each of which may have signs.
    fn list(&mut self, depth: usize) -> Result<Option<Array>> {
        let (mut terms, mut signs) = (Vec::new(), Signs::default());
        loop {
            let start = self.rest;
            self.rest = start.trim_start_matches([' ', '\t', '+', '-']);
            let prefix = &start[..start.len() - self.rest.len()];
            signs.pluses += prefix.matches('+').count();
            signs.minuses += prefix.matches('-').count();
            let Some(term) = self.strand(depth)? else {
                return match (terms.is_empty(), self.rest.is_empty()) {
                    (true, _) if prefix.trim().is_empty() => Ok(None),
                    (false, true) => Err(Error::syntax("the text ends where the right argument of `,` is needed")),
                    _ => Err(Self { rest: start, ..*self }.code()),
                };
            };
            let term = signs.apply(self.cx, term)?;
            let is_last = !self.take(&[',']);
            if is_last && terms.is_empty() {
                return Ok(Some(term));
            }
            memory::push(&mut terms, term)?;
            if is_last {
                return Ok(Some(op::Reduce(prim::Catenate).monadic(self.cx, Array::strand(terms))?.item(0)));
            }
        }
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
                    let read = super::Vfi.monadic(self.cx, text_array(&self.rest[..end])?)?;
                    if !crate::array::holds(&read.item(0))? {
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
        let text = super::files::lines::joined(pieces.into_iter().map(Ok), "'")?;
        text.parse::<char>().map_or_else(|_| text_array(&text), |char| Ok(char.into()))
    }

    fn enclosed(&mut self, closer: char, depth: usize) -> Result<Array> {
        if depth >= MAX_NESTING {
            return Err(Error::limit(format!("brackets nest more than {MAX_NESTING} deep")));
        }
        let (mut parts, mut is_notation) = (Vec::from_iter(self.list(depth + 1)?), false);
        while self.take(&['⋄', '\n', '\r']) {
            is_notation = true;
            self.list(depth + 1)?.map_or(Ok(()), |part| memory::push(&mut parts, part))?;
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
