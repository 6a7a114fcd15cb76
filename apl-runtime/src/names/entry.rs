//! What a table holds under a name.

use crate::Array;

/// Who may use a member of a class, and whether all its instances have the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Access {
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Nature {
    #[default]
    Ordinary,
    /// A copy of a name that compiled code holds by itself, and that therefore must not change here.
    Settled,
    Label,
    Field {
        access: Access,
        is_read_only: bool,
    },
    /// Its value is its functions: get, set and shape, each of which may be `⎕NULL`.
    Property {
        access: Access,
        indexing: Indexing,
        is_default: bool,
    },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    /// A local name or a field may have none.
    pub value: Option<Array>,
    pub nature: Nature,
}

impl Entry {
    pub fn of(value: Array) -> Self {
        Self { value: Some(value), nature: Nature::Ordinary }
    }

    /// What a copy of it is, in a plain namespace.
    pub fn copied(&self) -> Option<Self> {
        self.value.clone().filter(|_| !matches!(self.nature, Nature::Property { .. })).map(Self::of)
    }
}
