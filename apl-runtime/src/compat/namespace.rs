//! Namespaces as that release's modules use them, without a context.

use crate::names::{self, Holder, Manner};
use crate::{Array, Context, Result};

pub use crate::names::NewSpace;

/// `(a:1 ⋄ b:2)`
pub fn new<const N: usize>(members: [(&str, Array); N]) -> Result<Array> {
    members.into_iter().map(|(name, value)| Ok((name.into(), value.owned()?))).collect::<Result<_>>().map(names::of)
}

/// `space.name`
pub fn get(space: &Array, name: &str) -> Result<Array> {
    names::read(&Context::new(), Holder::Space(space.clone()), name)
}

/// `space.name←value`
pub fn set(space: &Array, name: &str, value: Array) -> Result<()> {
    names::write(&Context::new(), Holder::Space(space.clone()), name, Manner::Assign, value)
}
