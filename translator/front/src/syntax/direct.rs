//! NARS's direct definition, `'dyadic source'∇'monadic source'`, as the tradfn that does the same.

use super::lex::lex_text;
use super::parser::Parser;
use super::token::Token;
use super::tree::{Dfn, Identity, Phrase, Statement, Term, TermKind};
use crate::source::{Fault, Outcome, Source, Span};
use apl_language::Symbol;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The place of each such `∇`. In a dfn, `∇` has Dyalog's meaning.
pub fn direct_definitions(tokens: &[(Token, Span)]) -> impl Iterator<Item = Span> {
    let is_operand = |token: &Token| matches!(token, Token::Text(_) | Token::Glyph('∘'));
    let mut braces = 0;
    tokens.windows(3).filter_map(move |three| {
        braces += i32::from(three[0].0 == Token::Glyph('{')) - i32::from(three[0].0 == Token::Glyph('}'));
        let is_del = matches!(&three[1].0, Token::Name(name) if name == "∇");
        (braces == 0 && is_del && is_operand(&three[0].0) && is_operand(&three[2].0)).then_some(three[1].1)
    })
}

impl Parser<'_> {
    pub(super) fn define_directly(phrase: &mut Phrase) -> Outcome<()> {
        let is_operand = |term: &Term| term.text().is_some() || term.is_operator(Symbol::Jot);
        let is_definition =
            |three: &[Term]| is_operand(&three[0]) && three[1].name() == Some("∇") && is_operand(&three[2]);
        while let Some(at) = phrase.windows(3).position(is_definition) {
            let span = phrase[at + 1].span;
            let function =
                tradfn(phrase[at].text(), phrase[at + 2].text(), span).map_err(|fault| Fault { span, ..fault })?;
            phrase.splice(at..at + 3, [Term { kind: TermKind::Dfn(function), span }]);
        }
        Ok(())
    }
}

fn tokens(text: &str) -> Outcome<Vec<Token>> {
    Ok(lex_text(text)?.into_iter().map(|token| token.0).collect())
}

/// `tokens` between the `mark`s that are outside all brackets.
fn split(tokens: &[Token], mark: char) -> Vec<&[Token]> {
    let mut depth = 0;
    let is_mark = |token: &Token| {
        let Token::Glyph(glyph) = *token else { return false };
        depth += i32::from("([{".contains(glyph)) - i32::from(")]}".contains(glyph));
        depth == 0 && glyph == mark
    };
    tokens.split(is_mark).collect()
}

/// Statements that each give their value to `⍙result`.
fn group(statements: &[Token], lines: &mut Vec<Token>) {
    for statement in split(statements, '⋄').into_iter().filter(|statement| !statement.is_empty()) {
        lines.extend([Token::Name("⍙result".into()), Token::Glyph('←')]);
        lines.extend(statement.iter().cloned().chain([Token::Newline]));
    }
}

/// The lines for one valence. Before any colons is what gives the numbers of the groups after them to run.
fn case(source: Option<&str>, locals: &mut BTreeSet<String>) -> Outcome<Vec<Token>> {
    let Some(source) = source else { return tokens("⎕SIGNAL 2") };
    let (mut written, mut braces) = (tokens(source)?, 0);
    written.retain(|token| *token != Token::Newline);
    for at in 0..written.len() {
        braces += i32::from(written[at] == Token::Glyph('{')) - i32::from(written[at] == Token::Glyph('}'));
        let is_assigned = written.get(at + 1) == Some(&Token::Glyph('←'));
        match &mut written[at] {
            Token::Name(name) if braces == 0 => match &**name {
                "⍺" => *name = "⍙left".into(),
                "⍵" => *name = "⍙right".into(),
                "_" => *name = "∇".into(),
                _ => locals.extend(is_assigned.then(|| name.clone())),
            },
            _ => {}
        }
    }
    let (groups, mut lines) = (split(&written, ':'), Vec::new());
    group(groups[0], &mut lines);
    if groups.len() > 1 {
        lines.extend(tokens(":For ⍙group :In ,⍙result\n:Select ⍙group")?);
        for (number, statements) in groups[1..].iter().enumerate() {
            lines.extend(tokens(&format!(":Case {number}"))?);
            group(statements, &mut lines);
        }
        lines.extend(tokens(":Else\n⎕SIGNAL 3\n:EndSelect\n:EndFor")?);
    }
    Ok(lines)
}

fn tradfn(dyadic: Option<&str>, monadic: Option<&str>, span: Span) -> Outcome<Arc<Dfn>> {
    let mut locals = BTreeSet::from(["⍙group".to_owned()]);
    let (with_left, without) = (case(dyadic, &mut locals)?, case(monadic, &mut locals)?);
    let header = format!("∇⍙result←{{⍙left}}direct ⍙right;{}\n:If 0≠⎕NC'⍙left'", Vec::from_iter(locals).join(";"));
    let all = [tokens(&header)?, with_left, tokens(":Else")?, without, tokens(":EndIf\n∇")?].concat();
    let (source, all) = (Source::new("", ""), all.into_iter().map(|token| (token, Span::START)).collect());
    let operand =
        |source: Option<&str>| source.map_or("∘".into(), |source| format!("'{}'", source.replace('\'', "''")));
    let text = format!("{}∇{}", operand(dyadic), operand(monadic));
    let parsed = match Parser::new(&source, all, &|_| span).program()?.pop() {
        Some(Statement::Tradfn(dfn)) => Arc::into_inner(dfn),
        _ => None,
    };
    let parsed = parsed.ok_or_else(|| Fault::syntax("this is not the source of a function", span))?;
    Ok(Arc::new(Dfn { identity: Identity::new(&text, span), text, ..parsed }))
}
