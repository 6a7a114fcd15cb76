//! The ends of runs of statements.

use super::parser::misplaced;
use super::token::Token;
use crate::source::{Fault, Outcome, Span};

/// What ended a run of statements.
pub(super) enum End {
    File,
    Del(Span),
    Word(String, Span),
}

const INNER: [&str; 9] = ["else", "elseif", "andif", "orif", "until", "case", "caselist", "in", "ineach"];

pub(super) fn unexpected(end: End, opened: Span) -> Fault {
    match end {
        End::Word(word, span) if INNER.contains(&&*word) || word.starts_with("end") => {
            Fault::syntax(format!("`:{word}` does not belong here"), span)
        }
        End::Word(word, span) => misplaced(&Token::Keyword(word), span),
        End::File | End::Del(_) => Fault::syntax("this is never ended", opened),
    }
}

/// Checks that `end` closes the structure that `word` opened.
pub(super) fn close(end: End, word: &str, opened: Span) -> Outcome<()> {
    match &end {
        End::Word(closer, _) if closer == "end" || closer.strip_prefix("end") == Some(word) => Ok(()),
        _ => Err(unexpected(end, opened)),
    }
}
