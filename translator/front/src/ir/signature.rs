//! Rust signatures, as far as APL data can fill them.
//!
//! Only the types listed here are read, so no other text from a comment reaches the generated code.

use std::fmt;

const NUMBERS: [&str; 13] =
    ["i8", "i16", "i32", "i64", "isize", "u8", "u16", "u32", "u64", "usize", "f32", "f64", "Complex"];
const MOST_NESTING: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Number(&'static str),
    Bool,
    Char,
    Str,
    String,
    Array,
    Reference(Box<Type>),
    Slice(Box<Type>),
    Vec(Box<Type>),
    Fixed(Box<Type>, u32),
    Tuple(Vec<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<(String, Type)>,
    pub result: Option<Type>,
}

impl Type {
    pub fn parse(text: &str) -> Option<Self> {
        let mut reader = Reader(text);
        reader.sized(0).filter(|_| reader.0.trim().is_empty())
    }

    fn is_owned(&self) -> bool {
        match self {
            Self::Reference(_) => false,
            Self::Vec(item) | Self::Fixed(item, _) => item.is_owned(),
            Self::Tuple(items) => items.iter().all(Self::is_owned),
            _ => true,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(name) => f.write_str(name),
            Self::Bool => f.write_str("bool"),
            Self::Char => f.write_str("char"),
            Self::Str => f.write_str("str"),
            Self::String => f.write_str("String"),
            Self::Array => f.write_str("Array"),
            Self::Reference(target) => write!(f, "&{target}"),
            Self::Slice(item) => write!(f, "[{item}]"),
            Self::Vec(item) => write!(f, "Vec<{item}>"),
            Self::Fixed(item, length) => write!(f, "[{item}; {length}]"),
            Self::Tuple(items) => write!(f, "({})", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")),
        }
    }
}

impl Signature {
    /// `None` unless `comment` starts like a signature; then the signature, or the text from where it goes wrong.
    pub fn in_comment(comment: &str) -> Option<Result<Self, &str>> {
        let mut reader = Reader(comment);
        reader.take("pub ");
        let name = reader.take("fn ").then(|| reader.word())??.into();
        reader.take("(").then(|| reader.signature(name).ok_or(reader.0.trim()))
    }
}

/// The text that is still to be read.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn take(&mut self, mark: &str) -> bool {
        self.0.trim_start().strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }

    fn word(&mut self) -> Option<&'a str> {
        let text = self.0.trim_start();
        let (word, rest) =
            text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len()));
        self.0 = rest;
        (!word.is_empty()).then_some(word)
    }

    /// Items between commas, up to `)`.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(")") {
            items.push(item(self)?);
            (self.take(",") || self.0.trim_start().starts_with(')')).then_some(())?;
        }
        Some(items)
    }

    fn signature(&mut self, name: String) -> Option<Signature> {
        let parameters =
            self.list(|reader| Some((reader.word().filter(|_| reader.take(":"))?.into(), reader.sized(0)?)))?;
        let start = self.0;
        let result = if self.take("->") { Some(self.sized(0)?) } else { None };
        if result.as_ref().is_some_and(|result| !result.is_owned()) {
            self.0 = start;
        }
        self.take(";");
        self.0.trim().is_empty().then_some(Signature { name, parameters, result })
    }

    fn sized(&mut self, depth: usize) -> Option<Type> {
        self.any(depth).filter(|found| !matches!(found, Type::Str | Type::Slice(_)))
    }

    fn any(&mut self, depth: usize) -> Option<Type> {
        let depth = (depth < MOST_NESTING).then_some(depth + 1)?;
        if self.take("&") {
            return Some(Type::Reference(self.any(depth)?.into()));
        }
        if self.take("(") {
            return self
                .list(|reader| reader.sized(depth))
                .filter(|items| (2..=6).contains(&items.len()))
                .map(Type::Tuple);
        }
        if self.take("[") {
            let item = self.sized(depth)?.into();
            let found = if self.take(";") { Type::Fixed(item, self.word()?.parse().ok()?) } else { Type::Slice(item) };
            return self.take("]").then_some(found);
        }
        let start = self.0;
        let found = match self.word()? {
            "Vec" if self.take("<") => {
                return self.sized(depth).filter(|_| self.take(">")).map(|item| Type::Vec(item.into()));
            }
            "bool" => Some(Type::Bool),
            "char" => Some(Type::Char),
            "str" => Some(Type::Str),
            "String" => Some(Type::String),
            "Array" => Some(Type::Array),
            word => NUMBERS.into_iter().find(|&name| name == word).map(Type::Number),
        };
        if found.is_none() {
            self.0 = start;
        }
        found
    }
}
