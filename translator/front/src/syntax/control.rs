//! Tradfns and control structures, from the statements of the top level.

use super::fix::take_definition;
use super::header::{header, is_definable};
use super::lex::Token;
use super::parser::{MAX_NESTING, Parser, misplaced};
use super::tree::{Case, Condition, Control, Dfn, Phrase, Statement, Term, TermKind};
use crate::language::SystemName;
use crate::source::{Fault, Kind, Outcome, Span};
use std::rc::Rc;

/// What ended a run of statements.
enum End {
    File,
    Del(Span),
    Word(String, Span),
}

const OPENERS: [&str; 12] =
    ["namespace", "section", "if", "while", "repeat", "for", "select", "trap", "leave", "continue", "return", "goto"];
const BARE: [&str; 5] = ["repeat", "else", "leave", "continue", "return"];
const INNER: [&str; 8] = ["else", "elseif", "andif", "orif", "until", "case", "caselist", "in"];

fn unexpected(end: End, opened: Span) -> Fault {
    match end {
        End::Word(word, span) if INNER.contains(&&*word) || word.starts_with("end") => {
            Fault::syntax(format!("`:{word}` does not belong here"), span)
        }
        End::Word(word, span) => misplaced(&Token::Keyword(word), span),
        End::File | End::Del(_) => Fault::syntax("this is never ended", opened),
    }
}

/// Checks that `end` closes the structure that `word` opened.
fn close(end: End, word: &str, opened: Span) -> Outcome<()> {
    match &end {
        End::Word(closer, _) if closer == "end" || closer.strip_prefix("end") == Some(word) => Ok(()),
        _ => Err(unexpected(end, opened)),
    }
}

fn joins_tests(word: &str) -> bool {
    matches!(word, "andif" | "orif")
}

impl Parser {
    pub(super) fn program(&mut self) -> Outcome<Vec<Statement>> {
        match self.statements(false)? {
            (statements, End::File) => Ok(statements),
            (_, end) => Err(unexpected(end, Span::START)),
        }
    }

