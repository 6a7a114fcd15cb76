//! What a name can be, and what a class can declare of its members.

use std::borrow::Cow;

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

impl Class {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Array => "an array",
            Self::Function => "a function",
            Self::Hybrid | Self::MonadicOperator => "a monadic operator",
            Self::DyadicOperator => "a dyadic operator",
        }
    }

    pub fn takes(self, operands: usize) -> bool {
        matches!(
            (self, operands),
            (Self::Array | Self::Function | Self::Hybrid, 0)
                | (Self::Hybrid | Self::MonadicOperator, 1)
                | (Self::DyadicOperator, 2)
        )
    }
}

/// How a function was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Tradfn,
    Dfn,
    /// It is primitive or derived.
    Tacit,
}

/// What a function's `:Access` and `:Implements` lines say, and whether its result can be shy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trait {
    Shy,
    Public,
    Shared,
    Overridable,
    Override,
    /// With the length of its list of names, if its argument is one.
    Constructor(Option<usize>),
    Destructor,
    Trigger(Cow<'static, str>),
    /// `Interface.Method`
    Method(Cow<'static, str>),
}

/// Who may use a member of a class, and whether all its instances have the same one.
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

/// What an assignment makes of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assignment {
    /// It changes whatever the name means where it is written.
    Assign,
    /// It makes a local of the holder's frame.
    Local,
    /// Like `Local`, or `Assign` outside a dfn, for a name that compiled code also holds by itself.
    Settle,
    Label,
    /// A field, which has no value yet unless it `is_set`.
    Field {
        visibility: Visibility,
        is_read_only: bool,
        is_set: bool,
    },
    Property {
        visibility: Visibility,
        indexing: Indexing,
        is_default: bool,
    },
}
