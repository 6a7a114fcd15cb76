//! Tokens to statements and bracketed terms.

use super::lex::lex;
use super::token::Token;
use super::trap_rules::Traps;
use super::tree::{Dfn, Identity, Phrase, Statement, Term, TermKind};
use crate::source::{Fault, Outcome, Source, Span};
use apl_language::ErrorKind;
use std::sync::Arc;

pub(super) const MAX_NESTING: usize = 200;

pub fn parse(source: &Source, tokens: Vec<(Token, Span)>) -> Outcome<Vec<Statement>> {
    Parser::new(source, tokens, &|span| span).program()
}

/// Text that comes from inside the program. `place` says where each part of it is reported to be.
pub fn parse_text(text: &str, place: &dyn Fn(Span) -> Span) -> Outcome<Vec<Statement>> {
    let source = Source::new("", text);
    let tokens = lex(&source).map_err(|faults| Fault { span: place(faults[0].span), ..faults[0].clone() })?;
    Parser::new(&source, tokens, place).program()
}

/// Whether `source` stops inside a bracket, a definition or a control structure, so that more lines could complete it.
pub fn is_unfinished(source: &Source) -> bool {
    lex(source).is_ok_and(|tokens| {
        let mut parser = Parser::new(source, tokens, &|span| span);
        parser.program().is_err() && parser.has_run_out
    })
}

pub(super) fn misplaced(token: &Token, span: Span) -> Fault {
    match token {
        Token::Keyword(word) | Token::Declaration(word, _) => {
            Fault::unsupported(format!("the control word `:{word}`"), span)
        }
        Token::Glyph(';') => Fault::syntax("`;` belongs between indices in brackets", span),
        Token::Glyph(closer @ (')' | ']' | '}')) => Fault::syntax(format!("`{closer}` closes nothing"), span),
        _ => Fault::syntax("a guard belongs at the start of a statement in a dfn", span),
    }
}

pub(super) struct Parser<'a> {
    pub source: &'a Source,
    pub tokens: std::vec::IntoIter<(Token, Span)>,
    /// Every token, and where it is in `source`.
    pub written: Vec<(Token, Span)>,
    /// Whether a token was wanted after the last.
    has_run_out: bool,
    pub depth: usize,
    /// How many dfns are open.
    pub braces: usize,
    /// The line of `source` that has the header of the tradfn being read.
    pub header_line: Option<u32>,
    /// What that tradfn has declared so far.
    pub traits: Vec<apl_language::Trait>,
    /// The definitions that a `⎕CY` in the statement being read has brought in.
    pub copied: Vec<Statement>,
    pub copy_depth: usize,
    pub traps: Traps,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source, tokens: Vec<(Token, Span)>, place: &dyn Fn(Span) -> Span) -> Self {
        let (written, traps) = (tokens.clone(), Traps::of(&tokens));
        let tokens = Vec::from_iter(tokens.into_iter().map(|(token, span)| (token, place(span)))).into_iter();
        Self {
            source,
            tokens,
            written,
            has_run_out: false,
            depth: 0,
            braces: 0,
            header_line: None,
            traits: Vec::new(),
            copied: Vec::new(),
            copy_depth: 0,
            traps,
        }
    }

    /// Where the token that was taken last is in the text.
    pub fn last_written(&self) -> Span {
        self.written[(self.written.len() - self.tokens.len()).saturating_sub(1)].1
    }

    pub fn is_at_line_start(&self) -> bool {
        self.written
            .get(self.written.len() - self.tokens.len())
            .is_some_and(|next| next.1.line > self.last_written().line)
    }

    /// The text from `start` on, up to and including the character at `end`.
    pub fn text_between(&self, start: Span, end: Span) -> String {
        let part = |number: u32| {
            let skipped = if number == start.line { start.column as usize - 1 } else { 0 };
            let taken = if number == end.line { end.column as usize } else { usize::MAX };
            self.source.line(number).chars().take(taken).skip(skipped).collect::<String>()
        };
        (start.line..=end.line).map(part).collect::<Vec<_>>().join("\n")
    }

    /// Terms up to a separator or closer, which is returned too.
    pub fn phrase(&mut self) -> Outcome<(Phrase, Option<(Token, Span)>)> {
        let (mut terms, end) = self.terms()?;
        if self.braces == 0 {
            Self::define_directly(&mut terms)?;
        }
        Self::fix_literal(&mut terms);
        self.copy_literal(&mut terms)?;
        Ok((terms, end))
    }

    fn terms(&mut self) -> Outcome<(Phrase, Option<(Token, Span)>)> {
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
        self.has_run_out = true;
        Ok((terms, None))
    }

    fn enclosed(&mut self, opener: char, span: Span) -> Outcome<TermKind> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Fault::new(ErrorKind::Limit, format!("brackets nest more than {MAX_NESTING} deep"), span));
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
        let (mut body, start) = (Vec::new(), self.last_written());
        self.braces += 1;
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
                    self.braces -= 1;
                    let text = self.text_between(start, self.last_written());
                    let (identity, last_line) = (Identity::new(&text, opened), span.line);
                    return Ok(TermKind::Dfn(Arc::new(Dfn {
                        header: None,
                        body,
                        span: opened,
                        last_line,
                        text,
                        identity,
                    })));
                }
                Token::Newline | Token::Glyph('⋄') => {}
                _ => return Err(misplaced(&token, span)),
            }
        }
    }
}