    fn statements(&mut self, in_tradfn: bool) -> Outcome<(Vec<Statement>, End)> {
        let mut statements = Vec::new();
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
            if !in_tradfn && self.depth == 0 {
                statements.extend(take_definition(&mut phrase)?);
            }
            let Some((token, span)) = end else { return Ok((statements, End::File)) };
            if let Token::Keyword(word) = &token
                && (word.starts_with("end") || BARE.contains(&&**word))
                && !matches!(self.tokens.as_slice(), [(Token::Newline | Token::Glyph('⋄'), _), ..])
            {
                return Err(Fault::syntax(format!("`:{word}` takes no expression"), span));
            }
            match (token, &phrase[..]) {
                (Token::Newline | Token::Glyph('⋄'), []) => {}
                (Token::Newline | Token::Glyph('⋄'), [arrow, ..]) if arrow.is_glyph('→') => {
                    let span = phrase.remove(0).span;
                    statements.push(Statement::Control(Control::Branch(phrase), span));
                }
                (Token::Newline | Token::Glyph('⋄'), _) => statements.push(Statement::Plain(phrase)),
                (Token::Boxing(on), _) => statements.push(Statement::Boxing(on)),
                (Token::Glyph(':'), [Term { kind: TermKind::Name(name), .. }]) if in_tradfn && is_definable(name) => {
                    statements.push(Statement::Control(Control::Label(name.clone()), span));
                }
                (Token::Keyword(word), []) if OPENERS.contains(&&*word) => {
                    self.depth += 1;
                    if self.depth > MAX_NESTING {
                        return Err(Fault::new(
                            Kind::Limit,
                            format!("control structures nest more than {MAX_NESTING} deep"),
                            span,
                        ));
                    }
                    if word == "section" {
                        // A section has no effect, so definitions and labels in it belong to what is around it.
                        let (body, end) = self.statements(in_tradfn)?;
                        close(end, &word, span)?;
                        statements.extend(body);
                    } else {
                        statements.push(Statement::Control(self.control(&word, span, in_tradfn)?, span));
                    }
                    self.depth -= 1;
                }
                (Token::Keyword(word), []) => return Ok((statements, End::Word(word, span))),
                (token, _) => return Err(misplaced(&token, span)),
            }
        }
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
    fn guarded(&mut self, word: Span, in_tradfn: bool) -> Outcome<(Condition, Vec<Statement>, End)> {
        let mut condition = self.first_test(word)?;
        loop {
            match self.statements(in_tradfn)? {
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

    fn control(&mut self, word: &str, span: Span, in_tradfn: bool) -> Outcome<Control> {
        let close = |end| close(end, word, span);
        Ok(match word {
            "leave" => Control::Leave,
            "continue" => Control::Continue,
            "return" => Control::Return,
            "goto" => Control::Branch(self.argument(span)?),
            "namespace" => {
                let (title, _) = self.phrase()?;
                let (body, end) = self.statements(in_tradfn)?;
                close(end)?;
                match &title[..] {
                    [Term { kind: TermKind::Name(name), .. }] if is_definable(name) => {
                        Control::Namespace(name.clone(), body)
                    }
                    _ => return Err(Fault::syntax("`:Namespace` needs one name", span)),
                }
            }
            "if" => {
                let (condition, then, end) = self.guarded(span, in_tradfn)?;
                let otherwise = match end {
                    End::Word(next, at) if next == "elseif" => {
                        vec![Statement::Control(self.control("if", at, in_tradfn)?, at)]
                    }
                    end => self.otherwise(end, in_tradfn, close)?.unwrap_or_default(),
                };
                Control::If { condition, then, otherwise }
            }
            "while" | "repeat" => {
                let (entry, body, end) = match word {
                    "while" => self.guarded(span, in_tradfn).map(|(entry, body, end)| (Some(entry), body, end))?,
                    _ => self.statements(in_tradfn).map(|(body, end)| (None, body, end))?,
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
                let (body, end) = self.statements(in_tradfn)?;
                close(end)?;
                // With one name, the two words mean the same.
                let is_one_name = matches!(&names[..], [name] if name.name().is_some());
                Control::For { names, in_each: over == "ineach" && !is_one_name, items, body }
            }
            _ => {
                let subject = self.argument(span)?;
                let (body, mut end) = self.statements(in_tradfn)?;
                let mut cases = Vec::new();
                while let End::Word(next, at) = &end
                    && next.starts_with("case")
                {
                    let (is_list, value, body) = (next == "caselist", self.argument(*at)?, self.statements(in_tradfn)?);
                    cases.push(Case { is_list, value, body: body.0 });
                    end = body.1;
                }
                let otherwise = self.otherwise(end, in_tradfn, close)?.unwrap_or_default();
                match word {
                    "trap" => Control::Trap { events: subject, body, cases, otherwise },
                    // Statements before the first `:Case` never run.
                    _ => Control::Select { subject, cases, otherwise },
                }
            }
        })
    }

    /// The `:Else` part, if `end` starts one, up to the closing word.
    fn otherwise(
        &mut self,
        end: End,
        in_tradfn: bool,
        close: impl Fn(End) -> Outcome<()>,
    ) -> Outcome<Option<Vec<Statement>>> {
        if !matches!(&end, End::Word(word, _) if word == "else") {
            return close(end).map(|()| None);
        }
        let (body, end) = self.statements(in_tradfn)?;
        close(end).map(|()| Some(body))
    }

    /// A tradfn from its header on.
    fn tradfn(&mut self, span: Span) -> Outcome<Statement> {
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
        let (body, last_line) = match self.statements(true)? {
            (body, End::Del(at)) => (body, at.line),

            (_, end) => return Err(unexpected(end, span)),
        };
        Ok(Statement::Tradfn(Rc::new(Dfn { header: Some(header), body, span, last_line })))
    }
}
