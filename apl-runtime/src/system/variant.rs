//! `⍠`, and reading the options that it gives.

use crate::{Array, Context, Error, Function, Result};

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

/// Options by name; of two with one name, the later wins.
pub(crate) struct Options(Vec<(String, Array)>);

impl Options {
    /// `known` starts with the option that a value without a name sets.
    pub fn read(operands: &[Array], known: &[&str]) -> Result<Self> {
        let mut options = Vec::new();
        for operand in operands {
            let pairs = match operand.len() {
                _ if operand.is_simple() => vec![Array::strand([known[0].into(), operand.clone()])],
                2 if operand.item(0).kind().is_text() => vec![operand.clone()],
                _ => operand.items().collect(),
            };
            for pair in pairs {
                let [name, value] = crate::host::exactly(&pair)?;
                let name = name.to_text("an option's name")?;
                if !known.contains(&&*name) {
                    return Err(Error::nonce(format!(
                        "the option {name} is not supported; there are {}",
                        known.join(", ")
                    )));
                }
                options.push((name, value));
            }
        }
        Ok(Self(options))
    }

    pub fn get(&self, name: &str) -> Option<&Array> {
        self.0.iter().rfind(|option| option.0 == name).map(|option| &option.1)
    }

    pub fn flag(&self, name: &str, default: bool) -> Result<bool> {
        self.get(name).map_or(Ok(default), crate::dfn::holds)
    }

    /// One of `choices`, the first by default.
    #[cfg(any(feature = "regex", feature = "json", feature = "csv"))]
    pub fn choice(&self, name: &str, choices: &[&'static str]) -> Result<&'static str> {
        let Some(value) = self.get(name) else { return Ok(choices[0]) };
        let value = value.to_text(name)?;
        choices
            .iter()
            .copied()
            .find(|choice| *choice == value)
            .ok_or_else(|| Error::nonce(format!("{name} '{value}' is not supported; there are {}", choices.join(", "))))
    }
}
