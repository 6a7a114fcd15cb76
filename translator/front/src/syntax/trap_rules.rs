//! What a program assigns to `⎕TRAP`, as far as its tokens show.

use super::token::Token;
use crate::source::Span;
use apl_language::{Number, Setting, SystemName, covers_ctrl_c};

/// What an assignment of `⎕TRAP` may have run.
pub(super) struct Rule {
    pub line: u32,
    /// Whether it runs where the error is, and not where `⎕TRAP` is local.
    pub runs_in_place: bool,
    /// `None` if it is computed.
    pub expression: Option<String>,
    pub is_local: bool,
    /// Whether it is in a tradfn that does not localise `⎕TRAP`, and so may be for the one that a caller has.
    pub is_for_caller: bool,
    pub may_cover_ctrl_c: bool,
}

#[derive(Default)]
pub(super) struct Traps(pub Vec<Rule>);

impl Traps {
    pub fn of(tokens: &[(Token, Span)]) -> Self {
        let is_trap = |token: &Token| *token == Token::System(SystemName::Setting(Setting::Trap));
        // In a tradfn, whether its header has `⎕TRAP`.
        let (mut rules, mut braces, mut in_holder) = (Vec::new(), 0, None);
        for (at, (token, span)) in tokens.iter().enumerate() {
            let rest = tokens[at + 1..].iter().map(|token| &token.0);
            braces += i32::from(*token == Token::Glyph('{')) - i32::from(*token == Token::Glyph('}'));
            if braces == 0 && matches!(token, Token::Name(name) if name == "∇") {
                let mut header = rest.clone().take_while(|next| **next != Token::Newline);
                in_holder = in_holder.is_none().then(|| header.any(is_trap));
            }
            let rest = Vec::from_iter(
                rest.take_while(|next| is_trap(token) && !matches!(next, Token::Newline | Token::Glyph('⋄'))),
            );
            let is_part = matches!(rest.first(), Some(Token::Glyph('[' | ')')));
            if !rest.iter().take(if is_part { rest.len() } else { 2 }).any(|token| **token == Token::Glyph('←')) {
                continue;
            }
            let names_ctrl_c =
                rest.iter().any(|token| matches!(token, Token::Number(Number::Int(event)) if covers_ctrl_c(*event)));
            let rule = |runs_in_place, expression: Option<String>| Rule {
                line: span.line,
                runs_in_place,
                may_cover_ctrl_c: names_ctrl_c || expression.is_none(),
                expression,
                is_local: false,
                is_for_caller: in_holder == Some(false),
            };
            let is_literal = |token: &&Token| {
                is_trap(token)
                    || matches!(
                        token,
                        Token::Number(_) | Token::Text(_) | Token::Glyph('←' | '(' | ')' | '⊂' | ',' | '⍬' | '⍴')
                    )
            };
            rules.extend((is_part || !rest.iter().all(is_literal)).then(|| rule(true, None)));
            // A stop runs nothing, but must be met before the traps outside it.
            let stops = rest.iter().any(|token| matches!(token, Token::Text(action) if action == "S"));
            rules.extend(stops.then(|| rule(false, Some(String::new()))));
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
