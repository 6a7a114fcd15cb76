//! Characters to tokens.

use super::commands::{command, is_command};
use super::token::Token;
use crate::source::{Fault, Outcome, Source, Span, prelude};
use apl_language::{ErrorKind, Niladic, Number, Primitive, Symbol, SystemName, continues_name, starts_name};

/// A file with more is probably not APL at all.
const MOST_FAULTS: usize = 20;
const PUNCTUATION: &str = "()[]{};:⋄←→⍬";
const LOOK_ALIKES: [(char, char); 7] =
    [('^', '∧'), ('−', '-'), ('⋆', '*'), ('∣', '|'), ('∈', '∊'), ('◊', '⋄'), ('∼', '~')];

/// Text that comes from inside the program, with only its first mistake.
pub fn lex_text(text: &str) -> Outcome<Vec<(Token, Span)>> {
    lex(&Source::new("", text)).map_err(|mut faults| faults.swap_remove(0))
}

/// The tokens, or the first mistake of each line that has any.
pub fn lex(source: &Source) -> Result<Vec<(Token, Span)>, Vec<Fault>> {
    lex_lines(source, source.program_lines())
}

pub(super) fn lex_lines(source: &Source, lines: impl Iterator<Item = u32>) -> Result<Vec<(Token, Span)>, Vec<Fault>> {
    let (mut tokens, mut faults) = (Vec::new(), Vec::new());
    // A colon is a guard inside braces and a control word outside; `]` opens a command only outside brackets.
    let (mut braces, mut brackets) = (0, 0);
    let keeps_digits = source.is_evaluated || source.lines.iter().any(|line| line.to_uppercase().contains("⎕FR"));
    for number in lines {
        let text = source.line(number);
        let mut line = Line { chars: text.chars().collect(), at: 0, number };
        if text.starts_with("#!") && source.locate(number).1 == source.locate(1).1 {
            line.at = line.chars.len();
        } else if brackets == 0 && braces == 0 && is_command(text) {
            let (span, rest) = (line.span(), command(text, line.span()).map_err(|fault| faults.push(fault)));
            let (start, rest) = rest.unwrap_or_default();
            tokens.extend(start.into_iter().map(|token| (token, span)));
            line.at = line.chars.len() - rest.chars().count();
        }
        loop {
            line.take_while(char::is_whitespace);
            let span = line.span();
            if let Some(digits) = keeps_digits.then(|| line.long_number()).flatten() {
                let call = [
                    Token::Glyph('('),
                    Token::System(SystemName::Function(Primitive::LongNumber)),
                    Token::Text(digits),
                    Token::Glyph(')'),
                ];
                tokens.extend(call.map(|token| (token, span)));
                continue;
            }
            let may_be_keyword = braces == 0 && brackets == 0;
            let Ok(Some(token)) = line.token(may_be_keyword).map_err(|fault| faults.push(fault)) else { break };
            match token {
                Token::Glyph('{') => braces += 1,
                Token::Glyph('}') => braces -= 1,
                Token::Glyph('[' | '(') => brackets += 1,
                Token::Glyph(']' | ')') => brackets -= 1,
                _ => {}
            }
            tokens.push((of_root(token, text), span));
        }
        tokens.push((Token::Newline, line.span()));
    }
    faults.truncate(MOST_FAULTS);
    if faults.is_empty() { Ok(tokens) } else { Err(faults) }
}

/// `⎕WG` and `⎕NQ` belong to the GUI, except on a line that asks them about the interpreter itself.
fn of_root(token: Token, line: &str) -> Token {
    let Token::System(SystemName::Unsupported(name)) = &token else { return token };
    let asks = |what: &str| line.to_lowercase().contains(what);
    Token::System(SystemName::Function(match &**name {
        "⎕WG" if asks("'aplversion'") => Primitive::RootProperty,
        "⎕NQ" if asks("'getenvironment'") || asks("'getcommandlineargs'") => Primitive::RootMethod,
        _ => return token,
    }))
}

