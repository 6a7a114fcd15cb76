//! Open names: those that live in tables, because the program can reach them in ways that translation cannot follow.

mod access;
mod attributes;
mod classes;
mod code;
mod copying;
mod entry;
mod frames;
mod inside;
mod instances;
mod listing;
mod lookup;
mod paths;
mod properties;
mod sources;
mod space;
mod stack;
mod triggers;
mod values;
mod workspace;

pub use access::{Holder, Manner, Open, fetch, has_class, read, result, write};
pub use attributes::{Attributes, ExtendedAttributes};
pub use classes::{Hierarchy, Include, OpenClass, OpenInterface, OpenScript, Publish};
pub use code::{Bind, Class, Curry, Definition, Derive, HasClass, Held, Style, Trait, boxed, is_code, wrong_operands};
pub use copying::{NewSpace, namespace};
pub use entry::{Access, Indexing};
pub use frames::{Line, Seeing, Shadow, Unwind, With, dfn_frame, pending_branch, tradfn_frame};
pub use inside::{ChangeSpace, EachSpace, Inside, Switch};
pub use instances::{ConstructBase, Instances, New, run_destructors};
pub use listing::{ClassOfValue, Expunge, NameClass, NameList, Size};
pub use paths::SpaceOf;
pub use properties::{Defaulted, read_at, write_at};
pub use sources::{CanonicalText, DisplayForm, Displayed, NestedText, Representation, ScriptText, VectorText};
pub use stack::{caller_names, caller_spaces, line_numbers, state_indicator, state_paths};
pub use values::{GetValues, SetValues};

pub(crate) use instances::fill_for;
pub(crate) use listing::simple_class;
#[cfg(any(feature = "arrow", feature = "json", feature = "serde"))]
pub(crate) use space::Variables;
#[cfg(feature = "json")]
pub(crate) use space::json_object;
pub(crate) use space::{Space, of};
pub(crate) use workspace::Workspace;
#[cfg(feature = "eval")]
pub(crate) use {
    code::{Use, definition_of},
    listing::{clear, members_of},
    lookup::{Sight, visible_value},
    paths::text_lines,
};
