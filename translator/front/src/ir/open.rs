//! Open names, which live in tables, and the functions that tables hold.

use super::atom::{Atom, Fun};
use super::ids::VarId;
use crate::syntax::Dfn;
use apl_language::{Assignment, Class, Style, Trait};
use std::sync::Arc;

/// Where a name is looked for.
#[derive(Clone, Debug, PartialEq)]
pub enum Holder {
    /// In the current namespace, from a tradfn or the top level.
    Dynamic,
    /// The same from a dfn, with the nearest frame, or 0.
    Lexical(Atom),
    /// In each of some namespaces.
    Space(Atom),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Open {
    pub holder: Holder,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    /// Its array, or its result if it is a niladic function.
    Array,
    /// A reference to its function or operator.
    Code,
    /// Either, as the result of a tradfn, which may have none.
    Result,
    /// Whether it is of this class.
    Has(Class),
    /// Some of its items, where it may be a property. Without a name, those of the holder itself.
    At(Vec<Option<Atom>>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Writing {
    Whole(Assignment),
    /// Some of its items, where it may be a property.
    At(Vec<Option<Atom>>),
}

/// A call that the runtime keeps a record of.
#[derive(Clone, Debug, PartialEq)]
pub enum Frame {
    Tradfn {
        name: String,
        locals: Vec<String>,
    },
    /// With the frame that it is written in, or 0.
    Dfn {
        name: String,
        outer: Atom,
    },
}

/// A function or operator that outlives the code that makes it. It reads only arrays from there, and copies those.
#[derive(Clone, Debug, PartialEq)]
pub struct Boxed {
    pub class: Class,
    pub style: Style,
    pub traits: Vec<Trait>,
    /// The text of a defined function, or the parts of a tacit one.
    pub text: Atom,
    pub body: BoxedBody,
}

#[derive(Clone, Debug, PartialEq)]
pub enum BoxedBody {
    Compiled {
        /// An operator's operands, as arrays or references. Only `forms` read them.
        operands: Vec<VarId>,
        /// The function for each mix of operands that it takes, with whether each of those is an array.
        forms: Vec<(Vec<bool>, Fun)>,
    },
    /// In evaluated text: a definition that is resolved when it is called, and the frame that it is written in.
    Deferred(Deferred, Atom),
}

#[derive(Clone, Debug)]
pub struct Deferred {
    pub(crate) dfn: Arc<Dfn>,
    pub(crate) name: Option<String>,
}

impl PartialEq for Deferred {
    fn eq(&self, other: &Self) -> bool {
        self.dfn.identity == other.dfn.identity
    }
}

impl Boxed {
    pub fn functions(&self) -> impl Iterator<Item = &Fun> {
        let forms = if let BoxedBody::Compiled { forms, .. } = &self.body { &forms[..] } else { &[] };
        forms.iter().map(|form| &form.1)
    }
}
