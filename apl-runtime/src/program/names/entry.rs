//! What a table holds under a name.

use crate::Array;
use apl_language::{Indexing, Visibility};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Nature {
    #[default]
    Ordinary,
    /// A copy of a name that compiled code holds by itself, and that therefore must not change here.
    Settled,
    Label,
    Field {
        visibility: Visibility,
        is_read_only: bool,
    },
    /// Its value is its functions: get, set and shape, each of which may be `⎕NULL`.
    Property {
        visibility: Visibility,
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
