//! What a program assigns to `⎕TRAP`, as far as its tokens show.

use super::token::Token;
use crate::source::Span;
use apl_language::{Setting, SystemName};

/// What an assignment of `⎕TRAP` may have run.
pub(super) struct Rule {
    pub line: u32,
    /// Whether it runs where the error is, and not where `⎕TRAP` is local.
    pub runs_in_place: bool,
    /// `None` if it is computed.
    pub expression: Option<String>,
    pub is_local: bool,
}

#[derive(Default)]
pub(super) struct Traps(pub Vec<Rule>);

impl Traps {
    pub fn of(tokens: &[(Token, Span)]) -> Self {
        let mut rules = Vec::new();
        for (at, (token, span)) in tokens.iter().enumerate() {
            let is_trap = |token: &Token| *token == Token::System(SystemName::Setting(Setting::Trap));
            let rest = tokens[at + 1..].iter().map(|token| &token.0);
            let rest = Vec::from_iter(
                rest.take_while(|next| is_trap(token) && !matches!(next, Token::Newline | Token::Glyph('⋄'))),
            );
            if !rest.iter().take(2).any(|token| **token == Token::Glyph('←')) {
                continue;
            }
            let rule = |runs_in_place, expression| Rule { line: span.line, runs_in_place, expression, is_local: false };
            let is_literal = |token: &&Token| {
                is_trap(token)
                    || matches!(
                        token,
                        Token::Number(_) | Token::Text(_) | Token::Glyph('←' | '(' | ')' | '⊂' | ',' | '⍬' | '⍴')
                    )
            };
            rules.extend((!rest.iter().all(is_literal)).then(|| rule(true, None)));
            for pair in rest.windows(2) {
                if let [Token::Text(action), Token::Text(expression)] = pair
                    && matches!(&**action, "C" | "E")
                {
                    rules.push(rule(action == "E", Some(expression.clone())));
                }
            }
        }
        Self(rules)
    }
}
