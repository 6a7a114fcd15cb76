//! Which names are open, and what follows from that.
//!
//! Resolution finds this as it goes: a step that needs a name in a table demands it, and the program is then resolved
//! again, until nothing new is demanded. A program that needs no table is resolved once.

use super::survey::Survey;
use super::usage::{Names, Sign};
use crate::syntax::Identity;
use apl_language::Class;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Demands {
    /// Whether it matters which namespace is current, so that each script needs one at run time.
    pub has_spaces: bool,
    /// Whether all the names of the root and of every script are published.
    pub exposes_all: bool,
    /// The scripts of which that holds.
    pub exposed: BTreeSet<Identity>,
    /// Names that tables must have. One that compiled code alone changes may also stay static.
    pub published: Names,
    /// Names that are assigned through a table somewhere.
    pub written: Names,
    /// Names of namespaces that are only in their tables.
    pub open: Names,
    /// The same for the locals of functions.
    pub open_locals: BTreeSet<(Identity, String)>,
    /// The dfns that need a frame, for locals that boxed code reads.
    pub framed: BTreeSet<Identity>,
    /// The operators that keep an operand, and so take it boxed.
    pub keep_operands: BTreeSet<Identity>,
    /// Whether a function in a table may be displayed.
    pub shows_code: bool,
    /// The names of Rust's values that tables must have.
    pub hosts: Names,
    /// The classes that each name is given in any table. Unlike the rest, this is found afresh each time.
    pub classes: BTreeMap<String, BTreeSet<Class>>,
    /// The same, by whose name it is, since unrelated functions often use one name for different things.
    pub owned_classes: BTreeMap<String, BTreeSet<(Owner, Class)>>,
}

/// Whose name an assignment changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Function(Identity),
    /// The top level has no script.
    Namespace(Option<Identity>),
    /// That of a namespace that only run time can tell.
    Member,
    /// That of a namespace, or of any caller that has localised it.
    Unknown,
}

impl Demands {
    /// What the text alone demands.
    pub fn of(survey: &Survey) -> Self {
        let tabled = &survey.whole.tabled;
        let mut demands = Self {
            exposes_all: survey.has(Sign::Exposes),
            written: tabled.clone(),
            open: tabled.clone(),
            ..Self::default()
        };
        survey.quoted_names().for_each(|name| survey.used_by(name, &mut demands.published));
        demands
    }
}