const KEYWORDS: &str = "if elseif else andif orif endif while endwhile repeat until endrepeat for in ineach endfor \
    select case caselist endselect trap endtrap end leave continue return goto endnamespace endclass with endwith hold \
    endhold section endsection";
/// These are ordinary names too, so they are control words only at the start of a statement.
const MEMBER_WORDS: &str = "field endproperty endinterface disposable enddisposable";
const DECLARATIONS: &str =
    "namespace class interface property access implements include using signature attribute require";

/// The value of a number with a point or an exponent, if its digits make it whole and it fits.
fn exactly_whole(number: &str) -> Option<i64> {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let shift = exponent.parse::<u32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    format!("{whole}{fraction}").parse::<i64>().ok()?.checked_mul(10_i64.checked_pow(shift)?)
}

struct Line {
    chars: Vec<char>,
    at: usize,
    number: u32,
}

impl Line {
    fn span(&self) -> Span {
        Span::at(self.number, self.at as u32 + 1)
    }

    fn peek(&self, ahead: usize) -> char {
        self.chars.get(self.at + ahead).copied().unwrap_or('\n')
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.peek(0) == wanted;
        self.at += usize::from(found);
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let run: String = self.chars[self.at..].iter().take_while(|&&c| wanted(c)).collect();
        self.at += run.chars().count();
        run
    }

    fn number_starts(&self, ahead: usize) -> bool {
        let ahead = ahead + usize::from(self.peek(ahead) == '¯');
        self.peek(ahead + usize::from(self.peek(ahead) == '.')).is_ascii_digit()
    }

    fn token(&mut self, may_be_keyword: bool) -> Outcome<Option<Token>> {
        let (span, first) = (self.span(), self.peek(0));
        if matches!(first, '\n' | '⍝') {
            return Ok(None);
        }
        if self.number_starts(0) {
            return Ok(Some(Token::Number(self.number()?)));
        }
        if starts_name(first) {
            return Ok(Some(Token::Name(self.name())));
        }
        self.at += 1;
        let glyph = LOOK_ALIKES.iter().find(|pair| pair.0 == first).map_or(first, |pair| pair.1);
        Ok(Some(match glyph {
            '\'' => Token::Text(self.text(span)?),
            '⍺' | '⍵' | '∇' | '#' => Token::Name(glyph.to_string().repeat(1 + usize::from(self.take(glyph)))),
            '⎕' => {
                let name = format!("⎕{}", self.take_while(|c| c.is_ascii_alphabetic()).to_uppercase());
                if prelude::defines(&name) || matches!(&*name, "⎕THIS" | "⎕BASE") {
                    Token::Name(name)
                } else {
                    Token::System(SystemName::spelled(&name))
                }
            }
            '⍞' => Token::System(SystemName::Niladic(Niladic::InputLine)),
            '∘' if !self.number_starts(0) && self.take('.') => Token::Outer,
            // Outside a dfn, `::` is a label's colon and a control word's.
            ':' if !may_be_keyword && self.take(':') => Token::Trap,
            ':' if may_be_keyword => self.keyword().unwrap_or(Token::Glyph(':')),
            _ if PUNCTUATION.contains(glyph)
                || Symbol::of_glyph(glyph).is_some()
                || Primitive::of_glyph(glyph).is_some() =>
            {
                Token::Glyph(glyph)
            }
            '"' => {
                return Err(Fault::syntax("unknown glyph `\"`", span).with_help("APL text goes between single quotes"));
            }
            _ => return Err(Fault::syntax(format!("unknown glyph `{}`", glyph.escape_debug()), span)),
        }))
    }

    /// A negative number ends a name, as in the strand `k¯2`.
    fn name(&mut self) -> String {
        let start = self.at;
        while continues_name(self.peek(0)) && !(self.peek(0) == '¯' && self.number_starts(0)) {
            self.at += 1;
        }
        self.chars[start..self.at].iter().collect()
    }

