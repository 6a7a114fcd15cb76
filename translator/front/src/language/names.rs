//! What a name can be, and what a class can declare of its members. The runtime has a type of each name here.

/// How a name binds to its neighbours. A niladic function binds as an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Array,
    Function,
    /// `/` and the like.
    Hybrid,
    MonadicOperator,
    DyadicOperator,
}

/// How a function was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Tradfn,
    Dfn,
    Tacit,
}

/// What a function's `:Access` and `:Implements` lines say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trait {
    Public,
    Shared,
    Overridable,
    Override,
    /// With the length of its list of names, if its argument is one.
    Constructor(Option<usize>),
    Destructor,
    Trigger(String),
    /// `Interface.Method`
    Method(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Visibility {
    pub is_public: bool,
    pub is_shared: bool,
}

/// How the items of a property are reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indexing {
    Simple,
    Numbered,
    Keyed,
}
