//! The built-ins that are written in APL, parsed when they are used.

use super::lex::lex_text;
use super::parser::parse;
use super::tree::{Dfn, Statement, TermKind};
use crate::source::{Span, prelude};
use std::rc::Rc;

pub fn built_in(name: &str) -> Option<Rc<Dfn>> {
    let (text, before) = prelude::definition(name)?;
    let placed = |(token, span): (_, Span)| (token, Span { line: before + span.line, ..span });
    let mut statements = parse(lex_text(&text).ok()?.into_iter().map(placed).collect()).ok()?;
    let Statement::Plain(mut terms) = statements.pop()? else { return None };
    if let TermKind::Dfn(dfn) = terms.pop()?.kind { Some(dfn) } else { None }
}
