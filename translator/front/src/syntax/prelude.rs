//! The built-ins that are written in APL, parsed when they are used.

use super::parser::parse_text;
use super::tree::{Dfn, Statement, TermKind};
use crate::source::{Span, prelude};
use std::sync::Arc;

pub fn built_in(name: &str) -> Option<Arc<Dfn>> {
    let (text, before) = prelude::definition(name)?;
    let mut statements = parse_text(&text, &|span| Span { line: before + span.line, ..span }).ok()?;
    let Statement::Plain(mut terms) = statements.pop()? else { return None };
    if let TermKind::Dfn(dfn) = terms.pop()?.kind { Some(dfn) } else { None }
}
