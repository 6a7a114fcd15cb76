//! `⎕FX` of literal text, which is a definition like any other.

use super::lex::{Token, lex_text};
use super::parser::parse;
use super::tree::{Phrase, Statement, Term, TermKind};
use crate::language::SystemName;
use crate::source::{Fault, Outcome, Span};

/// If `phrase` ends in `⎕FX 'line' …`, takes that out and gives the definition. What used its result gets the name.
pub(super) fn take_definition(phrase: &mut Phrase) -> Outcome<Option<Statement>> {
    let Some(at) = phrase.iter().position(|term| matches!(term.kind, TermKind::System(SystemName::Fix))) else {
        return Ok(None);
    };
    let span = phrase[at].span;
    let lines = phrase[at + 1..]
        .iter()
        .map(|term| if let TermKind::Text(line) = &term.kind { Some(line.as_str()) } else { None });
    let Some(text) = lines.collect::<Option<Vec<_>>>().map(|lines| lines.join("\n")) else {
        return Err(Fault::unsupported("`⎕FX` of anything but literal text", span));
    };
    let is_dfn = text.split_once('←').is_some_and(|(_, rest)| rest.trim_start().starts_with('{'))
        && text.trim_end().ends_with('}');
    let text = if is_dfn { text } else { format!("∇{}\n∇", text.trim_matches(['∇', ' ', '\n'])) };
    let tokens = lex_text(&text).map_err(|fault| Fault { span, ..fault })?;
    let placed = tokens.into_iter().map(|(token, inner)| {
        // Labels and the closing `∇` give line numbers; everything else is reported at the `⎕FX`.
        let counts_lines = !is_dfn && (token == Token::Glyph(':') || token == Token::Name("∇".into()));
        (token, Span { line: span.line + if counts_lines { inner.line - 1 } else { 0 }, ..span })
    });
    let definition = parse(placed.collect())?.pop();
    let name = match &definition {
        Some(Statement::Tradfn(dfn)) => dfn.header.as_ref().map(|header| header.name.clone()),
        Some(Statement::Plain(terms)) => terms[0].name().map(String::from),
        _ => None,
    };
    phrase.truncate(at);
    phrase.extend(name.filter(|_| at > 0).map(|name| Term { kind: TermKind::Text(name), span }));
    Ok(definition)
}
