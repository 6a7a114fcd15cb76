//! Tokens to statements and bracketed terms.

use super::lex::Token;
use super::tree::{Dfn, Phrase, Statement, Term, TermKind};
use crate::source::{Fault, Kind, Outcome, Span};
use std::rc::Rc;

pub(super) const MAX_NESTING: usize = 200;

pub fn parse(tokens: Vec<(Token, Span)>) -> Outcome<Vec<Statement>> {
    Parser { tokens: tokens.into_iter(), depth: 0 }.program()
}

pub(super) fn misplaced(token: &Token, span: Span) -> Fault {
    match token {
        Token::Keyword(word) => Fault::unsupported(format!("the control word `:{word}`"), span),
        Token::Glyph(';') => Fault::syntax("`;` belongs between indices in brackets", span),
        Token::Glyph(closer @ (')' | ']' | '}')) => Fault::syntax(format!("`{closer}` closes nothing"), span),
        _ => Fault::syntax("a guard belongs at the start of a statement in a dfn", span),
    }
}

pub(super) struct Parser {
    pub tokens: std::vec::IntoIter<(Token, Span)>,
    pub depth: usize,
}

impl Parser {
    /// Terms up to a separator or closer, which is returned too.
    pub fn phrase(&mut self) -> Outcome<(Phrase, Option<(Token, Span)>)> {
        let mut terms = Phrase::new();
        while let Some((token, span)) = self.tokens.next() {
            let kind = match token {
                Token::Number(number) => {
                    if let Some(Term { kind: TermKind::Numbers(run), .. }) = terms.last_mut() {
                        run.push(number);
                        continue;
                    }
                    TermKind::Numbers(vec![number])
                }
                Token::Text(text) => TermKind::Text(text),
                Token::Name(name) => TermKind::Name(name),
                Token::System(name) => TermKind::System(name),
                Token::Outer => TermKind::Outer,
                Token::Glyph(opener @ ('(' | '[' | '{')) => self.enclosed(opener, span)?,
                Token::Glyph(glyph) if !")]};:⋄".contains(glyph) => TermKind::Glyph(glyph),
                _ => return Ok((terms, Some((token, span)))),
            };
            terms.push(Term { kind, span });
        }
        Ok((terms, None))
    }

    fn enclosed(&mut self, opener: char, span: Span) -> Outcome<TermKind> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Fault::new(Kind::Limit, format!("brackets nest more than {MAX_NESTING} deep"), span));
        }
        let kind = if opener == '{' { self.dfn(span) } else { self.brackets(opener, span) };
        self.depth -= 1;
        kind
    }

    fn inner_phrase(&mut self, opener: char, opened: Span) -> Outcome<(Phrase, Token, Span)> {
        let closer = match opener {
            '(' => ')',
            '[' => ']',
            _ => '}',
        };
        match self.phrase()? {
            (phrase, Some((token, span))) if !matches!(token, Token::Glyph(c @ (')' | ']' | '}')) if c != closer) => {
                Ok((phrase, token, span))
            }
            _ => Err(Fault::syntax(format!("`{opener}` is never closed by `{closer}`"), opened)),
        }
    }

    fn brackets(&mut self, opener: char, opened: Span) -> Outcome<TermKind> {
        let (mut parts, mut members, mut is_notation, mut is_index) = (Vec::new(), Vec::new(), false, false);
        loop {
            let (phrase, mut token, mut span) = self.inner_phrase(opener, opened)?;
            if let ('(', Token::Glyph(':'), [Term { kind: TermKind::Name(name), .. }]) = (opener, &token, &phrase[..]) {
                let value;
                (value, token, span) = self.inner_phrase(opener, opened)?;
                if value.is_empty() {
                    return Err(Fault::syntax(format!("the member `{name}` has no value"), span));
                }
                members.push((name.clone(), value));
            } else {
                parts.push(phrase);
            }
            match token {
                Token::Glyph(')' | ']') => break,
                Token::Newline | Token::Glyph('⋄') if !is_index => is_notation = true,
                Token::Glyph(';') if opener == '[' && !is_notation => is_index = true,
                Token::Newline | Token::Glyph('⋄') => {
                    return Err(Fault::syntax("`[` is never closed by `]`", opened));
                }
                _ => return Err(misplaced(&token, span)),
            }
        }
        if opener == '[' && !is_notation {
            return Ok(TermKind::Brackets(parts));
        }
        parts.retain(|part| !part.is_empty());
        match (opener, parts.len()) {
            ('(', 0) => {
                let (names, values) = members.into_iter().unzip();
                Ok(TermKind::Namespace(names, values))
            }
            _ if !members.is_empty() => Err(Fault::syntax("each member of a namespace needs a name", opened)),
            (_, 0) => Err(Fault::syntax("these brackets hold nothing", opened)),
            ('[', _) => Ok(TermKind::Block(parts)),
            _ if is_notation => Ok(TermKind::List(parts)),
            _ => Ok(TermKind::Paren(parts.remove(0))),
        }
    }

    fn dfn(&mut self, opened: Span) -> Outcome<TermKind> {
        let mut body = Vec::new();
        loop {
            let (first, mut token, mut span) = self.inner_phrase('{', opened)?;
            if matches!(token, Token::Glyph(':') | Token::Trap) {
                if first.is_empty() {
                    return Err(Fault::syntax("the guard has no condition", span));
                }
                let is_trap = token == Token::Trap;
                let result;
                (result, token, span) = self.inner_phrase('{', opened)?;
                body.push(match is_trap {
                    true => Statement::Trap { events: first, result },
                    false => Statement::Guard { condition: first, result },
                });
            } else if !first.is_empty() {
                body.push(Statement::Plain(first));
            }
            match token {
                Token::Glyph('}') => {
                    return Ok(TermKind::Dfn(Rc::new(Dfn { header: None, body, span: opened, last_line: span.line })));
                }
                Token::Newline | Token::Glyph('⋄') => {}
                _ => return Err(misplaced(&token, span)),
            }
        }
    }
}