    fn keyword(&mut self) -> Option<Token> {
        let start = self.at;
        let is_first =
            self.chars[..start - 1].iter().rfind(|c| !c.is_whitespace()).is_none_or(|&c| matches!(c, '⋄' | ':'));
        let word = self.take_while(continues_name).to_lowercase();
        let is_among = |words: &str| words.split_whitespace().any(|keyword| keyword == word);
        if is_first && is_among(DECLARATIONS) {
            return Some(self.declaration(word));
        }
        if is_among(KEYWORDS) || (is_first && is_among(MEMBER_WORDS)) {
            if word.ends_with("section") {
                // A section's title is free text.
                self.free_text();
            }
            return Some(Token::Keyword(word));
        }
        self.at = start;
        None
    }

    fn free_text(&mut self) -> String {
        self.take_while(|c| c != '⋄' && c != '⍝').trim().into()
    }

    fn declaration(&mut self, word: String) -> Token {
        let start = self.at;
        self.take_while(char::is_whitespace);
        if word == "implements" && self.take_while(continues_name).eq_ignore_ascii_case("constructor") {
            // What follows `:Base` is an expression.
            self.take_while(char::is_whitespace);
            if self.take(':') {
                self.take_while(continues_name);
            }
            return Token::Keyword("constructor".into());
        }
        self.at = start;
        Token::Declaration(word, self.free_text())
    }

    fn text(&mut self, opening: Span) -> Outcome<String> {
        let mut text = String::new();
        loop {
            text += &self.take_while(|c| c != '\'');
            if !self.take('\'') {
                return Err(Fault::syntax("this quote is never closed", opening));
            }
            if !self.take('\'') {
                return Ok(text);
            }
            text.push('\'');
        }
    }

    fn number(&mut self) -> Outcome<Number> {
        let span = self.span();
        let mut digits = self.real();
        let mut imaginary = "0".to_string();
        if matches!(self.peek(0), 'j' | 'J') && self.number_starts(1) {
            self.at += 1;
            imaginary = self.real();
        }
        if self.peek(0) == '.' && self.peek(1).is_ascii_digit() {
            digits.push('.');
        }
        let (Ok(re), Ok(im)) = (digits.parse::<f64>(), imaginary.parse::<f64>()) else {
            return Err(Fault::syntax("this is not a number", span));
        };
        Ok(match digits.parse() {
            _ if !(re.is_finite() && im.is_finite()) => {
                return Err(Fault::new(ErrorKind::Domain, "the number is too large", span));
            }
            _ if im != 0.0 => Number::Complex(re, im),
            Ok(whole) => Number::Int(whole),
            _ if let Some(whole) = exactly_whole(&digits) => Number::Int(whole),
            _ if re.fract() == 0.0 && apl_language::is_small(re) => Number::Int(re as i64),
            _ => Number::Float(re),
        })
    }

    /// Takes a real number that only a decimal holds in full.
    fn long_number(&mut self) -> Option<String> {
        let start = self.number_starts(0).then_some(self.at)?;
        let text = self.real();
        let digits = text.split(['e', 'E']).next()?.replace(['-', '.'], "");
        let (length, value) = (digits.trim_matches('0').len(), text.parse::<f64>().unwrap_or(1.0));
        let is_long =
            text.parse::<i64>().is_err() && length > 0 && (length > f64::DIGITS as usize || !value.is_normal());
        if !is_long || matches!(self.peek(0), 'j' | 'J' | '.') {
            self.at = start;
        }
        (self.at > start).then(|| text.replace('-', "¯"))
    }

    /// A real number in Rust's spelling.
    fn real(&mut self) -> String {
        let start = self.at;
        self.take('¯');
        self.take_while(|c| c.is_ascii_digit());
        self.take('.');
        self.take_while(|c| c.is_ascii_digit());
        if matches!(self.peek(0), 'e' | 'E') && self.number_starts(1) {
            self.at += 1;
            self.take('¯');
            self.take_while(|c| c.is_ascii_digit());
        }
        self.chars[start..self.at].iter().map(|&c| if c == '¯' { '-' } else { c }).collect()
    }
}
