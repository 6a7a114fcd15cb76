//! `⍠`, and reading the options that it gives.

use crate::{Array, Context, Error, ErrorKind, Function, Result};

/// `f⍠options`
#[derive(Clone, Debug)]
pub struct Variant<F>(pub F, pub Array);

impl<F: Function> Function for Variant<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        self.with_options(cx, &[], None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.with_options(cx, &[], Some(a), w)
    }

    fn with_options(&self, cx: &Context, outer: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        self.0.with_options(cx, &[std::slice::from_ref(&self.1), outer].concat(), a, w)
    }
}

/// Declares functions that take options. Each names those, the principal one first, and what does its work.
macro_rules! varied {
    ($($(#[$doc:meta])+ $name:ident [$($option:literal),*] => $body:expr;)+) => {$(
        $(#[$doc])+
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl $crate::Function for $name {
            $crate::array::ambivalent!(|self, cx, a, w| self.with_options(cx, &[], a, w));

            fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
                $body(cx, &Options::read(options, &[$($option),*])?, a, w)
            }
        }
    )+};
}
pub(crate) use varied;

/// Options by name; of two with one name, the later wins.
pub(crate) struct Options(Vec<(String, Array)>);

impl Options {
    /// `known` starts with the option that a value without a name sets.
    pub fn read(operands: &[Array], known: &[&str]) -> Result<Self> {
        let mut options = Vec::new();
        for operand in operands {
            let pairs = match operand.len() {
                0 => Vec::new(),
                _ if known.is_empty() => return Err(Error::domain("the function takes no options")),
                _ if operand.is_simple() => vec![Array::strand([known[0].into(), operand.clone()])],
                _ if operand.rank() == 2 => {
                    (0..operand.tally()).map(|row| operand.cell(&operand.shape()[1..], row)).collect::<Result<_>>()?
                }
                2 if operand.item(0).kind().is_text() => vec![operand.clone()],
                _ => operand.items().collect(),
            };
            for pair in pairs {
                if pair.shape() != [2] {
                    return Err(Error::length("an option must be a name and a value"));
                }
                let (name, value) = (pair.item(0).to_text("an option's name")?, pair.item(1));
                if !known.contains(&&*name) {
                    let kind = if name == "ProgressCallback" { ErrorKind::Nonce } else { ErrorKind::Domain };
                    return Err(Error::new(kind, format!("there is no option {name}; there are {}", known.join(", "))));
                }
                options.push((name, value));
            }
        }
        Ok(Self(options))
    }

    pub fn get(&self, name: &str) -> Option<&Array> {
        self.latest(&[name])
    }

    /// The value of whichever of `names` was given last.
    pub fn latest(&self, names: &[&str]) -> Option<&Array> {
        self.0.iter().rfind(|option| names.contains(&&*option.0)).map(|option| &option.1)
    }

    pub fn flag(&self, name: &str, default: bool) -> Result<bool> {
        match self.int(name, default.into())? {
            flag @ (0 | 1) => Ok(flag == 1),
            _ => Err(Error::domain(format!("{name} must be 0 or 1"))),
        }
    }

    pub fn int(&self, name: &str, default: i64) -> Result<i64> {
        self.get(name).map_or(Ok(default), |value| value.to_int(name))
    }

    /// One of `choices`, the first by default.
    pub fn choice(&self, name: &str, choices: &[&'static str]) -> Result<&'static str> {
        let Some(value) = self.get(name) else { return Ok(choices[0]) };
        let value = value.to_text(name)?;
        choices
            .iter()
            .copied()
            .find(|choice| *choice == value)
            .ok_or_else(|| Error::domain(format!("{name} cannot be '{value}'; there are {}", choices.join(", "))))
    }
}
