//! The system and user commands that a script may hold, as the APL that does the same.

use super::token::Token;
use crate::source::{Fault, Outcome, Span};
use apl_language::{Niladic, SystemName};

pub(super) fn is_command(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with(']') || line.strip_prefix(')').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

/// The tokens for a command, and the rest of its line if that is an expression.
pub(super) fn command(line: &str, span: Span) -> Outcome<(Vec<Token>, &str)> {
    let words: Vec<_> = line.split('⍝').next().unwrap_or_default().split_whitespace().collect();
    let (word, text) = (words[0].to_lowercase(), |word: &&str| Token::Text((*word).into()));
    let tokens = match (&*word, &words[1..]) {
        ("]box" | "]boxing", [state]) if ["on", "off"].contains(&&*state.to_lowercase()) => {
            vec![Token::Boxing(state.eq_ignore_ascii_case("on"))]
        }
        ("]display" | "]disp", [_, ..]) => {
            let show = [Token::System(SystemName::Quad), Token::Glyph('←'), Token::Name(word.replace(']', "⎕"))];
            return Ok((show.into(), &line.trim_start()[words[0].len()..]));
        }
        (")off", []) => vec![Token::System(SystemName::Niladic(Niladic::Off))],
        (")copy", [workspace, names @ ..]) => {
            names.iter().map(text).chain([Token::System(SystemName::spelled("⎕CY")), text(workspace)]).collect()
        }
        ("]", []) => return Err(Fault::syntax("`]` closes nothing", span)),
        _ => {
            let kind = if word.starts_with(']') { "user" } else { "system" };
            return Err(Fault::unsupported(format!("the {kind} command `{}`", line.trim()), span));
        }
    };
    Ok((tokens, ""))
}
