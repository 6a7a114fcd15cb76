//! `⎕CY` of literal names, which stands for the definitions that it copies.

use super::lex::lex_lines;
use super::parser::Parser;
use super::token::Token;
use super::tree::{Control, Phrase, Statement, Term, TermKind};
use crate::source::{Fault, Outcome, Span, prelude};
use apl_language::{ErrorKind, Primitive, Symbol, SystemName};

/// Stops workspaces that copy from one another.
const MAX_COPY_DEPTH: usize = 8;

fn defined_name(statement: &Statement) -> Option<&str> {
    match statement {
        Statement::Control(Control::Script(script), _) => script.name.as_deref(),
        Statement::Tradfn(dfn) => Some(&dfn.header.as_ref()?.name),
        Statement::Plain(terms) if terms.get(1)?.is_glyph('←') => terms[0].name(),
        _ => None,
    }
}

/// A definition as an array expression, if it can be one.
fn as_term(statement: Statement) -> Option<TermKind> {
    let name = defined_name(&statement)?.to_owned();
    match statement {
        Statement::Control(Control::Script(script), _) => Some(TermKind::Script(script)),
        Statement::Tradfn(dfn) => Some(TermKind::Fixed(name, dfn)),
        Statement::Plain(terms) => match &terms.last()?.kind {
            TermKind::Dfn(dfn) if terms.len() == 3 => Some(TermKind::Fixed(name, dfn.clone())),
            TermKind::Numbers(_)
            | TermKind::Text(_)
            | TermKind::List(_)
            | TermKind::Block(_)
            | TermKind::Glyph('⍬') => Some(TermKind::Paren(terms)),
            _ => None,
        },
        _ => None,
    }
}

/// Takes literal names off the end of `terms`. There are none for a monadic call, and `None` for computed ones.
fn take_names(terms: &mut Phrase) -> Option<Vec<String>> {
    let mut names = Vec::new();
    while let Some(last) = terms.last() {
        match &last.kind {
            TermKind::Text(name) => names.push(name.trim().to_owned()),
            TermKind::Paren(inner)
                if inner
                    .iter()
                    .all(|term| term.text().is_some() || "⊂,↑".chars().any(|glyph| term.is_glyph(glyph))) =>
            {
                names.extend(inner.iter().filter_map(Term::text).map(String::from));
            }
            TermKind::Glyph(_) | TermKind::Dfn(_) => break,
            _ => return None,
        }
        terms.pop();
    }
    Some(names)
}

impl Parser<'_> {
    /// Rewrites `names space.⎕CY 'workspace'` at the end of a phrase. Anything else is left to fail when it is reached.
    pub(super) fn copy_literal(&mut self, phrase: &mut Phrase) -> Outcome<()> {
        let [before @ .., Term { kind: TermKind::System(SystemName::Unsupported(copy)), span }, last] = &phrase[..]
        else {
            return Ok(());
        };
        let (Some(workspace), "⎕CY", span) = (last.text(), &**copy, *span) else { return Ok(()) };
        let dots = before.rchunks_exact(2).take_while(|pair| pair[1].is_operator(Symbol::Dot)).count();
        let (mut rest, path) = (before[..before.len() - 2 * dots].to_vec(), before[before.len() - 2 * dots..].to_vec());
        let (Some(names), term) = (take_names(&mut rest), |kind| Term { kind, span }) else { return Ok(()) };
        let definitions = match self.definitions(workspace, &names, span)? {
            Ok(definitions) => definitions,
            Err(lacking) => {
                *phrase = [rest, vec![term(TermKind::System(SystemName::Unsupported(lacking)))]].concat();
                return Ok(());
            }
        };
        let copied = definitions.iter().filter_map(defined_name).map(|name| vec![term(TermKind::Text(name.into()))]);
        let mut value = vec![term(TermKind::List(copied.collect()))];
        if self.braces == 0 && self.header_line.is_none() && path.is_empty() {
            self.copied.extend(definitions);
            rest.extend(value.into_iter().filter(|_| before.len() > names.len()));
        } else {
            for definition in definitions.into_iter().rev().filter(|statement| defined_name(statement).is_some()) {
                let Some(kind) = as_term(definition) else { return Ok(()) };
                value.extend([term(TermKind::Glyph('⊣')), term(kind)]);
            }
            rest.push(term(TermKind::System(SystemName::Function(Primitive::Hide))));
            rest.extend(path.into_iter().chain([term(TermKind::Paren(value))]));
        }
        *phrase = rest;
        Ok(())
    }

    /// The statements of `workspace` that define `names`, or else the call that cannot be made.
    fn definitions(&self, workspace: &str, names: &[String], span: Span) -> Outcome<Result<Vec<Statement>, String>> {
        let Some(lines) = self.source.library(workspace) else { return Ok(Err(format!("⎕CY '{workspace}'"))) };
        if self.copy_depth >= MAX_COPY_DEPTH {
            return Err(Fault::new(ErrorKind::Limit, format!("`⎕CY` nests more than {MAX_COPY_DEPTH} deep"), span));
        }
        let tokens = lex_lines(self.source, lines).map_err(|mut faults| faults.swap_remove(0))?;
        let mut parser = Parser::new(self.source, tokens, &|span| span);
        parser.copy_depth = self.copy_depth + 1;
        let mut all = parser.program()?;
        if let Some(name) = names.iter().find(|name| all.iter().all(|each| defined_name(each) != Some(name))) {
            return Ok(Err(format!("'{name}' ⎕CY '{workspace}'")));
        }
        let is_mentioned = |each: &Statement| {
            self.written.iter().any(
                |token| matches!(&token.0, Token::Name(name) | Token::Text(name) if defined_name(each) == Some(name)),
            )
        };
        if !names.is_empty() {
            all.retain(|each| names.iter().any(|name| defined_name(each) == Some(name)));
        } else if prelude::is_library(workspace) && all.iter().any(is_mentioned) {
            all.retain(is_mentioned);
        }
        Ok(Ok(all))
    }
}
