//! Tradfns and control structures, from the statements of the top level.

use super::ending::{End, close, unexpected};
use super::fix::take_definition;
use super::header::{header, is_definable};
use super::parser::{MAX_NESTING, Parser, misplaced, parse_text};
use super::scripts::field;
use super::token::Token;
use super::traps::evaluated_line;
use super::tree::{Case, Condition, Control, Dfn, Identity, Phrase, Statement, Term, TermKind};
use crate::source::{Fault, Outcome, Span};
use apl_language::{ErrorKind, Number, Primitive, SystemName, Trait};
use std::sync::Arc;

const OPENERS: [&str; 15] = [
    "hold",
    "with",
    "field",
    "constructor",
    "section",
    "if",
    "while",
    "repeat",
    "for",
    "select",
    "trap",
    "leave",
    "continue",
    "return",
    "goto",
];
const BARE: [&str; 5] = ["repeat", "else", "leave", "continue", "return"];
fn joins_tests(word: &str) -> bool {
    matches!(word, "andif" | "orif")
}

impl Parser<'_> {
    pub(super) fn program(&mut self) -> Outcome<Vec<Statement>> {
        match self.statements()? {
            (statements, End::File) => {
                Ok(statements.into_iter().map(|each| self.traps.around_statement(each)).collect())
            }
            (_, end) => Err(unexpected(end, Span::START)),
        }
    }

    pub(super) fn statements(&mut self) -> Outcome<(Vec<Statement>, End)> {
        let (mut statements, in_tradfn) = (Vec::new(), self.header_line.is_some());
        statements.extend(self.line_here());
        loop {
            if let Some((Token::Name(name), span)) = self.tokens.as_slice().first().cloned()
                && name == "∇"
            {
                self.tokens.next();
                if in_tradfn {
                    return Ok((statements, End::Del(span)));
                }
                statements.push(self.tradfn(span)?);
            }
            let (mut phrase, end) = self.phrase()?;
            statements.append(&mut self.copied);
            if !in_tradfn && self.depth == 0 {
                statements.extend(take_definition(&mut phrase));
            }
            let Some((token, span)) = end else { return Ok((statements, End::File)) };
            if let Token::Keyword(word) = &token
                && (word.starts_with("end") || BARE.contains(&&**word))
                && !matches!(self.tokens.as_slice(), [(Token::Newline | Token::Glyph('⋄'), _), ..])
            {
                return Err(Fault::syntax(format!("`:{word}` takes no expression"), span));
            }
            match (token, &phrase[..]) {
                (Token::Newline | Token::Glyph('⋄'), _) => {
                    statements.extend(plain(phrase, in_tradfn)?);
                    statements.extend(self.line_here());
                }
                (Token::Boxing(on), _) => statements.push(Statement::Boxing(on)),
                (Token::Glyph(':'), [Term { kind: TermKind::Name(name), .. }])
                    if is_definable(name)
                        && let Some(next) = self.line_after() =>
                {
                    statements.pop_if(
                        |last| matches!(last, Statement::Control(Control::Line(line, None), _) if *line == next - 1),
                    );
                    statements.push(Statement::Control(Control::Line(next - 1, Some(name.clone())), span));
                }
                (Token::Declaration(word, text), []) => {
                    self.descend(span)?;
                    statements
                        .extend(self.declaration(&word, &text, span)?.map(|control| Statement::Control(control, span)));
                    self.depth -= 1;
                }
                (Token::Keyword(word), []) if OPENERS.contains(&&*word) => {
                    self.descend(span)?;
                    if word == "section" {
                        // A section has no effect, so definitions and labels in it belong to what is around it.
                        let (body, end) = self.statements()?;
                        close(end, &word, span)?;
                        statements.extend(body);
                    } else {
                        statements.push(Statement::Control(self.control(&word, span)?, span));
                        statements.extend(self.line_here());
                    }
                    self.depth -= 1;
                }
                (Token::Keyword(word), []) => return Ok((statements, End::Word(word, span))),
                (token, _) => return Err(misplaced(&token, span)),
            }
        }
    }

    fn descend(&mut self, span: Span) -> Outcome<()> {
        self.depth += 1;
        let too_deep =
            || Fault::new(ErrorKind::Limit, format!("control structures nest more than {MAX_NESTING} deep"), span);
        if self.depth > MAX_NESTING { Err(too_deep()) } else { Ok(()) }
    }

    /// In a tradfn, the number of the line after that of the last token.
    fn line_after(&self) -> Option<u32> {
        Some(self.last_written().line + 1 - self.header_line?)
    }

    /// The mark for a line of a tradfn, if the next token starts one.
    fn line_here(&self) -> Option<Statement> {
        let span = self.tokens.as_slice().first()?.1;
        self.line_after()
            .filter(|_| self.is_at_line_start())
            .map(|line| Statement::Control(Control::Line(line, None), span))
    }

    /// The rest of a statement that began with a control word.
    fn argument(&mut self, word: Span) -> Outcome<Phrase> {
        match self.phrase()? {
            (phrase, Some((Token::Newline | Token::Glyph('⋄'), _))) if !phrase.is_empty() => Ok(phrase),
            _ => Err(Fault::syntax("the control word needs an expression", word)),
        }
    }

    fn first_test(&mut self, word: Span) -> Outcome<Condition> {
        Ok(Condition { first: self.argument(word)?, later: Vec::new(), needs_all: true })
    }

    /// Adds the test of an `:AndIf` or `:OrIf`.
    fn add_test(&mut self, condition: &mut Condition, before: Vec<Statement>, word: &str, span: Span) -> Outcome<()> {
        if !condition.later.is_empty() && condition.needs_all != (word == "andif") {
            return Err(Fault::syntax("`:AndIf` and `:OrIf` cannot be mixed", span));
        }
        condition.needs_all = word == "andif";
        condition.later.push((before, self.argument(span)?));
        Ok(())
    }

    /// The tests of an `:If` or `:While`, and the statements after the last.
    fn guarded(&mut self, word: Span) -> Outcome<(Condition, Vec<Statement>, End)> {
        let mut condition = self.first_test(word)?;
        loop {
            match self.statements()? {
                (before, End::Word(word, span)) if joins_tests(&word) => {
                    self.add_test(&mut condition, before, &word, span)?
                }
                (body, end) => return Ok((condition, body, end)),
            }
        }
    }

    /// The tests of an `:Until`. The loop ends with them, so no statement can come between.
    fn until(&mut self, word: Span) -> Outcome<Condition> {
        let mut condition = self.first_test(word)?;
        while let Some((at, (Token::Keyword(word), span))) = self.next_statement()
            && joins_tests(&word)
        {
            self.tokens.nth(at);
            self.add_test(&mut condition, Vec::new(), &word, span)?;
        }
        Ok(condition)
    }

    /// The first token of the next statement, and how many come before it.
    fn next_statement(&self) -> Option<(usize, (Token, Span))> {
        let mut rest = self.tokens.as_slice().iter().cloned().enumerate();
        rest.find(|(_, (token, _))| !matches!(token, Token::Newline | Token::Glyph('⋄')))
    }

    fn control(&mut self, word: &str, span: Span) -> Outcome<Control> {
        let close = |end| close(end, word, span);
        Ok(match word {
            "leave" => Control::Leave,
            "continue" => Control::Continue,
            "return" => Control::Return,
            "goto" => Control::Branch(self.argument(span)?),
            "field" => Control::Field(field(self.argument(span)?, span)?),
            "constructor" => {
                self.traits.push(Trait::Constructor(None));
                Control::Construct(Some(self.phrase()?.0).filter(|base| !base.is_empty()))
            }
            // Threads share no names, so there is nothing to wait for.
            "hold" => {
                let always =
                    [TermKind::Numbers(vec![Number::Int(1)]), TermKind::Glyph('⊣')].map(|kind| Term { kind, span });
                let mut condition = self.first_test(span)?;
                condition.first.splice(..0, always);
                let (then, end) = self.statements()?;
                Control::If { condition, then, otherwise: self.otherwise(end, close)?.unwrap_or_default() }
            }
            "with" => {
                let (space, (body, end)) = (self.argument(span)?, self.statements()?);
                close(end).map(|()| Control::With(space, body))?
            }
            "if" => {
                let (condition, then, end) = self.guarded(span)?;
                let otherwise = match end {
                    End::Word(next, at) if next == "elseif" => {
                        vec![Statement::Control(self.control("if", at)?, at)]
                    }
                    end => self.otherwise(end, close)?.unwrap_or_default(),
                };
                Control::If { condition, then, otherwise }
            }
            "while" | "repeat" => {
                let (entry, body, end) = match word {
                    "while" => self.guarded(span).map(|(entry, body, end)| (Some(entry), body, end))?,
                    _ => self.statements().map(|(body, end)| (None, body, end))?,
                };
                let exit = match end {
                    End::Word(next, at) if next == "until" => Some(self.until(at)?),
                    end => close(end).map(|()| None)?,
                };
                Control::Loop { entry, body, exit }
            }
            "for" => {
                let (names, Some((Token::Keyword(over), _))) = self.phrase()? else {
                    return Err(Fault::syntax("`:For` needs names, then `:In` or `:InEach`", span));
                };
                if names.is_empty() || !["in", "ineach"].contains(&&*over) {
                    return Err(Fault::syntax("`:For` needs names, then `:In` or `:InEach`", span));
                }
                let items = self.argument(span)?;
                let (body, end) = self.statements()?;
                close(end)?;
                // With one name, the two words mean the same.
                let is_one_name = matches!(&names[..], [name] if name.name().is_some());
                Control::For { names, in_each: over == "ineach" && !is_one_name, items, body }
            }
            _ => {
                let subject = self.argument(span)?;
                let (body, mut end) = self.statements()?;
                let mut cases = Vec::new();
                while let End::Word(next, at) = &end
                    && next.starts_with("case")
                {
                    let (is_list, value, body) = (next == "caselist", self.argument(*at)?, self.statements()?);
                    cases.push(Case { is_list, value, body: body.0 });
                    end = body.1;
                }
                let otherwise = self.otherwise(end, close)?.unwrap_or_default();
                match word {
                    "trap" => Control::Trap { events: subject, body, cases, otherwise },
                    // Statements before the first `:Case` never run.
                    _ => Control::Select { subject, cases, otherwise },
                }
            }
        })
    }

    /// The `:Else` part, if `end` starts one, up to the closing word.
    fn otherwise(&mut self, end: End, close: impl Fn(End) -> Outcome<()>) -> Outcome<Option<Vec<Statement>>> {
        if !matches!(&end, End::Word(word, _) if word == "else") {
            return close(end).map(|()| None);
        }
        let (body, end) = self.statements()?;
        close(end).map(|()| Some(body))
    }

    /// A tradfn from its header on.
    fn tradfn(&mut self, span: Span) -> Outcome<Statement> {
        let start = self.last_written();
        let (signature, mut end) = self.phrase()?;
        let mut header = header(&signature).ok_or_else(|| Fault::syntax("this is not a tradfn's header", span))?;
        loop {
            match end {
                Some((Token::Glyph(';'), at)) => {
                    let names;
                    (names, end) = self.phrase()?;
                    match &names[..] {
                        [Term { kind: TermKind::Name(name), .. }] if !name.starts_with('#') => {
                            header.locals.push(name.clone())
                        }
                        [Term { kind: TermKind::System(SystemName::Setting(setting)), .. }] => {
                            header.settings.push(*setting)
                        }
                        [Term { kind: TermKind::System(name), .. }] => {
                            _ = header.unsupported.get_or_insert(name.clone())
                        }
                        _ => return Err(Fault::syntax("`;` must be followed by one name", at)),
                    }
                }
                Some((Token::Newline, _)) if let Some((at, (Token::Glyph(';'), _))) = self.next_statement() => {
                    end = self.tokens.nth(at)
                }
                Some((Token::Newline, _)) | None => break,
                Some((token, at)) => return Err(misplaced(&token, at)),
            }
        }
        let outer = std::mem::take(&mut self.traits);
        self.header_line = Some(start.line);
        let (body, last_line) = match self.statements()? {
            (body, End::Del(at)) => (body, at.line),
            (_, end) => return Err(unexpected(end, span)),
        };
        self.header_line = None;
        header.traits = std::mem::replace(&mut self.traits, outer);
        for each in &mut header.traits {
            if let (Trait::Constructor(count), Some(Term { kind: TermKind::Paren(names), .. })) = (each, &header.right)
            {
                *count = Some(names.len());
            }
        }
        let end = self.last_written();
        let text =
            self.text_between(Span { column: start.column + 1, ..start }, Span { column: end.column - 1, ..end });
        let text = text.trim_end_matches([' ', '\t']).strip_suffix('\n').unwrap_or(&text).to_owned();
        let (identity, body) =
            (Identity::new(&text, span), self.traps.around_tradfn(&header, start.line..=end.line, body, span));
        Ok(Statement::Tradfn(Arc::new(Dfn { header: Some(header), body, span, last_line, text, identity })))
    }
}

/// The statements for a phrase that starts with no control word. In a tradfn, `⍎` may branch.
fn plain(mut phrase: Phrase, in_tradfn: bool) -> Outcome<Vec<Statement>> {
    let Some(Term { span, .. }) = phrase.first().cloned() else { return Ok(Vec::new()) };
    let branch = |target| Statement::Control(Control::Branch(target), span);
    let mut has_arrow = false;
    phrase
        .iter()
        .for_each(|term| term.walk(&mut |term| has_arrow |= term.text().is_some_and(|text| text.contains('→'))));
    Ok(match &phrase[1..] {
        _ if phrase[0].is_glyph('→') => vec![branch(phrase.split_off(1))],
        _ if !(in_tradfn && has_arrow && phrase[0].primitive() == Some(Primitive::Execute)) => {
            vec![Statement::Plain(phrase)]
        }
        [only] if let Some(text) = only.text() => parse_text(text, &|_| span)?,
        _ => evaluated_line(phrase.split_off(1), span),
    })
}
