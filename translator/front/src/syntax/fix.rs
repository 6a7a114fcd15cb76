//! `⎕FX` and `⎕FIX` of literal text, which are definitions like any other.

use super::parser::{Parser, parse_text};
use super::tree::{Control, Phrase, Statement, Term, TermKind};
use apl_language::{Primitive, Symbol};

/// The lines of a function as a program would define it.
pub fn definition_text(lines: &str) -> String {
    let is_dfn = lines.split_once('←').is_some_and(|(_, rest)| rest.trim_start().starts_with('{'))
        && lines
            .lines()
            .next_back()
            .is_some_and(|last| last.split('⍝').next().unwrap_or_default().trim_end().ends_with('}'));
    let is_edge = |c: char| matches!(c, '∇' | ' ' | '\n');
    if is_dfn { lines.into() } else { format!("∇{}\n∇", lines.trim_matches(is_edge)) }
}

impl Parser<'_> {
    /// Makes one term of `⎕FX 'line' …` at the end of a phrase. Text with a mistake is left to fail when it is reached.
    pub(super) fn fix_literal(phrase: &mut Phrase) {
        let Some(at) = phrase.iter().rposition(|term| term.text().is_none()) else { return };
        let (lines, span) =
            (Vec::from_iter(phrase[at + 1..].iter().filter_map(Term::text)).join("\n"), phrase[at].span);
        let is_monadic = at == 0 || matches!(phrase[at - 1].kind, TermKind::Glyph(_));
        let text = match phrase[at].primitive() {
            Some(Primitive::Fix) if !lines.is_empty() => definition_text(&lines),
            Some(Primitive::FixScript) if is_monadic && lines.trim_start().starts_with(':') => lines,
            _ => return,
        };
        let kind = match parse_text(&text, &|_| span).as_deref() {
            Ok([Statement::Control(Control::Script(script), _)]) => TermKind::Script(script.clone()),
            Ok([Statement::Tradfn(dfn)]) if let Some(header) = &dfn.header => {
                TermKind::Fixed(header.name.clone(), dfn.clone())
            }
            Ok([Statement::Plain(terms)]) if let [name, _, Term { kind: TermKind::Dfn(dfn), .. }] = &terms[..] => {
                TermKind::Fixed(name.name().unwrap_or_default().into(), dfn.clone())
            }
            _ => return,
        };
        phrase.truncate(at);
        phrase.push(Term { kind, span });
    }
}

/// If a top-level `phrase` ends in such a `⎕FX`, takes that out as a definition. What used its result gets the name.
pub(super) fn take_definition(phrase: &mut Phrase) -> Option<Statement> {
    let (Term { kind: TermKind::Fixed(name, dfn), span }, before) = phrase.split_last()? else { return None };
    if before.last().is_some_and(|term| term.is_operator(Symbol::Dot)) {
        return None;
    }
    let term = |kind| Term { kind, span: *span };
    let definition = match dfn.header {
        Some(_) => Statement::Tradfn(dfn.clone()),
        None => Statement::Plain(
            [TermKind::Name(name.clone()), TermKind::Glyph('←'), TermKind::Dfn(dfn.clone())].map(term).into(),
        ),
    };
    let result = (!before.is_empty()).then(|| term(TermKind::Text(name.clone())));
    phrase.pop();
    phrase.extend(result);
    Some(definition)
}
