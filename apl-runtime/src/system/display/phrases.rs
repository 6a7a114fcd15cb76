//! The format specification of dyadic `⎕FMT`, read into phrases.

use crate::array::Decimal;
use crate::{Error, ErrorKind, Result};

/// No count or width may be more, which also bounds what repeating a group can cost.
const LARGEST: usize = 32_767;
const MOST_NESTING: usize = 100;

#[derive(Clone)]
pub(super) enum Phrase {
    Field(Box<Field>),
    Text(String),
    /// `X`: a move from the current position.
    Move(i64),
    /// `T`: a position from 1, or 0 for the first that is free.
    Tab(usize),
    Group(usize, Vec<Phrase>),
}

#[derive(Clone, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    Characters,
    /// With so many significant digits.
    Scaled(usize),
    /// With so many places.
    Fixed(usize),
    Picture(String),
}

#[derive(Clone, Default)]
pub(super) struct Field {
    pub form: Form,
    pub width: usize,
    pub blanks_zero: bool,
    pub has_commas: bool,
    pub is_left: bool,
    pub fills_zeros: bool,
    pub scale: i64,
    pub replaced: Vec<(Decimal, String)>,
    /// Standard symbols, each followed by its substitute.
    pub symbols: Vec<char>,
    /// Before and after a number that is negative, and one that is not.
    pub negative: [Option<String>; 2],
    pub positive: [Option<String>; 2],
    pub background: String,
}

pub(super) fn format_error(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::from_number(7), message)
}

pub(super) fn parse(specification: &str) -> Result<Vec<Phrase>> {
    let mut reader = Reader(specification);
    let phrases = reader.phrases(0).filter(|_| reader.0.trim().is_empty());
    phrases.ok_or_else(|| {
        format_error(format!(
            "the specification cannot be read at character {}",
            specification.chars().count() - reader.0.chars().count() + 1
        ))
    })
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn peek(&mut self) -> Option<char> {
        self.0 = self.0.trim_start();
        self.0.chars().next()
    }

    fn take(&mut self, wanted: char) -> bool {
        self.peek().and(self.0.strip_prefix(wanted)).map(|rest| self.0 = rest).is_some()
    }

    fn run(&mut self, is_part: impl Fn(char) -> bool) -> String {
        self.peek();
        let (run, rest) = self.0.split_at(self.0.find(|each| !is_part(each)).unwrap_or(self.0.len()));
        self.0 = rest;
        run.replace('¯', "-")
    }

    fn count(&mut self) -> Option<usize> {
        self.run(|each| each.is_ascii_digit()).parse().ok().filter(|&count| count <= LARGEST)
    }

    fn signed(&mut self) -> Option<i64> {
        Some(if self.take('¯') || self.take('-') { -1 } else { 1 } * self.count()? as i64)
    }

    fn text(&mut self) -> Option<String> {
        let opener = self.peek()?;
        let closer =
            [('<', '>'), ('⊂', '⊃'), ('⍞', '⍞'), ('⎕', '⎕'), ('¨', '¨')].iter().find(|pair| pair.0 == opener)?.1;
        let (text, rest) = self.0[opener.len_utf8()..].split_once(closer)?;
        self.0 = rest;
        Some(text.into())
    }

    fn phrases(&mut self, depth: usize) -> Option<Vec<Phrase>> {
        let mut phrases = Vec::new();
        while phrases.is_empty() || self.take(',') {
            let count = if self.peek()?.is_ascii_digit() { self.count()? } else { 1 };
            let repeated = match () {
                _ if depth < MOST_NESTING && self.take('(') => self.phrases(depth + 1).filter(|_| self.take(')'))?,
                _ if self.take('X') => vec![Phrase::Move(self.signed()?)],
                _ if self.take('T') => vec![Phrase::Tab(self.count().unwrap_or(0))],
                _ => vec![self.text().map(Phrase::Text).or_else(|| Some(Phrase::Field(self.field()?.into())))?],
            };
            phrases.push(Phrase::Group(count, repeated));
        }
        Some(phrases)
    }

    fn field(&mut self) -> Option<Field> {
        let mut field = Field::default();
        loop {
            let letter = self.peek()?;
            self.take(letter);
            match letter {
                'B' => field.blanks_zero = true,
                'C' => field.has_commas = true,
                'L' => field.is_left = true,
                'Z' => field.fills_zeros = true,
                'K' => field.scale = self.signed()?,
                'S' => field.symbols = self.text()?.chars().collect(),
                'R' => field.background = self.text()?,
                'M' | 'N' => field.negative[usize::from(letter == 'N')] = Some(self.text()?),
                'P' | 'Q' => field.positive[usize::from(letter == 'Q')] = Some(self.text()?),
                'O' => {
                    let number = self.run(|each| each.is_ascii_digit() || "¯-.E".contains(each));
                    field.replaced.push((Decimal::read(if number.is_empty() { "0" } else { &number })?, self.text()?));
                }
                'G' => {
                    return self.text().map(|picture| Field {
                        width: picture.chars().count(),
                        form: Form::Picture(picture),
                        ..field
                    });
                }
                'A' => return Some(Field { width: self.count()?, ..field }),
                'I' => return Some(Field { width: self.count()?, form: Form::Fixed(0), ..field }),
                'E' | 'F' => {
                    let (width, digits) = (self.count()?, self.take('.').then(|| self.count())??);
                    let form = if letter == 'E' { Form::Scaled(digits) } else { Form::Fixed(digits) };
                    return (digits + 2 <= width || digits == 0).then_some(Field { width, form, ..field });
                }
                _ => return None,
            }
        }
    }
}
