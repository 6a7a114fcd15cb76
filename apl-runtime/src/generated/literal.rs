//! Large literals, as constant data. As code that builds each item, they would take rustc minutes.

use crate::program::names;
use crate::{Array, Result, prim};

#[derive(Clone, Copy, Debug)]
pub enum Literal {
    Int(i64),
    Float(f64),
    Complex(f64, f64),
    Char(char),
    Ints(&'static [i64]),
    Floats(&'static [f64]),
    Text(&'static str),
    Strand(&'static [Literal]),
    Block(&'static [Literal]),
    Namespace(&'static [(&'static str, Literal)]),
}

impl Literal {
    pub fn array(&self) -> Result<Array> {
        let arrays = |items: &[Self]| items.iter().map(Self::array).collect::<Result<Vec<_>>>();
        Ok(match *self {
            Self::Int(value) => Array::int(value),
            Self::Float(value) => Array::float(value),
            Self::Complex(re, im) => Array::complex(re, im),
            Self::Char(character) => character.into(),
            Self::Ints(items) => Array::ints(items),
            Self::Floats(items) => Array::floats(items),
            Self::Text(text) => text.into(),
            Self::Strand(items) => Array::strand(arrays(items)?),
            Self::Block(cells) => prim::block(arrays(cells)?)?,
            Self::Namespace(members) => names::of(
                members.iter().map(|(name, value)| Ok(((*name).into(), value.array()?))).collect::<Result<_>>()?,
            ),
        })
    }
}
