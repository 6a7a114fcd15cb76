//! The fields of Rust's `self`, each of which is one name to APL.

use super::token::Token;
use crate::source::Span;
use apl_language::FIELD_MARK;

/// Joins each `self.a.b` into a name, unless `self` is APL's own.
pub fn join_fields(tokens: Vec<(Token, Span)>) -> Vec<(Token, Span)> {
    let is_self = |token: &Token| matches!(token, Token::Name(name) if name == "self");
    if (0..tokens.len())
        .any(|at| is_self(&tokens[at].0) && tokens.get(at + 1).is_none_or(|next| next.0 != Token::Glyph('.')))
    {
        return tokens;
    }
    let mut joined: Vec<(Token, Span)> = Vec::new();
    for (token, span) in tokens {
        match (&mut joined[..], token) {
            ([.., (Token::Name(path), _), (Token::Glyph('.'), _)], Token::Name(field))
                if path.split(FIELD_MARK).next() == Some("self") =>
            {
                *path = format!("{path}{FIELD_MARK}{field}");
                joined.pop();
            }
            (_, token) => joined.push((token, span)),
        }
    }
    joined
}
